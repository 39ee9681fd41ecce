/* Takes frames from the mailbox, sends them at their time, and answers them. */
#include <math.h>

#include "backends/bus/trace.h"
#include "backends/dbi/device.h"
#include "common/clock.h"

/* A paced update with a higher chance of tearing is worth advice. */
#define LIKELY_TEAR 0.1
#define MOST_SEND_FAILURES 2
#define RESEND_PAUSE (10 * NS_PER_MS)
/* Between the end of one panel's update and the start of another's. */
#define BUS_HANDOVER (200 * NS_PER_US)
/* A long sleep may end this late, so the worker wakes earlier for an interval narrower than it. */
#define WAKE_LATENESS NS_PER_MS
/* The commands that end scrolling start at least this far from the blanking. */
#define BLANKING_GUARD (1.0 * NS_PER_MS)

void frames_accept(struct dbi_device *device, bool takes_frames, bool wants_frame)
{
	struct report *report = &device->report;

	device->has_news |=
		takes_frames != report->takes_frames || wants_frame != report->wants_frame;
	report->takes_frames = takes_frames;
	report->wants_frame = wants_frame;
}

bool frames_are_waiting(const struct dbi_device *device)
{
	return device->desired.frames != device->report.frames_taken;
}

static void claim(struct dbi_device *device)
{
	device->report.frames_taken++;
	device->has_frame = device->has_news = true;
	device->send_failures = 0;
}

void frames_answer(struct dbi_device *device, bool shown)
{
	struct report *report = &device->report;
	bool was_just_sent = device->stage == STAGE_LIT && device->must_send && shown;

	device->must_send = false;
	arbiter_reserve(&device->arbiter, TIME_NEVER);
	if (!device->has_frame)
		return;
	report->results[report->frames_done++ % MAX_FRAMES_IN_FLIGHT] =
		(struct frame_result){ shown, was_just_sent ? device->update.ended : clock_now() };
	device->has_frame = false;
	device->has_news = true;
}

void frames_refuse(struct dbi_device *device)
{
	frames_answer(device, false);
	if (frames_are_waiting(device)) {
		claim(device);
		frames_answer(device, false);
	}
}

/* Partial mode ends scrolling, and a raw write may have changed how it works. */
static bool may_scroll(const struct dbi_device *device)
{
	const struct regcache *regcache = &device->regcache;

	return device->config.may_scroll && update_can_scroll(&device->update) &&
	       device->stage == STAGE_LIT && !regcache->is_partial &&
	       !regcache_has_command(regcache, DCS_MADCTL) &&
	       !regcache_has_command(regcache, DCS_SCROLL_AREA) &&
	       !regcache_has_command(regcache, DCS_SCROLL_START);
}

static void set_update_options(struct dbi_device *device)
{
	struct update *update = &device->update;

	if (device->config.sync == SYNC_NONE)
		update->timing = TIMING_NONE;
	else
		update->timing = device->sync.source == SYNC_NONE ? TIMING_PACED : TIMING_SYNCED;
	update->scan = device->sync.scan;
	update->skips_pacing = !device->display_is_on;
	update->may_scroll = may_scroll(device);
}

void frames_take(struct dbi_device *device, bool trust_damage)
{
	struct image canvas =
		update_layout(device->panel, device->report.format, device->mailbox.canvas);
	struct damage all;

	claim(device);
	if (device->desired.layout != device->report.layout) {
		frames_answer(device, false);
		return;
	}
	set_update_options(device);
	all.count = 1;
	all.rects[0] = image_rect(&canvas);
	if (!device->gram_is_known)
		update_take_all(&device->update, &canvas);
	device->must_send = !device->gram_is_known ||
			    update_take_changes(&device->update, &canvas,
						trust_damage ? &device->mailbox.damage : &all);
}

int64_t frames_take_deferred(struct dbi_device *device)
{
	struct update *update = &device->update;

	if (!device->gram_is_known)
		return TIME_NEVER;
	if (clock_now() < update->deferred_until)
		return update->deferred_until;
	set_update_options(device);
	device->send_failures = 0;
	device->must_send = update_take_deferred(update);
	return 0;
}

static void count_update(struct dbi_device *device)
{
	const struct update *update = &device->update;
	struct backend_stats *stats = &device->report.stats;
	bool is_too_slow = update->timing == TIMING_SYNCED && !update->origin;

	stats->bus_busy_time += update->busy_time;
	device->report.update_time = update->ended - update->started;
	if (!device->display_is_on)
		return;
	device->expected_tears += update->tear_chance;
	stats->torn_frames = (uint64_t)(device->expected_tears + 0.5);
	if (is_too_slow || (update->timing == TIMING_PACED && update->tear_chance > LIKELY_TEAR))
		advice_note_tear(device);
}

static int transmit(struct dbi_device *device)
{
	struct dbi_bus *bus = device->bus;
	int result;

	/* The next frame is composed while this one is on the wire. */
	dbi_device_publish(device);
	trace_frame(device->trace, clock_now(), ++device->report.stats.frames);
	if (bus->ops->begin_update)
		bus->ops->begin_update(bus);
	result = update_send(&device->update);
	if (bus->ops->end_update)
		bus->ops->end_update(bus);
	arbiter_reserve(&device->arbiter, TIME_NEVER);
	return result;
}

