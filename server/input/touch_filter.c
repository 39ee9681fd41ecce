/*
 * A sample that continues the motion passes at once, so the filter adds no delay to a drag.
 * Only the first sample and a sudden jump wait for the next one. The kernel does not repeat
 * unchanged values, so a pending sample that nothing contradicts in time is trusted too.
 */
#include "server/input/touch_filter.h"

#include <math.h>

#include "common/clock.h"

/* Distances are fractions of the panel. Spikes are 0.07 and more; jitter is about 0.004. */
#define JUMP 0.04
#define SMOOTHING_RANGE 0.02
#define DEAD_BAND 0.003
#define MIN_WEIGHT 0.125
/* Readings go wrong while the contact is loose, which shows as a sudden loss of pressure. */
#define PRESSURE_DIP 0.65
#define PRESSURE_WEIGHT 0.2
#define FIRST_SAMPLE_WAIT (20 * NS_PER_MS)
#define JUMP_WAIT (50 * NS_PER_MS)

static double distance(struct position a, struct position b)
{
	return MAX(fabs(a.x - b.x), fabs(a.y - b.y));
}

static bool trust(struct touch_filter *filter, struct position sample)
{
	struct position *smoothed = &filter->smoothed;
	/* The further a sample is from the smoothed position, the less it is smoothed. */
	double weight = distance(sample, *smoothed) / SMOOTHING_RANGE;

	filter->has_pending = false;
	if (!filter->is_down) {
		filter->is_down = true;
		filter->trusted = filter->smoothed = filter->reported = sample;
		return true;
	}
	weight = CLAMP(weight, MIN_WEIGHT, 1);
	filter->velocity =
		(struct position){ sample.x - filter->trusted.x, sample.y - filter->trusted.y };
	filter->trusted = sample;
	smoothed->x += weight * (sample.x - smoothed->x);
	smoothed->y += weight * (sample.y - smoothed->y);
	if (distance(*smoothed, filter->reported) < DEAD_BAND)
		return false;
	filter->reported = *smoothed;
	return true;
}

static bool hold(struct touch_filter *filter, struct position sample, int64_t deadline)
{
	filter->has_pending = true;
	filter->pending = sample;
	filter->deadline = deadline;
	return false;
}

static bool continues_motion(const struct touch_filter *filter, struct position sample)
{
	/* After a spike, the finger has had two periods to move. */
	for (int periods = 0; periods <= 1 + filter->has_pending; periods++) {
		struct position expected = { filter->trusted.x + periods * filter->velocity.x,
					     filter->trusted.y + periods * filter->velocity.y };

		if (distance(sample, expected) <= JUMP)
			return true;
	}
	return false;
}

bool touch_filter_add(struct touch_filter *filter, struct position sample, double pressure,
		      int64_t time)
{
	bool is_loose = pressure < PRESSURE_DIP * filter->pressure;

	filter->pressure +=
		(pressure - filter->pressure) * (filter->pressure > 0 ? PRESSURE_WEIGHT : 1);
	if (is_loose)
		return false;
	if (!filter->is_down && !filter->has_pending)
		return hold(filter, sample, time + FIRST_SAMPLE_WAIT);
	if (!filter->is_down && distance(sample, filter->pending) > JUMP)
		return hold(filter, sample, filter->deadline);
	if (!filter->is_down || continues_motion(filter, sample))
		return trust(filter, sample);
	if (!filter->has_pending ||
	    distance(sample, filter->pending) >= distance(sample, filter->trusted))
		return hold(filter, sample, time + JUMP_WAIT);
	filter->trusted = filter->pending;
	return trust(filter, sample);
}

bool touch_filter_expire(struct touch_filter *filter, int64_t now)
{
	bool has_moved;

	if (now < touch_filter_deadline(filter))
		return false;
	has_moved = trust(filter, filter->pending);
	filter->velocity = (struct position){ 0 };
	return has_moved;
}

bool touch_filter_flush(struct touch_filter *filter)
{
	return !filter->is_down && filter->has_pending && trust(filter, filter->pending);
}

int64_t touch_filter_deadline(const struct touch_filter *filter)
{
	return filter->has_pending ? filter->deadline : TIME_NEVER;
}
