/*
 * The times between which one write cannot tear.
 * Times count from the blanking before the last scan that shows the old picture.
 */
#pragma once

#include "backends/dbi/plan/cost.h"
#include "backends/dbi/plan/scroll_map.h"
#include "common/rect.h"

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

/* When the scan reads row @y of the picture. */
double booking_scan_time(const struct schedule_rules *rules, int32_t y);
/* The first row below @y at which a window must be split because of scrolling, or INT32_MAX. */
int32_t booking_next_seam(const struct schedule_rules *rules, int32_t y);

/* Neither sets `lead`. @window must not cross a seam. */
struct booking booking_for_window(struct rect window, const struct schedule_rules *rules);
struct booking booking_for_scroll(int n_commands, const struct schedule_rules *rules);
