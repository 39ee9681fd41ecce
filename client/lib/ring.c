/* Moves a stream's slots between states, without locks. */
#include "client/lib/ring.h"

static bool move(struct ring_producer *producer, unsigned int slot, uint32_t from, uint32_t to)
{
	return atomic_compare_exchange_strong(&producer->control->slots[slot].state, &from, to);
}

static uint32_t slots_in(const struct ring_producer *producer, uint32_t state)
{
	uint32_t slots = 0;

	for (unsigned int i = 0; i < producer->n_slots; i++)
		slots |= (uint32_t)(producer->control->slots[i].state == state) << i;
	return slots;
}

/* The one of @slots whose frame is the oldest, or with a @direction of -1 the newest; or -1. */
static int find_extreme(const struct ring_producer *producer, uint32_t slots, int direction)
{
	const struct ring_slot *ring = producer->control->slots;
	int best = -1;

	for (int i = 0; i < (int)producer->n_slots; i++)
		if (slots >> i & 1 &&
		    (best < 0 ||
		     (int64_t)(int32_t)(ring[best].sequence - ring[i].sequence) * direction > 0))
			best = i;
	return best;
}

/* Never reuse the newest frame. Otherwise no frame of a fast producer would be shown. */
static int take_stale(struct ring_producer *producer, uint32_t slots)
{
	uint32_t ready = slots_in(producer, RING_SLOT_READY);
	int newest = find_extreme(producer, ready, -1), slot;

	if (newest < 0 || producer->keeps_every_frame)
		return -1;
	slot = find_extreme(producer, ready & slots & ~(UINT32_C(1) << newest), 1);
	return slot >= 0 && move(producer, slot, RING_SLOT_READY, RING_SLOT_WRITING) ? slot : -1;
}

/* Oldest first, so that the latest picture is still there for a new daemon. */
static int take_free(struct ring_producer *producer, uint32_t slots)
{
	int slot;

	do
		slot = find_extreme(producer, slots & slots_in(producer, RING_SLOT_FREE), 1);
	while (slot >= 0 && !move(producer, slot, RING_SLOT_FREE, RING_SLOT_WRITING));
	return slot;
}

int ring_acquire(struct ring_producer *producer, uint32_t slots)
{
	int slot = take_free(producer, slots);

	if (slot < 0)
		slot = take_stale(producer, slots);
	if (slot < 0) {
		producer->control->wants_slot = 1;
		slot = take_free(producer, slots);
	}
	if (slot >= 0)
		producer->intact &= ~(UINT32_C(1) << slot);
	return slot;
}

bool ring_submit(struct ring_producer *producer, unsigned int slot, uint32_t bytes_used)
{
	struct ring_slot *words;

	if (slot >= producer->n_slots)
		return false;
	words = &producer->control->slots[slot];
	if (words->state != RING_SLOT_WRITING)
		return false;
	words->sequence = ++producer->sequence;
	words->bytes_used = bytes_used;
	producer->intact |= UINT32_C(1) << slot;
	words->state = RING_SLOT_READY;
	return true;
}

bool ring_cancel(struct ring_producer *producer, unsigned int slot)
{
	return slot < producer->n_slots && move(producer, slot, RING_SLOT_WRITING, RING_SLOT_FREE);
}

bool ring_has_ready_frames(const struct ring_producer *producer)
{
	return slots_in(producer, RING_SLOT_READY) != 0;
}

void ring_recover(struct ring_producer *producer)
{
	int last = find_extreme(producer, producer->intact, -1);

	for (unsigned int i = 0; i < producer->n_slots; i++)
		move(producer, i, RING_SLOT_READING, RING_SLOT_FREE);
	if (last >= 0)
		move(producer, last, RING_SLOT_FREE, RING_SLOT_READY);
}
