/* Takes frames from the mailbox, sends them at their time, and answers them. */
#include "backends/dbi/bus/trace.h"
#include "backends/dbi/unit.h"
#include "common/clock.h"
#include "common/log.h"

#define MOST_SEND_FAILURES 2
#define RESEND_PAUSE (10 * NS_PER_MS)
/* Between the end of one panel's update and the start of another's. */
#define ELBOW_ROOM (200 * NS_PER_US)

void frames_accept(struct unit *unit, bool takes_frames, bool wants_frame)
{
	struct report *report = &unit->report;

	unit->has_news |=
		takes_frames != report->takes_frames || wants_frame != report->wants_frame;
	report->takes_frames = takes_frames;
	report->wants_frame = wants_frame;
}

bool frames_are_waiting(const struct unit *unit)
{
	return unit->wishes.frames != unit->report.frames_taken;
}

static void claim(struct unit *unit)
{
	unit->report.frames_taken++;
	unit->has_frame = unit->has_news = true;
	unit->send_failures = 0;
}

void frames_answer(struct unit *unit, bool shown)
{
	struct report *report = &unit->report;
	bool was_just_sent = unit->stage == STAGE_LIT && unit->must_send && shown;

	unit->must_send = false;
	wires_reserve(&unit->wires, TIME_NEVER);
	if (!unit->has_frame)
		return;
	report->results[report->frames_done++ % MAX_FRAMES_IN_FLIGHT] =
		(struct frame_result){ shown, was_just_sent ? unit->update.ended : clock_now() };
	unit->has_frame = false;
	unit->has_news = true;
}

void frames_refuse(struct unit *unit)
{
	frames_answer(unit, false);
	if (frames_are_waiting(unit)) {
		claim(unit);
		frames_answer(unit, false);
	}
}

void frames_take(struct unit *unit, bool trust_damage)
{
	struct image canvas = update_layout(unit->panel, unit->report.format, unit->mailbox.canvas);
	struct damage all;

	claim(unit);
	if (unit->wishes.layout != unit->report.layout) {
		frames_answer(unit, false);
		return;
	}
	all.count = 1;
	all.rects[0] = image_rect(&canvas);
	if (!unit->gram_is_known)
		update_take_all(&unit->update, &canvas);
	unit->must_send = !unit->gram_is_known ||
			  update_take_changes(&unit->update, &canvas,
					      trust_damage ? &unit->mailbox.damage : &all);
}

static void tell_of_speed(struct unit *unit)
{
	const struct dbi_bus_info *bus = &unit->bus->info;
	const struct schedule_rules *rules = &unit->update.rules;
	double slowest = schedule_slowest_byte(image_rect(&unit->update.shadow), rules);
	double overhead = (double)bus->call_time / MAX(bus->chunk_size, 1);
	double mhz = bus->clocks_per_byte * 1000 / MAX(slowest - overhead, 0.01);

	/* A controller that rounds its clock down needs more than it is asked for. */
	mhz = MAX(mhz, bus->clock_hz / 1e6 * rules->cost.byte / MAX(slowest, 0.01));
	log_warning("%s: large updates tear, since the bus at %.1f MHz cannot keep up with a "
		    "refresh of %.0f Hz. About %.0f MHz would cure it, or a lower 'refresh' if the "
		    "panel has one.",
		    unit->name, bus->clock_hz / 1e6, NS_PER_S / rules->period, mhz + 0.5);
	unit->has_told_of_speed = true;
}

static void count_update(struct unit *unit, bool had_interval)
{
	const struct update *update = &unit->update;
	struct backend_stats *stats = &unit->report.stats;
	bool is_too_slow = unit->sync.source != SYNC_NONE && !had_interval;

	stats->bus_busy_time += update->busy_time;
	unit->report.update_time = update->ended - update->started;
	if (!unit->display_is_on)
		return;
	stats->torn_frames += update->seems_torn || is_too_slow;
	if (is_too_slow && !unit->has_told_of_speed &&
	    schedule_frame_rate(image_rect(&update->shadow), &update->rules, 0) == 0)
		tell_of_speed(unit);
}

static int transmit(struct unit *unit)
{
	struct dbi_bus *bus = unit->bus;
	int result;

	/* The next frame is composed while this one is on the wire. */
	unit_publish(unit);
	trace_frame(unit->trace, clock_now(), ++unit->report.stats.frames);
	if (bus->ops->begin_update)
		bus->ops->begin_update(bus);
	result = update_send(&unit->update);
	if (bus->ops->end_update)
		bus->ops->end_update(bus);
	wires_reserve(&unit->wires, TIME_NEVER);
	return result;
}

static int send_now(struct unit *unit)
{
	int result = transmit(unit);

	if (result < 0 && unit->send_failures++ < MOST_SEND_FAILURES) {
		unit->report.stats.bus_errors++;
		unit->retry_at = clock_now() + RESEND_PAUSE;
		return 0;
	}
	if (result < 0)
		return result;
	count_update(unit, unit->update.origin != 0);
	unit->gram_is_known = true;
	if (unit->stage == STAGE_LIT)
		frames_answer(unit, true);
	unit->must_send = false;
	return 0;
}

static void time_update(struct unit *unit)
{
	struct update *update = &unit->update;
	int64_t period = (int64_t)unit->sync.scan.period;

	if (unit->sync.source != SYNC_NONE) {
		update_time(update, &unit->sync.scan, 0);
		unit->report.free_at = update->ends_at;
	} else {
		update_time(update, NULL, update->started + period);
		unit->report.free_at = MAX(update->ends_at, update->wake_at + period);
	}
}

int64_t frames_send(struct unit *unit)
{
	struct update *update = &unit->update;
	int result;

	if (clock_now() < unit->retry_at)
		return unit->retry_at;
	result = sync_update(&unit->sync);
	if (result < 0)
		return result;
	if (unit->sync.settles_at) {
		wires_reserve(&unit->wires, TIME_NEVER);
		return unit->sync.settles_at;
	}
	if (unit->display_is_on)
		sync_explain(&unit->sync);
	refresh_observe(unit);
	time_update(unit);
	if (update->ends_at + ELBOW_ROOM > wires_free_until(&unit->wires))
		return TIME_NEVER;
	if (update->wake_at <= clock_now())
		return send_now(unit);
	wires_reserve(&unit->wires, update->wake_at);
	update_aim(update);
	return update->wake_at;
}
