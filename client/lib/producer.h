/* The producer's side of proto/ring.h. Any thread may call these at any time. */
#pragma once

#include <stdbool.h>

#include "proto/ring.h"

struct producer {
	struct ring_control *control;
	unsigned int n_slots;
	bool keeps_every_frame;
	_Atomic uint32_t sequence;
	/* Bit n is set while slot n holds what was last submitted in it. */
	_Atomic uint32_t intact;
};

/* Returns one of @slots, now held; or -1, and then the daemon will say when one is free. */
int producer_acquire(struct producer *producer, uint32_t slots);
/* These are false if @slot is not held. */
bool producer_submit(struct producer *producer, unsigned int slot, uint32_t bytes_used);
bool producer_cancel(struct producer *producer, unsigned int slot);
bool producer_has_ready_frames(const struct producer *producer);

/* Takes back the slots of a daemon that has died, and offers the last frame again. */
void producer_recover(struct producer *producer);
