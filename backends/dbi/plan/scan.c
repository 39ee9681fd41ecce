/* Fits the scan's phase and period to TE edges, or to reads of the scan line. */
#include "backends/dbi/plan/scan.h"

#include <math.h>
#include <string.h>

#include "backends/dbi/plan/samples.h"
#include "common/clock.h"
#include "common/util.h"

/* The share by which an oscillator may change within a few periods. */
#define WANDER 0.001
/* The same, over a pause of any length. */
#define WARM_UP 0.006
#define UNKNOWN 0.5
#define OLDEST_EDGE 32
#define FEWEST_EDGES 3
#define MANY_EDGES 8
/* An edge this near to the line is never an outlier. */
#define NEAR (50.0 * NS_PER_US)
/* A few edges may fit well by chance. This, divided by their number squared, is added. */
#define UNSEEN_JITTER (1.5 * NS_PER_MS)

double scan_doubt(const struct scan *scan, int64_t time)
{
	return scan->error + scan->tolerance * fabs((double)(time - scan->blank));
}

double scan_settled_doubt(const struct scan *scan, double period)
{
	return 3 * scan->jitter + 3 * WANDER * period;
}

void scan_add_edge(struct scan_edges *edges, int64_t time, double period)
{
	int stale = edges->count == SCAN_EDGES_KEPT;

	if (edges->count && time - edges->times[edges->count - 1] < period / 3)
		return;
	while (stale < edges->count && time - edges->times[stale] > OLDEST_EDGE * period)
		stale++;
	edges->count -= stale;
	memmove(edges->times, edges->times + stale, edges->count * sizeof(edges->times[0]));
	edges->times[edges->count++] = time;
}

/* Edges as points: which period each fell in, against its time since the first. */
struct points {
	int count;
	double turn[SCAN_EDGES_KEPT], time[SCAN_EDGES_KEPT];
};

struct line {
	double start, slope;
};

static double residual(const struct points *points, int i, struct line line)
{
	return points->time[i] - line.start - line.slope * points->turn[i];
}

static void number_edges(const struct scan_edges *edges, double period, struct points *points)
{
	points->count = edges->count;
	points->turn[0] = points->time[0] = 0;
	for (int i = 1; i < edges->count; i++) {
		points->time[i] = edges->times[i] - edges->times[0];
		points->turn[i] = points->turn[i - 1] +
				  MAX(round((points->time[i] - points->time[i - 1]) / period), 1);
	}
}

/* The median slope of all pairs would need a long sort; the median of medians needs short ones. */
static struct line median_line(const struct points *points)
{
	double medians[SCAN_EDGES_KEPT], values[SCAN_EDGES_KEPT];
	struct line line = { 0 };

	for (int i = 0; i < points->count; i++) {
		int n = 0;

		for (int j = 0; j < points->count; j++)
			if (j != i)
				values[n++] = (points->time[j] - points->time[i]) /
					      (points->turn[j] - points->turn[i]);
		medians[i] = quantile(values, n, 0.5);
	}
	line.slope = quantile(medians, points->count, 0.5);
	for (int i = 0; i < points->count; i++)
		values[i] = residual(points, i, line);
	line.start = quantile(values, points->count, 0.5);
	return line;
}

static void drop_outliers(struct points *points, struct line line)
{
	double distances[SCAN_EDGES_KEPT], limit;
	int kept = 0;

	for (int i = 0; i < points->count; i++)
		distances[i] = fabs(residual(points, i, line));
	limit = NEAR + 4 * quantile(distances, points->count, 0.5);
	for (int i = 0; i < points->count; i++) {
		if (fabs(residual(points, i, line)) > limit)
			continue;
		points->turn[kept] = points->turn[i];
		points->time[kept++] = points->time[i];
	}
	points->count = kept;
}

static struct line least_squares(const struct points *points)
{
	double turn = 0, time = 0, variance = 0, covariance = 0;

	for (int i = 0; i < points->count; i++) {
		turn += points->turn[i] / points->count;
		time += points->time[i] / points->count;
	}
	for (int i = 0; i < points->count; i++) {
		variance += (points->turn[i] - turn) * (points->turn[i] - turn);
		covariance += (points->turn[i] - turn) * (points->time[i] - time);
	}
	return (struct line){ time - covariance / variance * turn, covariance / variance };
}

