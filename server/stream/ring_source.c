/*
 * The daemon's side of proto/ring.h. The producer can write any shared word at any
 * time, so each is read once, and only our own `held` says which slots are ours.
 */
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "proto/ring.h"
#include "server/stream/source.h"

/* A longer jump in the sequence is a producer that began to count anew. */
#define MAX_GAP 65536

struct ring_source {
	struct source base;
	struct shared_memory memory;
	struct ring_control *control;
	const struct pixel_buffer *slots[RING_MAX_SLOTS];
	int n_slots;
	uint32_t held;
	/* Of the last frame taken. */
	uint32_t sequence;
};

struct candidate {
	/* -1 for none. */
	int slot;
	uint32_t sequence;
};

static struct ring_source *ring_of(struct source *source)
{
	return CONTAINER_OF(source, struct ring_source, base);
}

static bool is_older(uint32_t sequence, uint32_t than)
{
	return (int32_t)(sequence - than) < 0;
}

static bool give_back(struct source *source, int slot)
{
	struct ring_source *ring = ring_of(source);

	ring->held &= ~(UINT32_C(1) << slot);
	ring->control->slots[slot].state = RING_SLOT_FREE;
	return atomic_exchange(&ring->control->wants_slot, 0) != 0;
}

static void skip(struct ring_source *ring, int slot, struct source_report *report)
{
	report->has_freed_slot |= give_back(&ring->base, slot);
}

/* The sequence is read after the swap, since until then the slot may be filled again. */
static struct candidate claim(struct ring_source *ring, int slot)
{
	struct ring_slot *words = &ring->control->slots[slot];
	uint32_t expected = RING_SLOT_READY;

	if (ring->held >> slot & 1 ||
	    !atomic_compare_exchange_strong(&words->state, &expected, RING_SLOT_READING))
		return (struct candidate){ -1 };
	ring->held |= UINT32_C(1) << slot;
	return (struct candidate){ slot, words->sequence };
}

static int find_oldest(const struct ring_source *ring)
{
	struct candidate oldest = { -1 };

	for (int i = 0; i < ring->n_slots; i++) {
		const struct ring_slot *words = &ring->control->slots[i];
		uint32_t sequence;

		if (ring->held >> i & 1 || words->state != RING_SLOT_READY)
			continue;
		sequence = words->sequence;
		if (oldest.slot < 0 || is_older(sequence, oldest.sequence))
			oldest = (struct candidate){ i, sequence };
	}
	return oldest.slot;
}

/* Looks twice: the first look may have passed a slot just before an older frame arrived in it. */
static struct candidate claim_oldest(struct ring_source *ring, struct source_report *report)
{
	int slot = find_oldest(ring) < 0 ? -1 : find_oldest(ring);

	if (slot < 0)
		return (struct candidate){ -1 };
	/* More may wait, and their signals have come already. */
	report->retry_time = 0;
	return claim(ring, slot);
}

/* For the same reason, a frame can turn up just after its successor was taken. */
static bool was_overtaken(const struct ring_source *ring, uint32_t sequence)
{
	return is_older(sequence, ring->sequence) && ring->sequence - sequence <= RING_MAX_SLOTS;
}

static struct candidate claim_newest(struct ring_source *ring, struct source_report *report)
{
	struct candidate newest = { -1 };

	for (int i = 0; i < ring->n_slots; i++) {
		struct candidate found = claim(ring, i), stale = found;

		if (found.slot < 0)
			continue;
		if (was_overtaken(ring, found.sequence)) {
			skip(ring, i, report);
			continue;
		}
		if (newest.slot < 0 || is_older(newest.sequence, found.sequence)) {
			stale = newest;
			newest = found;
		}
		if (stale.slot >= 0) {
			skip(ring, stale.slot, report);
			report->dropped++;
		}
	}
	return newest;
}

/* The gap also covers frames that the producer took back. */
static void count_gap(struct ring_source *ring, uint32_t sequence, struct source_report *report)
{
	uint32_t gap = sequence - ring->sequence - 1;

	if (gap < MAX_GAP)
		report->dropped = MAX(report->dropped, gap);
	ring->sequence = sequence;
}

/* A ring that an earlier daemon used goes on from where it was. */
static uint32_t find_last_sequence(const struct ring_source *ring)
{
	const struct ring_slot *slots = ring->control->slots;
	int oldest = find_oldest(ring);
	uint32_t last = 0;

	if (oldest >= 0)
		return slots[oldest].sequence - 1;
	for (int i = 0; i < ring->n_slots; i++) {
		uint32_t sequence = slots[i].sequence;

		if (slots[i].state == RING_SLOT_FREE && (last == 0 || is_older(last, sequence)))
			last = sequence;
	}
	return last;
}

