/* The producer's side of proto/ring.h. All functions are thread-safe. */
#pragma once

#include <stdbool.h>

#include "proto/ring.h"

struct ring_producer {
	struct ring_control *control;
	unsigned int n_slots;
	bool keeps_every_frame;
	_Atomic uint32_t sequence;
	/* Bit n is set while slot n holds what was last submitted in it. */
	_Atomic uint32_t intact;
};

/* Returns one of @slots, now held; or -1, and then the daemon will say when one is free. */
int ring_acquire(struct ring_producer *producer, uint32_t slots);
/* These are false if @slot is not held. */
bool ring_submit(struct ring_producer *producer, unsigned int slot, uint32_t bytes_used);
bool ring_cancel(struct ring_producer *producer, unsigned int slot);
bool ring_has_ready_frames(const struct ring_producer *producer);

/* Takes back the slots of a daemon that has died, and offers the last frame again. */
void ring_recover(struct ring_producer *producer);
