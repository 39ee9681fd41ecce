/* When to hand a frame to the kernel, as a pure function of the flips so far. */
#pragma once

#include "backends/scanout/scanout.h"

/* All zeros is a display that has shown nothing yet. */
struct pacer {
	int64_t period;
	/* Whether flips wait for vblanks. If not, we keep them a period apart. */
	bool has_vblank;
	/* The last flip's vblank, or the turn that we gave it. */
	int64_t last;
	/* How long before a vblank the driver needs its frame. */
	int64_t lead;
};

struct frame_slot pacer_next_slot(const struct pacer *pacer, int64_t ready_at);

/* Until when a frame that is presented at @now must be held back. */
int64_t pacer_hold_until(const struct pacer *pacer, int64_t now);

/* Learns from the @flip of a frame that was let go at @sent_at. */
void pacer_note_flip(struct pacer *pacer, int64_t sent_at, struct scanout_flip flip);
/* A frame that changed nothing was answered at @time. It still uses up its period. */
void pacer_note_skip(struct pacer *pacer, int64_t time);
