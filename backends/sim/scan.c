/* Keeps the time of each scan, and queues the TE edges that it gives. */
#include "backends/sim/scan.h"

#include <math.h>
#include <string.h>

#include "backends/bus/trace.h"
#include "backends/sim/random.h"
#include "common/clock.h"

/* The oscillator's speed follows the module's temperature, in this cycle. */
#define WANDER_CYCLE (20 * NS_PER_S)
#define WORST_LATENESS (3 * NS_PER_MS)
#define WORST_BOUNCE (400 * NS_PER_US)
/* Older scans than this are skipped, unless a trace records them. */
#define MAX_SCANS_BEHIND 64

void scan_init(struct scan *scan, const struct sim_options *options, const struct faults *faults)
{
	*scan = (struct scan){ options, faults, .next_blank = TIME_NEVER, .random = options->seed };
}

static int64_t period_at(const struct scan *scan, int64_t time)
{
	double turns = (double)(time % WANDER_CYCLE) / WANDER_CYCLE;
	double ppm = scan->options->drift_ppm + scan->options->wander_ppm * sin(2 * M_PI * turns);

	return llround(NS_PER_S / (scan->hz * (1 + ppm / 1e6)));
}

static void drop_edges(struct scan *scan, size_t count)
{
	scan->n_edges -= count;
	memmove(scan->edges, scan->edges + count, scan->n_edges * sizeof(scan->edges[0]));
}

static void add_edge(struct scan *scan, int64_t time)
{
	if (scan->n_edges == SCAN_QUEUE_SIZE)
		drop_edges(scan, SCAN_QUEUE_SIZE - 2 * SCAN_MAX_EDGES);
	if (scan->n_edges)
		time = MAX(time, scan->edges[scan->n_edges - 1] + 1);
	scan->edges[scan->n_edges++] = time;
}

static void pulse_te(struct scan *scan)
{
	int64_t blank = scan->last_blank;
	int64_t time = blank + (scan->next_blank - blank) * scan->te_line / scan->lines;

	if (faults_hold(scan->faults, SIM_FAULT_TE_STUCK, blank) ||
	    (faults_hold(scan->faults, SIM_FAULT_TE_MISSING, blank) &&
	     !random_up_to(&scan->random, 2)))
		return;
	time += random_up_to(&scan->random, scan->options->te_jitter);
	if (faults_hold(scan->faults, SIM_FAULT_TE_LATE, blank))
		time += random_up_to(&scan->random, WORST_LATENESS);
	add_edge(scan, time);
	if (faults_hold(scan->faults, SIM_FAULT_TE_BOUNCING, blank))
		for (int64_t left = 1 + random_up_to(&scan->random, 1); left > 0; left--)
			add_edge(scan, time += 1 + random_up_to(&scan->random, WORST_BOUNCE));
}

static void begin_blanking(struct scan *scan, int64_t time)
{
	scan->count++;
	scan->last_blank = time;
	scan->next_blank = time + period_at(scan, time);
	trace_blank(scan->options->trace, time);
	if (scan->te_enabled && scan->te_line < scan->lines)
		pulse_te(scan);
}

void scan_start(struct scan *scan, int64_t now)
{
	if (scan->next_blank == TIME_NEVER)
		begin_blanking(scan, now);
}

void scan_stop(struct scan *scan, int64_t now)
{
	scan_advance(scan, now);
	scan->next_blank = TIME_NEVER;
	while (scan->n_edges && scan->edges[scan->n_edges - 1] > now)
		scan->n_edges--;
}

void scan_advance(struct scan *scan, int64_t now)
{
	while (scan->next_blank <= now) {
		int64_t period = scan->next_blank - scan->last_blank;
		int64_t skipped = (now - scan->next_blank) / period - MAX_SCANS_BEHIND;

		if (skipped < 0 || scan->options->trace)
			skipped = 0;
		scan->count += skipped;
		begin_blanking(scan, scan->next_blank + skipped * period);
	}
}

double scan_position(struct scan *scan, int64_t time)
{
	scan_advance(scan, time);
	return (double)scan->count +
	       (double)(time - scan->last_blank) / (double)(scan->next_blank - scan->last_blank);
}

int64_t scan_period(const struct scan *scan)
{
	return scan->next_blank == TIME_NEVER ? 0 : period_at(scan, scan->last_blank);
}

size_t scan_take_edges(struct scan *scan, int64_t now, int64_t *times, size_t capacity)
{
	size_t n_due = 0, n_taken;

	while (n_due < scan->n_edges && scan->edges[n_due] <= now)
		n_due++;
	n_taken = MIN(n_due, MIN(capacity, SCAN_MAX_EDGES));
	for (size_t i = 0; i < n_taken; i++)
		times[i] = scan->edges[n_due - n_taken + i];
	drop_edges(scan, n_due);
	return n_taken;
}
