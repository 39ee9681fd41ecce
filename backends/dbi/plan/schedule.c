/*
 * Decides when each window of an update is sent.
 *
 * A row must be written after one scan has read it and before the next does. For a
 * window that gives a range of start times, and the rest is to fit all windows into
 * their ranges on one bus. Waiting between windows is allowed, which is what frees
 * scattered changes. A window that is tall for its few bytes, or stands beside another,
 * has a narrow range, and cutting all windows into bands lets the bus follow the scan.
 *
 * Where the phase of the scan is unknown, the same range is the set of phases at which
 * the update does not tear, so pacing is a search for the widest one.
 */
#include "backends/dbi/plan/schedule.h"

#include <math.h>
#include <string.h>

#include "common/clock.h"

/* With this much room for a late wake-up, more is not worth a byte. */
#define AMPLE_MARGIN (1.5 * NS_PER_MS)
#define LEAST_GAIN (20.0 * NS_PER_US)
#define MOST_BANDS 16
/* These are joined again where they follow each other, so they can be narrow. */
#define URGENCY_BANDS 96
/* What passes between two updates: the diff, the plan and a look at TE. */
#define TURNAROUND (150.0 * NS_PER_US)
#define TRIAL_FRAMES 60
/* Pacing spends bus time, and so system calls, only for this share of it in wider range. */
#define PACING_PRICE 0.15
/* The share by which an oscillator that nobody has measured is taken to be off. */
#define USUAL_OSCILLATOR_ERROR 0.02

enum order {
	BY_OPENING,
	BY_CLOSING,
	/* Of the windows that are open at each moment, the one that closes first. */
	BY_URGENCY
};

static double sort_key(const struct booking *booking, enum order order)
{
	return order == BY_CLOSING ? booking->closes + booking->length : booking->opens;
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

		if (rect_is_empty(window))
			continue;
		if (rules->needs_whole_window && repeats < 2)
			repeats = 0;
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
	/* Windows are cut after every `band` rows, counted from row `first`. */
	int32_t band;
	enum order order;
	int32_t first;
};

/* Moves the most urgent of the bookings from @first on to that place. They are BY_OPENING. */
static void pick_most_urgent(struct schedule *schedule, int first, double now)
{
	struct booking *bookings = schedule->bookings, picked;
	int best = first;

	for (int i = first + 1; i < schedule->count && bookings[i].opens <= now; i++)
		if (sort_key(&bookings[i], BY_CLOSING) < sort_key(&bookings[best], BY_CLOSING))
			best = i;
	picked = bookings[best];
	memmove(bookings + first + 1, bookings + first, (best - first) * sizeof(picked));
	bookings[first] = picked;
}

/*
 * After a long scroll, the rows that have wrapped around can wait much longer than the others.
 * They fill the time until the others open, give way to them, and go on afterwards.
 */
static void order_by_urgency(struct schedule *schedule, const struct schedule_rules *rules)
{
	double now = -INFINITY;
	int count = 0;

	for (int i = 0; i < schedule->count; i++) {
		const struct booking *next = &schedule->bookings[i];
		struct booking *last = &schedule->bookings[MAX(count - 1, 0)];

		/* Look one band ahead, or an urgent one that opens meanwhile would have to wait. */
		pick_most_urgent(schedule, i, now + next->length - rules->cost.opening);
		now = MAX(now, next->opens) + next->length;
		if (count && next->window.x == last->window.x &&
		    next->window.width == last->window.width &&
		    next->window.y == last->window.y + last->window.height &&
		    next->window.y < booking_next_seam(rules, last->window.y)) {
			*last = booking_for_window(rect_union(last->window, next->window), rules);
			now -= rules->cost.opening;
		} else {
			schedule->bookings[count++] = *next;
			now += rules->cost.command;
		}
	}
	schedule->count = count;
}

/* Where the piece that begins in row @y must end at the latest. */
static int32_t next_cut(struct cut cut, const struct schedule_rules *rules, int32_t y)
{
	int32_t band_end = cut.first + ((y - cut.first) / cut.band + 1) * cut.band;

	return MIN(band_end, booking_next_seam(rules, y));
}

/* False if the cut gives too many windows. */
static bool try_cut(struct schedule *schedule, struct cut cut, const struct schedule_rules *rules)
{
	int scroll_commands = scroll_count_commands(rules->before, rules->after);

	schedule->count = 0;
	if (scroll_commands)
		insert(schedule, booking_for_scroll(scroll_commands, rules), cut.order);
	for (int i = 0; i < cut.count; i++) {
		struct rect piece = cut.windows[i];

		for (int32_t end = piece.y + piece.height; piece.y < end; piece.y += piece.height) {
			if (schedule->count == SCHEDULE_MAX_BOOKINGS)
				return false;
			piece.height = MIN(next_cut(cut, rules, piece.y), end) - piece.y;
			insert(schedule, booking_for_window(piece, rules), cut.order);
		}
	}
	if (cut.order == BY_URGENCY)
		order_by_urgency(schedule, rules);
	find_leads(schedule, rules);
	find_interval(schedule, rules);
	return true;
}