static bool fit_near(const struct scan_edges *edges, double period, struct scan *scan)
{
	struct points points;
	struct line line;
	double worst = 0, last;

	number_edges(edges, period, &points);
	/* Too few edges leave none to spare: their worst one shows as jitter instead. */
	if (points.count > FEWEST_EDGES + 1)
		drop_outliers(&points, median_line(&points));
	if (points.count < FEWEST_EDGES)
		return false;
	line = least_squares(&points);
	for (int i = 0; i < points.count; i++)
		worst = MAX(worst, fabs(residual(&points, i, line)));
	if (worst > period / 8 || fabs(line.slope - period) > period / 5)
		return false;
	last = points.turn[points.count - 1];
	*scan = (struct scan){
		.blank = edges->times[0] + (int64_t)(line.start + line.slope * last),
		.period = line.slope,
		.jitter = worst,
		.error = 1.5 * worst + UNSEEN_JITTER / (points.count * points.count),
		.tolerance = WANDER + worst / (line.slope * (last - points.turn[0])),
	};
	return true;
}

/* The lower quartile, which lost edges do not reach. */
static double usual_gap(const struct scan_edges *edges)
{
	double gaps[SCAN_EDGES_KEPT];

	for (int i = 1; i < edges->count; i++)
		gaps[i - 1] = edges->times[i] - edges->times[i - 1];
	return quantile(gaps, edges->count - 1, 0.25);
}

bool scan_fit_edges(const struct scan_edges *edges, double expected, struct scan *scan)
{
	double usual;

	if (edges->count < FEWEST_EDGES)
		return false;
	usual = usual_gap(edges);
	/* Edges at half the expected rate would fit that one too, so their own comes first. */
	if (edges->count >= MANY_EDGES && usual > 1.5 * expected && fit_near(edges, usual, scan))
		return true;
	return fit_near(edges, expected, scan) || fit_near(edges, usual, scan);
}

void scan_follow_begin(struct scan_follower *follower, double period)
{
	*follower = (struct scan_follower){ .scan = { .period = period, .tolerance = UNKNOWN } };
}

/* Readings further apart than this leave open how many whole periods lay between them. */
static double longest_gap(const struct scan *scan)
{
	return MIN(0.3 / scan->tolerance, 2 * OLDEST_EDGE) * scan->period;
}

static bool refine_period(struct scan_follower *follower, const struct scan_reading *reading)
{
	struct scan *scan = &follower->scan;
	double gap = reading->time - follower->base.time;
	double error = reading->error + follower->base.error, expected = gap / scan->period;
	double moved = reading->share - follower->base.share;
	double turns = moved + round(expected - moved), tolerance = WANDER + error / gap;
	bool is_long = expected >= OLDEST_EDGE / 4.0;

	if (fabs(turns - expected) > expected * (scan->tolerance + WARM_UP) + error / scan->period)
		return false;
	if (turns > 0 && (tolerance < scan->tolerance || is_long)) {
		scan->period = gap / turns;
		scan->tolerance = tolerance;
	}
	if (is_long)
		follower->base = *reading;
	return true;
}

bool scan_follow(struct scan_follower *follower, const struct scan_reading *reading)
{
	struct scan *scan = &follower->scan;
	bool is_near = follower->has_base && reading->time > follower->base.time &&
		       reading->time - follower->base.time <= longest_gap(scan);
	bool agrees = !is_near || refine_period(follower, reading);

	if (!is_near || !agrees) {
		scan->tolerance = agrees ? MAX(scan->tolerance, WARM_UP) : UNKNOWN;
		follower->base = *reading;
		follower->has_base = true;
	}
	scan->blank = reading->time - (int64_t)(reading->share * scan->period);
	scan->error = reading->error;
	return agrees;
}

int64_t scan_next_reading(const struct scan_follower *follower)
{
	const struct scan *scan = &follower->scan;
	double enough = 3 * follower->base.error / (WARM_UP - WANDER);

	if (follower->has_base && scan->tolerance <= WARM_UP)
		return 0;
	return follower->base.time + (int64_t)MIN(longest_gap(scan) * 2 / 3, enough);
}
