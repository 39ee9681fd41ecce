/*
 * The words that a ring stream's producer and the daemon share. This layout is
 * part of the protocol, and the same on 32 and 64 bits.
 *
 *     FREE --producer--> WRITING --producer--> READY --daemon--> READING --daemon--> FREE
 *
 * A READY slot is contested, so it is left by compare-and-swap: the daemon takes
 * it or frees it as stale, and the producer may take it back to WRITING.
 */
#pragma once

#include <stdatomic.h>
#include <stdint.h>

#define RING_MAX_SLOTS 32

enum ring_slot_state {
	RING_SLOT_FREE,
	RING_SLOT_WRITING,
	RING_SLOT_READY,
	RING_SLOT_READING,
};

struct ring_slot {
	_Atomic uint32_t state;
	/* Counts the producer's frames from 1, and wraps. A gap is counted as dropped frames. */
	_Atomic uint32_t sequence;
	/* The length of an MJPEG frame. */
	_Atomic uint32_t bytes_used;
	uint32_t reserved[5];
};

struct ring_control {
	/*
	 * A producer that finds no slot sets this and then looks once more. When the
	 * daemon frees a slot it clears the word, and sends SlotFreed if it was set.
	 */
	_Atomic uint32_t wants_slot;
	uint32_t reserved[15];
	struct ring_slot slots[RING_MAX_SLOTS];
};

_Static_assert(sizeof(struct ring_control) == 1088, "the ring's layout is fixed");
