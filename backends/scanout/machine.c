/* The power machine of a scanout backend: chooses the next job, and handles its result. */
#include "backends/scanout/machine.h"

#include <string.h>

#include "backends/hw/uevent.h"
#include "common/clock.h"
#include "common/log.h"
#include "common/loop.h"
#include "common/worker.h"

/* No event reports that a DRM master has left, or that permissions were fixed. */
#define FIRST_RETRY (100 * NS_PER_MS)
#define SLOWEST_RETRY (2 * NS_PER_S)
/* Many fbdev drivers give -1 for a size that they do not know. */
#define MAX_SIDE_MM 10000

static bool is_open(const struct machine *machine)
{
	return machine->state != DEVICE_CLOSED && machine->state != DEVICE_FAILED;
}

static void aim_brightness(struct machine *machine, uint8_t level, int64_t duration)
{
	fade_start(&machine->brightness.fade, level, clock_now(), duration);
	machine->brightness.due = 0;
}

void machine_aim_brightness(struct machine *machine, int64_t fade_time)
{
	if (machine->state != DEVICE_LIT || machine->base.status.backlight < 0)
		aim_brightness(machine, 0, 0);
	else
		aim_brightness(machine, machine->wanted == POWER_ON ? machine->brightness.level : 0,
			       backlight_fade_time(machine->hardware.backlight, fade_time));
}

static bool brightness_has_arrived(const struct machine *machine)
{
	const struct brightness *brightness = &machine->brightness;

	return machine->job.kind != JOB_LIGHT &&
	       (brightness->due == TIME_NEVER || brightness->must_repeat) &&
	       clock_now() >= brightness->fade.end;
}

/* True if the worker has a level to write. */
static bool step_brightness(struct machine *machine, int64_t now)
{
	struct brightness *brightness = &machine->brightness;
	uint8_t level = fade_level(&brightness->fade, now);
	bool is_new = level != brightness->written || brightness->must_repeat;

	if (now < brightness->due)
		return false;
	brightness->due = fade_next_step(&brightness->fade, now);
	brightness->must_repeat = false;
	/* Do not touch the backlight before our first frame is lit. */
	if (!is_new ||
	    (brightness->written == BRIGHTNESS_UNTOUCHED && machine->state != DEVICE_LIT))
		return false;
	brightness->written = machine->job.level = level;
	return true;
}

static enum job_kind choose_frame(struct machine *machine)
{
	const struct scanout_frame *frame = &machine->frame;
	bool differs = frame->changed.count > 0 || frame->has_planes || machine->shows_planes;

	machine->job.frame = differs ? frame : NULL;
	machine->job.not_before =
		differs ? pacer_hold_until(&machine->pacer, machine->presented_at)
			: pacer_next_slot(&machine->pacer, machine->presented_at).shown_at;
	return JOB_SHOW;
}

static bool must_darken(const struct machine *machine)
{
	if (machine->wanted == POWER_ON)
		return false;
	if (machine->state == DEVICE_LIT)
		return brightness_has_arrived(machine);
	return machine->state == DEVICE_FOUND || machine->dark_mode != machine->wanted;
}

static enum job_kind choose_job(struct machine *machine, int64_t now)
{
	if (machine->has_frame)
		return choose_frame(machine);
	if (step_brightness(machine, now))
		return JOB_LIGHT;
	if (machine->state == DEVICE_FAILED)
		return JOB_CLOSE;
	if (machine->request && !machine->is_request_begun) {
		machine->is_request_begun = true;
		machine->job.request = machine->request;
		return JOB_SERVE;
	}
	if (machine->state == DEVICE_CLOSED)
		return now >= machine->retry_at ? JOB_OPEN : JOB_NONE;
	if (machine->wants_check)
		return JOB_CHECK;
	if (machine->wants_reset || must_darken(machine)) {
		machine->job.mode = machine->wants_reset ? POWER_OFF : machine->wanted;
		return JOB_DARKEN;
	}
	return machine->wants_tidy ? JOB_TIDY : JOB_NONE;
}

void machine_advance(struct machine *machine)
{
	enum job_kind kind;

	if (machine->job.kind != JOB_NONE)
		return;
	kind = choose_job(machine, clock_now());
	if (kind == JOB_NONE) {
		int64_t retry_at = is_open(machine) ? TIME_NEVER : machine->retry_at;

		loop_arm(machine->timer, MIN(machine->brightness.due, retry_at));
		return;
	}
	machine->wants_check &= kind != JOB_CHECK && kind != JOB_OPEN;
	machine->wants_tidy &= kind != JOB_TIDY && kind != JOB_OPEN;
	machine->wants_reset &= kind != JOB_DARKEN && kind != JOB_OPEN;
	machine->job.kind = kind;
	machine->is_job_posted = true;
	worker_kick(machine->worker);
}

int64_t machine_work(void *data)
{
	struct machine *machine = data;

	if (atomic_exchange(&machine->is_job_posted, false)) {
		job_run(&machine->job, &machine->hardware);
		machine->is_job_done = true;
		loop_ring(machine->doorbell);
	}
	return TIME_NEVER;
}

