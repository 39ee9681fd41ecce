/* Runs one blocking job of a scanout backend on its worker thread. */
#include "backends/scanout/job.h"

#include "common/clock.h"

static void look_for_backlight(struct hardware *hardware)
{
	const struct scanout_device *device = hardware->device;

	if (!hardware->has_backlight)
		hardware->has_backlight = backlight_discover(
			hardware->backlight, device->sysfs_folder, device->is_built_in);
}

static void close_all(struct hardware *hardware)
{
	hardware->device->ops->close(hardware->device);
	control_disconnect(&hardware->control);
}

static int open_all(struct hardware *hardware, struct error *error)
{
	struct scanout_device *device = hardware->device;
	int result = device->ops->open(device, error);

	if (result == 0)
		result = control_connect(&hardware->control, device->was_lit, error);
	if (result < 0) {
		close_all(hardware);
		return result;
	}
	/* A class device that was found may have come back under another name. */
	hardware->has_backlight &= backlight_kind(hardware->backlight) != BACKLIGHT_AUTO;
	look_for_backlight(hardware);
	return 0;
}

static int light(struct hardware *hardware, uint8_t level)
{
	struct backlight *backlight = hardware->backlight;
	int dimmed = 0, switched;

	if (backlight_kind(backlight) == BACKLIGHT_PANEL)
		dimmed = control_set_brightness(&hardware->control,
						backlight_scale(backlight, level, BACKLIGHT_FULL));
	switched = backlight_write(backlight, level);
	return MIN(dimmed, switched);
}

/* Off before a reset and again after it, because reset and [init] set the panel's own level. */
static int prepare_panel(struct hardware *hardware, struct error *error)
{
	bool resets = control_needs_reset(&hardware->control);
	int result;

	if (resets)
		light(hardware, 0);
	result = control_raise(&hardware->control, CONTROL_AWAKE, error);
	if (resets && result == 0)
		light(hardware, 0);
	return result;
}

/* The order of the kernel's panel drivers: prepare, start the video signal, enable. */
static int show(struct job *job, struct hardware *hardware)
{
	struct scanout_device *device = hardware->device;
	int result;

	clock_sleep_until(job->not_before);
	if (!job->frame) {
		job->flip.time = job->not_before;
		return 0;
	}
	result = prepare_panel(hardware, &job->error);
	if (result == 0)
		result = device->ops->show(device, job->frame, &job->flip, &job->error);
	return result < 0 ? result : control_raise(&hardware->control, CONTROL_ON, &job->error);
}

static int darken(struct hardware *hardware, enum power_mode mode, struct error *error)
{
	struct control *control = &hardware->control;
	int result;

	light(hardware, 0);
	result = control_lower(control, mode == POWER_SCREEN_OFF ? CONTROL_AWAKE : CONTROL_ASLEEP,
			       error);
	if (result == 0)
		result = hardware->device->ops->darken(hardware->device, mode, error);
	return result == 0 && mode == POWER_OFF ? control_power_down(control, error) : result;
}

static int run(struct job *job, struct hardware *hardware)
{
	struct scanout_device *device = hardware->device;

	switch (job->kind) {
	case JOB_OPEN:
		return open_all(hardware, &job->error);
	case JOB_CLOSE:
		close_all(hardware);
		return 0;
	case JOB_CHECK:
		look_for_backlight(hardware);
		return device->ops->check(device, &job->error);
	case JOB_TIDY:
		device->ops->tidy(device);
		return 0;
	case JOB_DARKEN:
		return darken(hardware, job->mode, &job->error);
	case JOB_SHOW:
		return show(job, hardware);
	case JOB_LIGHT:
		return light(hardware, job->level);
	default:
		control_serve(&hardware->control, job->request);
		return 0;
	}
}

void job_run(struct job *job, struct hardware *hardware)
{
	job->result = run(job, hardware);
}