static int check_states(const struct ring_source *ring, struct error *error)
{
	for (int i = 0; i < ring->n_slots; i++) {
		uint32_t state = ring->control->slots[i].state;

		if (ring->held >> i & 1 && state != RING_SLOT_READING)
			return error_set(error, -EPROTO,
					 "the producer took slot %d while the daemon was reading "
					 "it. Write only to a slot that you have acquired.",
					 i);
		if (state > RING_SLOT_READING)
			return error_set(error, -EPROTO,
					 "slot %d of the ring has the state %u, and only 0 to 3 "
					 "exist.",
					 i, state);
	}
	return 0;
}

static void hand_over(struct ring_source *ring, int slot, struct source_report *report)
{
	const struct pixel_buffer *buffer = ring->slots[slot];
	bool is_compressed = buffer->image.format == FORMAT_MJPEG;
	uint32_t size = is_compressed ? ring->control->slots[slot].bytes_used : 0;

	if (is_compressed && (size == 0 || size > buffer->image.strides[0])) {
		report->corrupt++;
		skip(ring, slot, report);
		return;
	}
	report->frame = (struct source_frame){ slot, buffer, size };
}

static int take(struct source *source, bool wanted, struct source_report *report)
{
	struct ring_source *ring = ring_of(source);
	int result = check_states(ring, &report->error);
	struct candidate next;

	if (result < 0 || !wanted)
		return result;
	next = source->every_frame ? claim_oldest(ring, report) : claim_newest(ring, report);
	if (next.slot >= 0) {
		count_gap(ring, next.sequence, report);
		hand_over(ring, next.slot, report);
	}
	return 0;
}

static void destroy(struct source *source)
{
	struct ring_source *ring = ring_of(source);

	if (source->signal_fd >= 0)
		close(source->signal_fd);
	shared_memory_unmap(&ring->memory);
	free(ring);
}

static const struct source_ops ring_ops = { .take = take,
					    .give_back = give_back,
					    .destroy = destroy };

static int open_control(struct ring_source *ring, const struct ring_setup *setup,
			struct error *error)
{
	int result = shared_memory_map(&ring->memory, setup->control_fd, 0, sizeof(*ring->control),
				       true, error);

	if (result == 0 && ring->memory.dmabuf_fd >= 0)
		result = error_set(error, -EINVAL, "it is a dma-buf. Use a sealed memfd.");
	if (result < 0) {
		error_prefix(error, "the ring's control block: ");
		return result;
	}
	ring->control = (struct ring_control *)(void *)ring->memory.data;
	if (!descriptor_is_eventfd(setup->event_fd))
		return error_set(error, -EINVAL,
				 "the ring's second descriptor is not an eventfd. Make it with "
				 "eventfd().");
	ring->base.signal_fd = fcntl(setup->event_fd, F_DUPFD_CLOEXEC, 0);
	if (ring->base.signal_fd < 0)
		return error_set(error, -ENOMEM, "the daemon cannot keep the ring's eventfd: %s.",
				 strerror(errno));
	return 0;
}

int stream_create_ring(const struct stream_setup *setup, const struct ring_setup *ring_setup,
		       struct stream **stream, struct error *error)
{
	const struct image *image = &ring_setup->slots[0]->image;
	struct ring_source *ring;
	int result;

	if (setup->max_mapped_bytes < sizeof(*ring->control))
		return error_set(error, -EDQUOT,
				 "this client may map no more memory. Destroy some buffers, or "
				 "raise the daemon's limit.");
	ring = calloc(1, sizeof(*ring));
	if (!ring)
		return error_no_memory(error);
	ring->base = (struct source){ .ops = &ring_ops,
				      .info = { .format = image->format,
						.width = image->width,
						.height = image->height,
						.mapped_bytes = sizeof(*ring->control),
						.n_descriptors = 1 },
				      .every_frame = ring_setup->every_frame,
				      .signal_fd = -1 };
	for (; ring->n_slots < (int)MIN(ring_setup->n_slots, RING_MAX_SLOTS); ring->n_slots++)
		ring->slots[ring->n_slots] = ring_setup->slots[ring->n_slots];
	result = open_control(ring, ring_setup, error);
	if (result < 0) {
		destroy(&ring->base);
		return result;
	}
	ring->sequence = find_last_sequence(ring);
	return stream_create(setup, &ring->base, stream, error);
}
