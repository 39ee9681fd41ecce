/* Decides when an update starts, and when the next one should be ready. */
#include <math.h>

#include "backends/dbi/update.h"
#include "common/clock.h"

/* For what no measurement shows: a row takes a line's time to read, and messages go unevenly. */
#define LEAST_GUARD (120.0 * NS_PER_US)
/* Enough to wake and look at the scan once more. The bus waits out what is left. */
#define HEAD_START (100 * NS_PER_US)
#define MOST_MISSES 2
/* How long before its start a picture should be ready: a sixteenth of the update, within these. */
#define LEAST_LEAD (200 * NS_PER_US)
#define MOST_LEAD (3 * NS_PER_MS)

struct schedule_rules update_rules(const struct update *update, double period, double doubt)
{
	const struct panel *panel = update->panel;
	struct dialect_commands addresses;
	struct schedule_rules rules;

	dialect_window(panel, image_rect(&update->shadow), NULL, &addresses);
	rules = (struct schedule_rules){
		.period = period,
		.rows = panel->gram_height,
		.blank_lines = panel->blank_lines,
		.first_line = panel->offset_y,
		.guard = LEAST_GUARD + doubt,
		.cost = update->meter.cost,
		.bytes_per_pixel = wire_format_info(update->format)->bits / 8.0,
		.address_commands = (int)addresses.count,
		.needs_whole_window = panel->needs_whole_window,
		.is_blind = update->timing != TIMING_SYNCED,
		/* No source gives most OLEDs' scan rates, so bands would only add bytes. */
		.keeps_windows = update->format == WIRE_MONO || dialect_info(panel->dialect)->remap,
	};
	/* With an unknown phase there is no interval to guard. */
	if (rules.is_blind)
		rules.guard = rules.cost.spread = rules.cost.lateness = 0;
	return rules;
}

void update_arrange(struct update *update, const struct plan *plan, struct scroll_map before,
		    struct scroll_map after, double doubt)
{
	struct schedule_rules *rules = &update->rules;

	*rules = update_rules(update, update->scan.period, doubt);
	rules->before = before;
	rules->after = after;
	if (update->timing == TIMING_NONE ||
	    (update->timing == TIMING_PACED && update->skips_pacing)) {
		schedule_in_order(&update->schedule, plan, rules);
	} else if (update->timing == TIMING_PACED) {
		schedule_pace(&update->schedule, plan, rules);
	} else {
		/* Allow for both speeds of the bus, if an interval does. */
		rules->possible_change = update->meter.possible_change;
		schedule_arrange(&update->schedule, plan, rules);
		if (update->schedule.margin < 0 && rules->possible_change != 0) {
			rules->possible_change = 0;
			schedule_arrange(&update->schedule, plan, rules);
		}
	}
}

bool update_is_guarded(const struct update *update)
{
	return update->schedule.margin >= 0 && update->schedule.guard >= update->rules.guard / 2;
}

/* The box around the pixels that the update changes on the screen. */
static struct rect changed_box(const struct update *update)
{
	struct scroll_map area = update->scroll;
	struct rect box = plan_bounds(&update->plan);

	if (!scroll_count_commands(update->scroll_sent, area))
		return box;
	return rect_union(
		box, (struct rect){ 0, area.top, update->shadow.width, area.bottom - area.top });
}

/*
 * An update must not be shown by an earlier scan than the previous one. If it changes the same
 * pixels, it must not be shown by the same scan either, or the previous one would never be seen.
 */
static int64_t least_origin(const struct update *update)
{
	bool overwrites = rect_overlaps(changed_box(update), update->unseen);

	return update->last_origin + (overwrites ? (int64_t)update->scan.period : 0);
}

void update_note_sent(struct update *update)
{
	int64_t origin = update->origin ? update->origin
					: update->started - (int64_t)update->schedule.earliest;
	double share = update->timing == TIMING_SYNCED ? 0.5 : 0.99;

	if ((double)(origin - update->last_origin) > share * update->scan.period)
		update->unseen = (struct rect){ 0 };
	update->unseen = rect_union(update->unseen, changed_box(update));
	update->last_origin = origin;
}

static int64_t first_lead(const struct update *update)
{
	return (int64_t)update->schedule.bookings[0].lead;
}

static void time_freely(struct update *update, int64_t now)
{
	int64_t pause = update->timing == TIMING_SYNCED ? 0 : (int64_t)update->scan.period;

	update->origin = 0;
	update->wake_at = MAX(now, update->started + pause);
	update->is_held |= update->wake_at > now;
	update->ends_at = update->wake_at +
			  (int64_t)schedule_end(&update->schedule, (double)first_lead(update));
	update->repeat_at = MAX(update->ends_at, update->wake_at + pause);
}