double schedule_bus_time(const struct schedule *schedule)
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
	price = schedule_bus_time(search->scratch) - search->bus_time;
	if (gain > LEAST_GAIN + (search->margin < 0 ? 0 : MAX(price, 0))) {
		search->best = cut;
		search->margin = search->scratch->margin;
		search->bus_time = schedule_bus_time(search->scratch);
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
	struct rect bounds = plan_bounds(plan);

	if (!try_cut(schedule, uncut(plan), rules))
		try_cut(schedule, (struct cut){ &bounds, 1, COORDINATE_MAX, BY_OPENING }, rules);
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
	if (rules->before.offset != rules->after.offset)
		consider(&search,
			 (struct cut){ &bounds, 1, DIV_ROUND_UP(rules->rows, URGENCY_BANDS),
				       BY_URGENCY });
	/* A narrow chance beats a certain tear: aim for the middle third of what there is. */
	unguarded = search.margin + 2 * rules->guard;
	if (search.margin < 0 && unguarded > 0)
		tight.guard = unguarded / 3;
	if (!try_cut(schedule, unguarded > 0 ? search.best : plain, &tight))
		schedule_in_order(schedule, plan, rules);
}

static void consider_pace(struct search *search, struct cut cut)
{
	double margin, bus_time;

	if (!try_cut(search->scratch, cut, search->rules))
		return;
	margin = search->scratch->margin;
	bus_time = schedule_bus_time(search->scratch);
	if (margin - search->margin > PACING_PRICE * (bus_time - search->bus_time)) {
		search->best = cut;
		search->margin = margin;
		search->bus_time = bus_time;
	}
}

void schedule_pace(struct schedule *schedule, const struct plan *plan,
		   const struct schedule_rules *rules)
{
	static const int counts[] = { 1, 2, 3, 4, 6, 8, 12, 16, 24, 32 };
	struct search search = { schedule, rules, uncut(plan), -INFINITY };
	struct rect bounds = plan_bounds(plan);

	for (size_t i = 0; i < (rules->keeps_windows ? 1 : ARRAY_SIZE(counts)); i++) {
		int32_t band =
			ROUND_UP(DIV_ROUND_UP(MAX(bounds.height, 1), counts[i]), plan->align_y);

		consider_pace(&search, (struct cut){ plan->windows, plan->count, band, BY_OPENING,
						     bounds.y });
		if (plan->count > 1 && !rules->keeps_windows)
			consider_pace(&search,
				      (struct cut){ &bounds, 1, band, BY_OPENING, bounds.y });
	}
	if (search.margin > 0)
		try_cut(schedule, search.best, rules);
	else
		schedule_in_order(schedule, plan, rules);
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

bool schedule_was_kept(const struct schedule *schedule, const struct schedule_rules *rules)
{
	for (int i = 0; i < schedule->count; i++) {
		const struct booking *booking = &schedule->bookings[i];
		double latest = booking->closes + schedule->guard;

		if (booking->started > latest + rules->cost.opening ||
		    booking->ended > latest + booking->length)
			return false;
	}
	return true;
}

/* Books the writes again as they went, and finds the phases that would have suited them all. */
static double tear_chance_at(const struct schedule *schedule, struct schedule_rules rules,
			     double period)
{
	double early = INFINITY, late = INFINITY;

	rules.period = period;
	rules.guard = rules.possible_change = rules.cost.spread = 0;
	rules.is_blind = true;
	for (int i = 0; i < schedule->count; i++) {
		const struct booking *sent = &schedule->bookings[i];
		double bytes = (double)rect_area(sent->window) * rules.bytes_per_pixel;
		struct booking range = booking_for_scroll(1, &rules);

		if (bytes > 0) {
			rules.cost.byte =
				MAX(sent->ended - sent->started - rules.cost.opening, 0) / bytes;
			range = booking_for_window(sent->window, &rules);
		}
		early = MIN(early, sent->started - range.opens);
		late = MIN(late, range.closes + rules.cost.opening - sent->started);
	}
	return CLAMP(1 - (early + late) / period, 0, 1);
}

double schedule_tear_chance(const struct schedule *schedule, const struct schedule_rules *rules)
{
	double error = rules->period * USUAL_OSCILLATOR_ERROR;

	return (tear_chance_at(schedule, *rules, rules->period - error) +
		tear_chance_at(schedule, *rules, rules->period + error)) /
	       2;
}

int64_t schedule_first_turn(const struct schedule *schedule, double period, double ready)
{
	return (int64_t)ceil((ready - schedule->latest) / period);
}

double schedule_frame_rate(struct rect window, const struct schedule_rules *rules,
			   double least_margin)
{
	struct booking booking = booking_for_window(window, rules);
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
	double span = booking_scan_time(rules, window.y + window.height - 1) -
		      booking_scan_time(rules, window.y);
	double room = rules->period + span - rules->cost.opening - 2 * rules->guard;

	return MAX(room, 0) / (rect_area(window) * rules->bytes_per_pixel) /
	       (1 + rules->cost.spread);
}
