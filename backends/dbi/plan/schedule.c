/*
 * A row must be written after one scan has read it and before the next does. For a
 * window that gives a range of start times, and the rest is to fit all windows into
 * their ranges on one bus. Waiting between windows is allowed, which is what frees
 * scattered changes. A window that is tall for its few bytes, or stands beside another,
 * has a narrow range, and cutting all windows into bands lets the bus follow the scan.
 */
#include "backends/dbi/plan/schedule.h"

#include <math.h>

#include "common/clock.h"

/* With this much room for a late wake-up, more is not worth a byte. */
#define AMPLE_MARGIN (1.5 * NS_PER_MS)
#define LEAST_GAIN (20.0 * NS_PER_US)
#define MOST_BANDS 16
/* What passes between two updates: the diff, the plan and a look at TE. */
#define TURNAROUND (150.0 * NS_PER_US)
#define TRIAL_FRAMES 60

enum order {
	BY_OPENING,
	BY_CLOSING
};

static double scan_time(const struct schedule_rules *rules, int32_t y)
{
	int32_t line = rules->first_line + y;

	return (rules->blank_lines + line) * rules->period / (rules->rows + rules->blank_lines);
}

/* Scan and write both move evenly, so only the first and the last row can set a limit. */
static struct booking book(struct rect window, const struct schedule_rules *rules)
{
	const struct cost *cost = &rules->cost;
	double row = window.width * rules->bytes_per_pixel * cost->byte;
	double fast = row * (1 - cost->spread), slow = row * (1 + cost->spread);
	double top = scan_time(rules, window.y);
	double bottom = scan_time(rules, window.y + window.height - 1);

	return (struct booking){
		.window = window,
		.opens = MAX(top, bottom - (window.height - 1) * fast) + rules->guard,
		.closes = MIN(top - slow, bottom - window.height * slow) + rules->period -
			  cost->opening - rules->guard,
		.length = cost->opening + window.height * slow,
	};
}

static double sort_key(const struct booking *booking, enum order order)
{
	return order == BY_OPENING ? booking->opens : booking->closes + booking->length;
}

static void insert(struct schedule *schedule, struct booking booking, enum order order)
{
	struct booking *at = &schedule->bookings[schedule->count++];

	for (; at > schedule->bookings && sort_key(at - 1, order) > sort_key(&booking, order); at--)
		*at = at[-1];
	*at = booking;
}

static void find_leads(struct schedule *schedule, const struct schedule_rules *rules)
{
	struct rect last = { 0 };

	for (int i = 0; i < schedule->count; i++) {
		struct rect window = schedule->bookings[i].window;
		int repeats = (window.x == last.x && window.width == last.width) +
			      (window.y == last.y && window.height == last.height);

		schedule->bookings[i].lead =
			MAX(rules->address_commands - repeats, 0) * rules->cost.command;
		last = window;
	}
}

static void find_interval(struct schedule *schedule, const struct schedule_rules *rules)
{
	double free_at = -INFINITY, needed_at = INFINITY;

	schedule->margin = INFINITY;
	for (int i = 0; i < schedule->count; i++) {
		const struct booking *booking = &schedule->bookings[i];
		double start = MAX(free_at + booking->lead, booking->opens + rules->cost.lateness);

		schedule->margin = MIN(schedule->margin, booking->closes - start);
		free_at = start + booking->length;
	}
	for (int i = schedule->count - 1; i >= 0; i--) {
		const struct booking *booking = &schedule->bookings[i];

		schedule->latest = MIN(booking->closes, needed_at - booking->length);
		needed_at = schedule->latest - booking->lead;
	}
	schedule->earliest = schedule->bookings[0].opens;
	schedule->guard = rules->guard;
}

struct cut {
	const struct rect *windows;
	int count;
	/* Windows are cut at every multiple of this row. */
	int32_t band;
	enum order order;
};

/* False if the cut gives too many windows. */
static bool try_cut(struct schedule *schedule, struct cut cut, const struct schedule_rules *rules)
{
	schedule->count = 0;
	for (int i = 0; i < cut.count; i++) {
		struct rect piece = cut.windows[i];

		for (int32_t end = piece.y + piece.height; piece.y < end; piece.y += piece.height) {
			if (schedule->count == PLAN_MAX_WINDOWS)
				return false;
			piece.height = MIN((piece.y / cut.band + 1) * cut.band, end) - piece.y;
			insert(schedule, book(piece, rules), cut.order);
		}
	}
	find_leads(schedule, rules);
	find_interval(schedule, rules);
	return true;
}

