/* Takes frames from the mailbox, sends them at their time, and answers them. */
#include "backends/bus/trace.h"
#include "backends/dbi/device.h"
#include "common/clock.h"
#include "common/log.h"

#define MOST_SEND_FAILURES 2
#define RESEND_PAUSE (10 * NS_PER_MS)
/* Between the end of one panel's update and the start of another's. */
#define ELBOW_ROOM (200 * NS_PER_US)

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
	all.count = 1;
	all.rects[0] = image_rect(&canvas);
	if (!device->gram_is_known)
		update_take_all(&device->update, &canvas);
	device->must_send = !device->gram_is_known ||
			    update_take_changes(&device->update, &canvas,
						trust_damage ? &device->mailbox.damage : &all);
}

static void tell_of_speed(struct dbi_device *device)
{
	const struct dbi_bus_info *bus = &device->bus->info;
	const struct schedule_rules *rules = &device->update.rules;
	double slowest = schedule_slowest_byte(image_rect(&device->update.shadow), rules);
	double overhead = (double)bus->call_time / MAX(bus->chunk_size, 1);
	double mhz = bus->clocks_per_byte * 1000 / MAX(slowest - overhead, 0.01);

	/* A controller that rounds its clock down needs more than it is asked for. */
	mhz = MAX(mhz, bus->clock_hz / 1e6 * rules->cost.byte / MAX(slowest, 0.01));
	log_warning("%s: large updates tear, since the bus at %.1f MHz cannot keep up with a "
		    "refresh of %.0f Hz. About %.0f MHz would cure it, or a lower 'refresh' if the "
		    "panel has one.",
		    device->name, bus->clock_hz / 1e6, NS_PER_S / rules->period, mhz + 0.5);
	device->has_told_of_speed = true;
}

static void count_update(struct dbi_device *device, bool had_interval)
{
	const struct update *update = &device->update;
	struct backend_stats *stats = &device->report.stats;
	bool is_too_slow = device->sync.source != SYNC_NONE && !had_interval;

	stats->bus_busy_time += update->busy_time;
	device->report.update_time = update->ended - update->started;
	if (!device->display_is_on)
		return;
	stats->torn_frames += update->seems_torn || is_too_slow;
	if (is_too_slow && !device->has_told_of_speed &&
	    schedule_frame_rate(image_rect(&update->shadow), &update->rules, 0) == 0)
		tell_of_speed(device);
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
	count_update(device, device->update.origin != 0);
	device->gram_is_known = true;
	if (device->stage == STAGE_LIT)
		frames_answer(device, true);
	device->must_send = false;
	return 0;
}

static void time_update(struct dbi_device *device)
{
	struct update *update = &device->update;
	int64_t period = (int64_t)device->sync.scan.period;

	if (device->sync.source != SYNC_NONE) {
		update_time(update, &device->sync.scan, 0);
		device->report.free_at = update->ends_at;
	} else {
		update_time(update, NULL, update->started + period);
		device->report.free_at = MAX(update->ends_at, update->wake_at + period);
	}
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
	if (update->ends_at + ELBOW_ROOM > arbiter_free_until(&device->arbiter))
		return TIME_NEVER;
	if (update->wake_at <= clock_now())
		return send_now(device);
	arbiter_reserve(&device->arbiter, update->wake_at);
	update_aim(update);
	return update->wake_at;
}
