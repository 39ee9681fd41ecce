/* Where a panel's scan stands, fitted from TE edges or from reads of its scan line. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* Blanking begins at `blank`, and any whole number of periods from it. */
struct scan {
	int64_t blank;
	double period;
	/* How far `blank` may be off, and the share by which `period` may be. */
	double error, tolerance;
	/* How far the worst TE edge was from the fit. */
	double jitter;
};

/* How far the scan may be from where the fit puts it at @time. */
double scan_doubt(const struct scan *scan, int64_t time);
/* The same for an update at another @period, once the fit has many TE edges. */
double scan_settled_doubt(const struct scan *scan, double period);

#define SCAN_EDGES_KEPT 24

/* The newest TE edges, oldest first. All zeros is empty. */
struct scan_edges {
	int count;
	int64_t times[SCAN_EDGES_KEPT];
};

/* Ignores a bounce of the last edge, and drops edges that are too old to be useful. */
void scan_add_edge(struct scan_edges *edges, int64_t time, double period);
/* False unless most edges agree on a period, which need not be near the @expected one. */
bool scan_fit_edges(const struct scan_edges *edges, double expected, struct scan *scan);

/* At `time`, give or take `error`, this `share` of a period had passed since blanking began. */
struct scan_reading {
	int64_t time;
	double share, error;
};

struct scan_follower {
	/* Its tolerance shrinks as readings come. */
	struct scan scan;
	/* The reading that the period is measured from. */
	struct scan_reading base;
	bool has_base;
};

void scan_follow_begin(struct scan_follower *follower, double period);
/* False if the scan cannot have moved so since the last reading. The fit then starts over. */
bool scan_follow(struct scan_follower *follower, const struct scan_reading *reading);
/* When a reading would tell most about the period, or 0 if it is known well enough. */
int64_t scan_next_reading(const struct scan_follower *follower);
