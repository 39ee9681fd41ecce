/* Removes spikes and jitter from one touch on a resistive panel. It has no clock of its own. */
#pragma once

#include "common/calibration.h"

/* All zeros is a filter with no touch in progress. */
struct touch_filter {
	/* A position has been reported for this touch. */
	bool is_down;
	/* The newest trusted sample, and the way from the one before it. */
	struct position trusted, velocity;
	struct position smoothed, reported;
	/* A moving average; 0 without readings. */
	double pressure;
	/* A sample that waits for the next one to confirm it, until `deadline`. */
	bool has_pending;
	struct position pending;
	int64_t deadline;
};

/*
 * Each of these returns true if `reported` holds a new position. Positions go from 0 to 1.
 * @pressure is in the device's units, or 0 if it has none.
 */
bool touch_filter_add(struct touch_filter *filter, struct position sample, double pressure,
		      int64_t time);
/* Call it at touch_filter_deadline(), and before each later sample or lift. */
bool touch_filter_expire(struct touch_filter *filter, int64_t now);
/* The finger has lifted. True for a tap so short that nothing was reported yet. */
bool touch_filter_flush(struct touch_filter *filter);

/* TIME_NEVER unless a sample is pending. */
int64_t touch_filter_deadline(const struct touch_filter *filter);