static double bus_time(const struct schedule *schedule)
{
	double sum = 0;

	for (int i = 0; i < schedule->count; i++)
		sum += schedule->bookings[i].lead + schedule->bookings[i].length;
	return sum;
}

struct search {
	struct schedule *scratch;
	const struct schedule_rules *rules;
	struct cut best;
	double margin, bus_time;
};

/* Any price is paid for an interval, but a wider one must gain more than it costs. */
static void consider(struct search *search, struct cut cut)
{
	double gain, price;

	if (search->margin >= AMPLE_MARGIN || !try_cut(search->scratch, cut, search->rules))
		return;
	gain = search->scratch->margin - search->margin;
	price = bus_time(search->scratch) - search->bus_time;
	if (gain > LEAST_GAIN + (search->margin < 0 ? 0 : MAX(price, 0))) {
		search->best = cut;
		search->margin = search->scratch->margin;
		search->bus_time = bus_time(search->scratch);
	}
}

static void consider_bands(struct search *search, const struct rect *windows, int count,
			   int32_t align_y)
{
	for (int bands = 1; bands <= MOST_BANDS; bands *= 2) {
		int32_t band = ROUND_UP(DIV_ROUND_UP(search->rules->rows, bands), align_y);

		consider(search, (struct cut){ windows, count, band, BY_OPENING });
		consider(search, (struct cut){ windows, count, band, BY_CLOSING });
	}
}

static struct cut uncut(const struct plan *plan)
{
	return (struct cut){ plan->windows, plan->count, COORDINATE_MAX, BY_OPENING };
}

void schedule_in_order(struct schedule *schedule, const struct plan *plan,
		       const struct schedule_rules *rules)
{
	try_cut(schedule, uncut(plan), rules);
	schedule->margin = -INFINITY;
}

void schedule_arrange(struct schedule *schedule, const struct plan *plan,
		      const struct schedule_rules *rules)
{
	struct cut plain = uncut(plan);
	struct search search = { schedule, rules, plain, -INFINITY };
	struct schedule_rules tight = *rules;
	struct rect bounds = plan_bounds(plan);
	double unguarded;

	consider(&search, plain);
	if (search.margin >= AMPLE_MARGIN)
		return;
	consider_bands(&search, plan->windows, plan->count, plan->align_y);
	if (plan->count > 1)
		consider_bands(&search, &bounds, 1, plan->align_y);
	/* A narrow chance beats a certain tear: aim for the middle third of what there is. */
	unguarded = search.margin + 2 * rules->guard;
	if (search.margin < 0 && unguarded > 0)
		tight.guard = unguarded / 3;
	try_cut(schedule, unguarded > 0 ? search.best : plain, &tight);
}

double schedule_end(const struct schedule *schedule, double start)
{
	double end = start - schedule->bookings[0].lead;

	for (int i = 0; i < schedule->count; i++) {
		const struct booking *booking = &schedule->bookings[i];

		end += booking->lead;
		if (schedule->margin >= 0)
			end = MAX(end, booking->opens);
		end += booking->length;
	}
	return end;
}

int64_t schedule_first_turn(const struct schedule *schedule, double period, double ready)
{
	return (int64_t)ceil((ready - schedule->latest) / period);
}

double schedule_frame_rate(struct rect window, const struct schedule_rules *rules,
			   double least_margin)
{
	struct booking booking = book(window, rules);
	double now = booking.opens, last_turn = -1;

	if (booking.closes - booking.opens < least_margin)
		return 0;
	for (int i = 0; i < TRIAL_FRAMES; i++) {
		/* Of two frames between the same scans, only one is seen. */
		last_turn = MAX(ceil((now - booking.closes) / rules->period), last_turn + 1);
		now = MAX(now, booking.opens + last_turn * rules->period);
		now += booking.length + TURNAROUND;
	}
	return TRIAL_FRAMES * (double)NS_PER_S / ((last_turn + 1) * rules->period);
}

double schedule_slowest_byte(struct rect window, const struct schedule_rules *rules)
{
	double span = scan_time(rules, window.y + window.height - 1) - scan_time(rules, window.y);
	double room = rules->period + span - rules->cost.opening - 2 * rules->guard;

	return MAX(room, 0) / (rect_area(window) * rules->bytes_per_pixel) /
	       (1 + rules->cost.spread);
}