static int send_now(struct dbi_device *device)
{
	int result = transmit(device);

	if (result < 0 && device->send_failures++ < MOST_SEND_FAILURES) {
		device->report.stats.bus_errors++;
		device->retry_at = clock_now() + RESEND_PAUSE;
		return 0;
	}
	if (result < 0)
		return result;
	count_update(device);
	device->gram_is_known = true;
	if (device->stage == STAGE_LIT)
		frames_answer(device, true);
	device->must_send = false;
	return 0;
}

static void time_update(struct dbi_device *device)
{
	struct update *update = &device->update;

	set_update_options(device);
	update_time(update);
	/* A client that outruns the scan has its next frame composed late, so that none queues up.
	 */
	device->report.free_at = update->is_held || update->timing == TIMING_NONE
					 ? update->repeat_at
					 : update->ends_at;
	device->report.wanted_at = update->wanted_at;
}

/* Returns when to call frames_send() again. */
static int64_t await_start(struct dbi_device *device)
{
	struct update *update = &device->update;

	arbiter_reserve(&device->arbiter, update->wake_at);
	update_aim(update);
	if (!update->aimed_origin || update->schedule.margin >= WAKE_LATENESS)
		return update->wake_at;
	if (update->wake_at - clock_now() > 2 * WAKE_LATENESS)
		return update->wake_at - WAKE_LATENESS;
	dbi_device_publish(device);
	clock_wait_exactly(update->wake_at);
	return 0;
}

int64_t frames_send(struct dbi_device *device)
{
	struct update *update = &device->update;
	int result;

	if (clock_now() < device->retry_at)
		return device->retry_at;
	result = sync_update(&device->sync);
	if (result < 0)
		return result;
	if (device->sync.settles_at) {
		arbiter_reserve(&device->arbiter, TIME_NEVER);
		return device->sync.settles_at;
	}
	if (device->display_is_on)
		sync_explain(&device->sync);
	refresh_observe(device);
	time_update(device);
	result = device->stage == STAGE_LIT ? refresh_review(device) : 0;
	if (result)
		return MIN(result, 0);
	if (update->ends_at + BUS_HANDOVER > arbiter_free_until(&device->arbiter))
		return TIME_NEVER;
	return update->wake_at <= clock_now() ? send_now(device) : await_start(device);
}

/* Blocks until the phase of the scan is known, or cannot be. */
static int await_sync(struct dbi_device *device)
{
	int result;

	while ((result = sync_update(&device->sync)) >= 0 && device->sync.settles_at)
		clock_wait_exactly(device->sync.settles_at);
	set_update_options(device);
	return MIN(result, 0);
}

/* In the blanking, controllers may differ on which scan gets a new scroll pointer. */
static void await_visible_lines(const struct dbi_device *device)
{
	const struct scan *scan = &device->sync.scan;
	struct schedule_rules rules = update_rules(&device->update, scan->period, BLANKING_GUARD);
	double opens = booking_scan_time(&rules, -rules.first_line) + rules.guard;
	int64_t now = clock_now();
	double since_blank = fmod((double)(now - scan->blank) + scan->period, scan->period);

	if (since_blank > scan->period - rules.guard)
		since_blank -= scan->period;
	if (since_blank < opens)
		clock_wait_exactly(now + (int64_t)(opens - since_blank));
}

int frames_reset_scroll(struct dbi_device *device)
{
	struct dialect_commands commands;

	if (device->sync.source != SYNC_NONE)
		await_visible_lines(device);
	update_reset_scroll(&device->update, &commands);
	return sequencer_send_all(&device->sequencer, &commands);
}

static void time_rewrite(struct dbi_device *device)
{
	/* At exit this runs on the loop's thread, which should not sleep between writes. */
	device->update.skips_pacing = true;
	update_time(&device->update);
}

/*
 * Sends the exact picture into unscrolled GRAM, and returns once the scan has moved to it. Rows
 * that wrap around make its interval narrow, so it may need the lowest refresh rate.
 */
static int rewrite_gram(struct dbi_device *device)
{
	struct update *update = &device->update;
	int result = 0;

	update_take_unscrolled(update);
	time_rewrite(device);
	if (device->display_is_on && update->timing == TIMING_SYNCED && !update_is_guarded(update))
		result = refresh_set_lowest(device);
	if (result > 0) {
		result = await_sync(device);
		time_rewrite(device);
	}
	if (result == 0)
		result = transmit(device);
	if (result < 0)
		return result;
	count_update(device);
	if (update->origin)
		clock_wait_exactly(update->origin + (int64_t)update->scan.period);
	return 0;
}

int frames_end_scrolling(struct dbi_device *device)
{
	const struct update *update = &device->update;
	const struct panel_rate *rate = device->refresh.rate;
	bool has_area = update->scroll_sent.bottom || update->scroll.bottom;
	bool is_inexact = update->scroll_sent.offset || update->scroll.offset ||
			  update->deferred_until != TIME_NEVER || (has_area && device->must_send);
	int result = has_area || is_inexact ? await_sync(device) : 0;

	if (result == 0 && device->gram_is_known && is_inexact)
		result = rewrite_gram(device);
	if (result == 0 && has_area)
		result = frames_reset_scroll(device);
	return result < 0 ? result : refresh_return_to(device, rate);
}
