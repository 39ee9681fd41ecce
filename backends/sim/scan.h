/* A controller's oscillator, the scan that it drives, and TE. */
#pragma once

#include "backends/sim/faults.h"

#define SCAN_MAX_EDGES 16
/* Late and bouncing edges wait here until their time, on top of those that are kept. */
#define SCAN_QUEUE_SIZE 48

struct scan {
	const struct sim_options *options;
	const struct faults *faults;
	/* All of a period's lines, and those of the blanking that come before V-sync. */
	int lines, front_porch;
	/* Takes effect when blanking next begins. */
	double hz;
	bool te_enabled;
	/* Counted from the beginning of blanking. */
	int te_line;

	/* The present scan is number `count`. `next_blank` is TIME_NEVER while there is none. */
	int64_t count, last_blank, next_blank;
	uint64_t random;
	int64_t edges[SCAN_QUEUE_SIZE];
	size_t n_edges;
};

void scan_init(struct scan *scan, const struct sim_options *options, const struct faults *faults);
void scan_start(struct scan *scan, int64_t now);
void scan_stop(struct scan *scan, int64_t now);
void scan_advance(struct scan *scan, int64_t now);

/* In scans: the whole part counts them, and the fraction is 0 as blanking begins. */
double scan_position(struct scan *scan, int64_t time);
/* The period in force, or the one that a new rate is about to bring; 0 while there is no scan. */
int64_t scan_period(const struct scan *scan);
size_t scan_take_edges(struct scan *scan, int64_t now, int64_t *times, size_t capacity);
