/*
 * Puts the windows of one update in an order, and at times, that no scan can tear.
 * Times count from the blanking before the last scan that shows the old picture.
 */
#pragma once

#include "backends/dbi/plan/cost.h"
#include "backends/dbi/plan/plan.h"
#include "backends/dbi/plan/scroll_map.h"

#define SCHEDULE_MAX_BOOKINGS (PLAN_MAX_WINDOWS + 8)

struct schedule_rules {
	double period;
	/* A period passes `blank_lines`, and then the `rows` of GRAM. */
	int32_t rows, blank_lines;
	/* The one of those rows that is the picture's top. */
	int32_t first_line;
	/* How far the scan may be from where it is thought to be. */
	double guard;
	struct cost cost;
	double bytes_per_pixel;
	/* How many commands set a window from scratch. */
	int address_commands;
	/* The controller needs all of those whenever one of them changes. */
	bool needs_whole_window;
	/* `cost.byte` may have changed by this share, which is negative for a faster bus. */
	double possible_change;
	/* How the controller scrolls before the update, and after it. */
	struct scroll_map before, after;
	/* The phase of the scan is unknown, so only the times between the writes matter. */
	bool is_blind;
	/* Pacing may wait between windows, but neither cut nor join them. */
	bool keeps_windows;
};

/* One write and its time. */
struct booking {
	/* On the screen, and contiguous in GRAM. Empty for the scroll commands. */
	struct rect window;
	/* When its pixels may begin to go, guard band kept. */
	double opens, closes;
	/* What the address commands take, and then the pixels at their slowest. */
	double lead, length;
	/* Set by the caller once it has been sent: when it began and ended, without the lead. */
	double started, ended;
};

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
