/*
 * Puts the windows of one update in an order, and at times, that no scan can tear.
 * Times count from the blanking before the last scan that shows the old picture.
 */
#pragma once

#include "backends/dbi/plan/booking.h"
#include "backends/dbi/plan/plan.h"

#define SCHEDULE_MAX_BOOKINGS (PLAN_MAX_WINDOWS + 8)

struct schedule {
	int count;
	struct booking bookings[SCHEDULE_MAX_BOOKINGS];
	/* The interval in which the first pixels may begin. */
	double earliest, latest;
	/* How much a write may be delayed at the worst moment. Negative if there is no interval. */
	double margin;
	/* The guard band that is kept, which is less than was asked for if no more fits. */
	double guard;
};

/* Lists the windows from top to bottom, without an interval. */
void schedule_in_order(struct schedule *schedule, const struct plan *plan,
		       const struct schedule_rules *rules);
/* Finds the cheapest arrangement with a wide interval, or else does the same as the above. */
void schedule_arrange(struct schedule *schedule, const struct plan *plan,
		      const struct schedule_rules *rules);

/*
 * For an unknown phase: finds the arrangement that keeps closest to the speed of the scan.
 * Whatever time the schedule then counts from, it tears with probability 1 - margin / period.
 */
void schedule_pace(struct schedule *schedule, const struct plan *plan,
		   const struct schedule_rules *rules);

/* How long the bus is in use, without the waits. */
double schedule_bus_time(const struct schedule *schedule);
/* When the last byte will have gone if the first pixels begin at @start. */
double schedule_end(const struct schedule *schedule, double start);

/* After sending: whether every write stayed in its interval, guard band included. */
bool schedule_was_kept(const struct schedule *schedule, const struct schedule_rules *rules);
/* After sending at an unknown phase: the probability that a scan showed only part of it. */
double schedule_tear_chance(const struct schedule *schedule, const struct schedule_rules *rules);

/* The first number of periods to add so that the interval has not passed at @ready. */
int64_t schedule_first_turn(const struct schedule *schedule, double period, double ready);

/*
 * How many updates of all of @window fit in a second, back to back and tear-free.
 * 0 if their interval would be narrower than @least_margin.
 */
double schedule_frame_rate(struct rect window, const struct schedule_rules *rules,
			   double least_margin);

/* The longest time for a byte at which @window has an interval; 0 if none is short enough. */
double schedule_slowest_byte(struct rect window, const struct schedule_rules *rules);