/* The rest of the times follow from the origin. */
static void start_from_origin(struct update *update, int64_t now)
{
	const struct schedule *schedule = &update->schedule;
	int64_t opens = update->origin + (int64_t)schedule->earliest - first_lead(update);
	int64_t start;

	update->wake_at = MAX(now, opens);
	start = update->wake_at + first_lead(update) - update->origin;
	update->ends_at = update->origin + (int64_t)schedule_end(schedule, (double)start);
	update->repeat_at = MAX(update->ends_at, opens + (int64_t)update->scan.period);
}

static void time_blindly(struct update *update, int64_t now)
{
	int64_t at_once = now + first_lead(update) - (int64_t)update->schedule.earliest;

	update->origin = MAX(at_once, least_origin(update));
	update->is_held |= update->origin > at_once;
	start_from_origin(update, now);
}

/* The first blanking whose interval has not passed at @ready. */
static int64_t first_origin(const struct update *update, int64_t ready)
{
	const struct scan *scan = &update->scan;
	int64_t turn =
		schedule_first_turn(&update->schedule, scan->period, (double)(ready - scan->blank));

	return scan->blank + (int64_t)((double)turn * scan->period);
}

static void time_by_scan(struct update *update, int64_t now)
{
	double period = update->scan.period, early;
	int64_t ready = now + first_lead(update);

	/* After sleeping for an interval, half of the guard band may be spent on keeping it. */
	if (update->aimed_origin)
		ready -= (int64_t)(update->schedule.guard / 2);
	update->origin = first_origin(update, ready);
	early = round((double)(least_origin(update) - update->origin) / period);
	update->is_held |= early > 0;
	update->origin += (int64_t)(MAX(early, 0) * period);
	if (update->aimed_origin && (double)(update->origin - update->aimed_origin) > period / 2)
		update->misses++;
	if (update->misses > MOST_MISSES) {
		schedule_in_order(&update->schedule, &update->plan, &update->rules);
		time_freely(update, now);
		return;
	}
	start_from_origin(update, now);
	update->wake_at =
		update->wake_at < now + 2 * HEAD_START ? now : update->wake_at - HEAD_START;
}

/* An animation's next frame is taken to change the same windows as this one. */
static void plan_repeat(struct update *update)
{
	const struct schedule *schedule = &update->schedule;
	int64_t busy = (int64_t)schedule_bus_time(schedule), period = (int64_t)update->scan.period;
	int64_t lead = CLAMP(busy / 16, LEAST_LEAD, MOST_LEAD), origin, closes;

	update->wanted_at = update->repeat_at - lead;
	if (update->timing != TIMING_SYNCED || !update->origin)
		return;
	origin = first_origin(update, update->repeat_at + first_lead(update));
	closes = origin + (int64_t)schedule->latest - first_lead(update);
	update->repeat_at =
		MAX(update->repeat_at, origin + (int64_t)schedule->earliest - first_lead(update));
	/* A picture that misses its interval waits a whole period, so it gets more room. */
	update->wanted_at = MIN(update->repeat_at - lead, closes - MOST_LEAD);
	/* A small one is newer when the scan shows it if it is drawn later. */
	if (busy < period / 2)
		update->wanted_at = MAX(update->wanted_at, closes - period / 2);
}

/* Another arrangement has another interval, and the one that was slept for would be lost. */
static bool keeps_arrangement(const struct update *update, double doubt)
{
	const struct schedule_rules *rules = &update->rules;
	double change = 2 * fabs(update->scan.period - rules->period) +
			fabs(LEAST_GUARD + doubt - rules->guard);

	return update->aimed_origin && update->timing == TIMING_SYNCED && change < rules->guard / 2;
}

void update_time(struct update *update)
{
	int64_t now = clock_now();
	/* An update is over within a period of waiting and two of writing. */
	double doubt = scan_doubt(&update->scan, now + (int64_t)(3 * update->scan.period));

	if (!keeps_arrangement(update, doubt))
		update_arrange(update, &update->plan, update->scroll_sent, update->scroll, doubt);
	if (update->schedule.margin < 0)
		time_freely(update, now);
	else if (update->timing == TIMING_SYNCED)
		time_by_scan(update, now);
	else
		time_blindly(update, now);
	plan_repeat(update);
	update->aimed_origin = 0;
}

void update_aim(struct update *update)
{
	update->aimed_origin = update->timing == TIMING_SYNCED ? update->origin : 0;
}