bool machine_can_take_frame(const struct machine *machine)
{
	enum job_kind kind = machine->job.kind;

	return is_open(machine) && machine->wanted == POWER_ON && !machine->has_frame &&
	       (kind == JOB_NONE || kind == JOB_LIGHT || kind == JOB_SERVE);
}

static void forget_picture(struct machine *machine, int front)
{
	const struct scanout_device *device = machine->hardware.device;

	swapchain_reset(&machine->swapchain, image_rect(&device->images[0]), device->n_images,
			front);
}

static void set_state(struct machine *machine, enum device_state state)
{
	machine->state = state;
	if (state != DEVICE_LIT) {
		machine->pacer = (struct pacer){ 0 };
		machine->shows_planes = false;
	}
	machine_aim_brightness(machine, -1);
}

/* Retries back off, because closing a card makes the kernel light and repaint its console. */
static void plan_retry(struct machine *machine)
{
	bool awaits_event = machine->job.result == -ENOTCONN && machine->uevents;

	/* A device that came while we were looking may have been missed. */
	if (machine->wants_check)
		machine->retry_pause = 0;
	machine->retry_pause = CLAMP(2 * machine->retry_pause, FIRST_RETRY, SLOWEST_RETRY);
	machine->retry_at = clock_now() + machine->retry_pause;
	if (awaits_event && machine->state == DEVICE_CLOSED &&
	    machine->retry_pause == SLOWEST_RETRY)
		machine->retry_at = TIME_NEVER;
}

static void fail(struct machine *machine, enum device_state state)
{
	struct error *problem = &machine->base.status.problem;

	if (strcmp(problem->text, machine->job.error.text) != 0)
		log_warning("%s: %s", machine->name, machine->job.error.text);
	*problem = machine->job.error;
	machine->is_absent = true;
	machine->has_failed_to_start = machine->state == DEVICE_FOUND;
	plan_retry(machine);
	set_state(machine, state);
}

static void note_backlight(struct machine *machine)
{
	struct backend_status *status = &machine->base.status;
	bool had_one = status->backlight >= 0;

	status->backlight = machine->hardware.has_backlight ? machine->brightness.level : -1;
	if (!had_one || machine->brightness.must_repeat)
		machine_aim_brightness(machine, -1);
}

static void opened(struct machine *machine)
{
	const struct scanout_device *device = machine->hardware.device;
	struct backend_info *info = &machine->base.info;
	bool has_size = MIN(device->width_mm, device->height_mm) > 0 &&
			MAX(device->width_mm, device->height_mm) <= MAX_SIDE_MM;

	info->width_mm = has_size ? (int32_t)device->width_mm : 0;
	info->height_mm = has_size ? (int32_t)device->height_mm : 0;
	info->width = device->images[0].width;
	info->height = device->images[0].height;
	info->format = device->images[0].format;
	info->refresh_hz = device->refresh_hz;
	info->max_planes = device->max_planes;
	if (!machine->panel)
		info->default_rotation = device->rotation;
	machine->is_absent = machine->has_failed_to_start;
	forget_picture(machine, 0);
	set_state(machine, DEVICE_FOUND);
	note_backlight(machine);
}

/* A job on the device has succeeded, so any earlier problem is over. */
static void note_success(struct machine *machine)
{
	const struct backend_info *info = &machine->base.info;
	struct error *problem = &machine->base.status.problem;

	if (machine->state != DEVICE_FOUND)
		return;
	log_info("%s: %s, %dx%d %s at %.2f Hz", machine->name, machine->hardware.device->name,
		 info->width, info->height, format_info(info->format)->name, info->refresh_hz);
	machine->stats.recoveries += problem->text[0] && machine->stats.frames > 0;
	problem->text[0] = '\0';
	machine->is_absent = machine->has_failed_to_start = false;
	machine->retry_pause = 0;
}

static void light_up(struct machine *machine)
{
	const struct hardware *hardware = &machine->hardware;
	/* A backlight that is already on would blink if it faded in from 0. */
	bool was_shining = machine->brightness.written == BRIGHTNESS_UNTOUCHED &&
			   hardware->device->was_lit && !hardware->control.was_reset;

	machine->base.info.refresh_hz = hardware->device->refresh_hz;
	machine->pacer.period = (int64_t)((double)NS_PER_S / hardware->device->refresh_hz);
	note_success(machine);
	machine->state = DEVICE_LIT;
	machine_aim_brightness(machine, was_shining ? 0 : -1);
}

static void shown(struct machine *machine)
{
	if (!machine->job.frame) {
		pacer_note_skip(&machine->pacer, machine->job.not_before);
		return;
	}
	if (machine->state != DEVICE_LIT)
		light_up(machine);
	pacer_note_flip(&machine->pacer, machine->job.not_before, machine->job.flip);
	machine->shows_planes = machine->frame.has_planes;
	machine->stats.frames += !machine->job.flip.is_unchanged;
}

/* A driver may refuse planes that it passed in a test. Composing them still works. */
static void give_up_planes(struct machine *machine)
{
	const struct swapchain *chain = &machine->swapchain;
	int back = machine->frame.changed.count > 0;

	log_warning("%s: composing all layers from now on, since %s", machine->name,
		    machine->job.error.text);
	machine->base.info.max_planes = 0;
	forget_picture(machine, (chain->front + chain->n_images - back) % chain->n_images);
}

static void darkened(struct machine *machine)
{
	note_success(machine);
	machine->dark_mode = machine->job.mode;
	machine->brightness.written = 0;
	forget_picture(machine, machine->swapchain.front);
	set_state(machine, DEVICE_DARK);
}

static void conclude_failure(struct machine *machine, enum job_kind kind)
{
	struct brightness *brightness = &machine->brightness;
	int64_t later = clock_now() + SLOWEST_RETRY;

	machine->stats.bus_errors += kind == JOB_SHOW || kind == JOB_DARKEN;
	if (kind == JOB_LIGHT) {
		brightness->must_repeat = is_open(machine) && brightness->due == TIME_NEVER;
		if (brightness->must_repeat)
			brightness->due = later;
	} else if (kind == JOB_SHOW && machine->frame.has_planes &&
		   machine->job.result != -ENODEV) {
		give_up_planes(machine);
	} else {
		fail(machine, kind == JOB_OPEN ? DEVICE_CLOSED : DEVICE_FAILED);
	}
}

static void conclude(struct machine *machine, enum job_kind kind)
{
	if (machine->job.result < 0)
		conclude_failure(machine, kind);
	else if (kind == JOB_OPEN)
		opened(machine);
	else if (kind == JOB_CLOSE)
		machine->state = DEVICE_CLOSED;
	else if (kind == JOB_CHECK)
		note_backlight(machine);
	else if (kind == JOB_DARKEN)
		darkened(machine);
	else if (kind == JOB_SHOW)
		shown(machine);
}

static void update_status(struct machine *machine)
{
	struct backend_status *status = &machine->base.status;
	bool wants_light = machine->wanted == POWER_ON;

	status->wants_frame =
		is_open(machine) && wants_light && machine->swapchain.is_glass_unknown;
	if (status->phase == PHASE_ABSENT)
		status->phase = PHASE_STARTING;
	if (machine->is_absent) {
		status->phase = PHASE_ABSENT;
	} else if (machine->state == DEVICE_LIT) {
		if (brightness_has_arrived(machine) && wants_light)
			status->power = POWER_ON;
		if (brightness_has_arrived(machine) ||
		    machine->brightness.fade.end > machine->brightness.fade.start)
			status->phase = PHASE_AWAKE;
	} else if (machine->state == DEVICE_DARK && machine->dark_mode == machine->wanted) {
		status->power = machine->wanted;
		status->phase = PHASE_ASLEEP;
	} else if (status->phase != PHASE_ASLEEP) {
		status->phase = PHASE_STARTING;
	}
}

static void answer_request(struct machine *machine)
{
	struct backend_request *request = machine->request;

	machine->request = NULL;
	machine->listener->request_done(machine->listener_data, request);
}

static void answer_reinit(struct machine *machine)
{
	struct backend_request *request = machine->request;
	enum power_phase phase = machine->base.status.phase;

	if (!request || request->kind != REQUEST_REINIT || machine->wants_reset ||
	    machine->job.kind == JOB_DARKEN || machine->job.kind == JOB_OPEN ||
	    phase == PHASE_STARTING || machine->state == DEVICE_FOUND)
		return;
	request->result = phase == PHASE_ABSENT ? -ENODEV : 0;
	request->error = machine->base.status.problem;
	answer_request(machine);
}

static void advance_and_tell(struct machine *machine, const struct frame_result *frame)
{
	machine_advance(machine);
	update_status(machine);
	if (frame)
		machine->listener->frame_done(machine->listener_data, frame);
	else
		machine->listener->changed(machine->listener_data);
	answer_reinit(machine);
}

void machine_job_done(void *data)
{
	struct machine *machine = data;
	enum job_kind kind = machine->job.kind;
	struct frame_result frame;

	if (!atomic_exchange(&machine->is_job_done, false))
		return;
	frame = (struct frame_result){ machine->job.result == 0, machine->job.flip.time };
	machine->has_frame &= kind != JOB_SHOW;
	machine->job.kind = JOB_NONE;
	conclude(machine, kind);
	advance_and_tell(machine, kind == JOB_SHOW ? &frame : NULL);
	if (kind == JOB_SERVE)
		answer_request(machine);
}

void machine_timer_fired(void *data)
{
	advance_and_tell(data, NULL);
}

void machine_hear_kernel(void *data)
{
	struct machine *machine = data;

	if (!uevent_take(machine->uevent_fd, machine->hardware.device->subsystem))
		return;
	machine->wants_check = true;
	machine->retry_at = machine->retry_pause = 0;
	advance_and_tell(machine, NULL);
}
