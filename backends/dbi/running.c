/* The stages of a panel that is lit, or dark because a client asked for that. */
#include "backends/dbi/stages.h"
#include "common/clock.h"

static void reach(struct dbi_device *device, enum power_mode mode)
{
	device->has_news |= mode != device->report.power;
	device->report.power = mode;
	dbi_device_set_phase(device, mode == POWER_ON ? PHASE_AWAKE : PHASE_ASLEEP);
}

/* Requests */

int64_t running_serve_request(struct dbi_device *device, bool controller_is_awake)
{
	if (requests_waiting(device)->kind != REQUEST_REINIT)
		return requests_serve(device, controller_is_awake);
	health_forget_failures(device);
	device->retry_at = 0;
	if (device->stage == STAGE_ASLEEP || device->stage == STAGE_UNPOWERED) {
		device->power.needs_init = true;
		requests_answer(device, 0);
		return AT_ONCE;
	}
	device->power.is_reinitialising = true;
	device->power.spares_others = device->power.may_take_over = false;
	return device->stage == STAGE_DISCONNECTED ? AT_ONCE : recovery_restart(device, false);
}

bool running_has_request(const struct dbi_device *device)
{
	return requests_waiting(device) && !device->power.is_reinitialising;
}

/* Lit */

int64_t running_start_dimming(struct dbi_device *device)
{
	brightness_fade(device, 0);
	return stage_go(device, STAGE_DIM);
}

static int64_t between_frames(struct dbi_device *device)
{
	int64_t due;

	advice_update(device);
	if (running_has_request(device))
		return running_serve_request(device, true);
	if (clock_now() >= device->health.check_at) {
		int verdict = health_check(device);

		if (verdict != VERDICT_WELL)
			return verdict < 0 ? verdict : recovery_recover(device, verdict);
	}
	if (frames_are_waiting(device)) {
		frames_take(device, true);
		if (!device->must_send)
			frames_answer(device, true);
		return AT_ONCE;
	}
	if (device->desired.power != POWER_ON)
		return running_start_dimming(device);
	due = frames_take_deferred(device);
	return MIN(due, device->health.check_at);
}

int64_t running_lit(struct dbi_device *device)
{
	int64_t brightness_due, due;

	if (!shared_lines_use(&device->lines))
		return recovery_restart(device, false);
	brightness_follow_desired(device);
	brightness_due = brightness_step(device);
	if (brightness_due < 0)
		return brightness_due;
	if (brightness_due == TIME_NEVER)
		reach(device, POWER_ON);
	due = device->must_send ? frames_send(device) : between_frames(device);
	return MIN(due, brightness_due);
}

/* Going dark, and waking */

int64_t running_dim(struct dbi_device *device)
{
	int64_t due = brightness_step(device);

	return due == TIME_NEVER ? stage_go(device, STAGE_DISPLAY_OFF) : due;
}

int64_t running_after_display_off(struct dbi_device *device)
{
	device->display_is_on = false;
	health_distrust_status(device);
	return stage_go(device, STAGE_SCREEN_OFF);
}

static int64_t rest(struct dbi_device *device, bool controller_is_awake)
{
	reach(device, device->desired.power);
	recovery_end_reinit(device, 0);
	return running_has_request(device) ? running_serve_request(device, controller_is_awake)
					   : TIME_NEVER;
}

/* A wake sends the whole picture. With the pointer at zero, an exit meanwhile needs no command. */
static int64_t begin_sleep(struct dbi_device *device)
{
	int result = device->update.scroll.bottom ? frames_reset_scroll(device) : 0;

	device->gram_is_known = false;
	return result < 0 ? result : stage_go(device, STAGE_SLEEP_IN);
}

int64_t running_screen_off(struct dbi_device *device)
{
	if (!shared_lines_use(&device->lines))
		return recovery_restart(device, false);
	if (device->desired.power == POWER_SCREEN_OFF)
		return rest(device, true);
	if (device->desired.power != POWER_ON)
		return begin_sleep(device);
	refresh_restart_sync(device);
	return stage_go(device, STAGE_VERIFY);
}

int64_t running_after_sleep_in(struct dbi_device *device)
{
	shared_lines_yield(&device->lines);
	return stage_go(device, STAGE_ASLEEP);
}

static int64_t wake(struct dbi_device *device)
{
	if (device->power.needs_init || !shared_lines_use(&device->lines))
		return recovery_restart(device, false);
	/* If a loss of power during sleep could not be detected, assume that there was one. */
	if (device->config.check_period && !health_can_verify_wake(device))
		return recovery_restart(device, true);
	device->power.has_slept = true;
	return stage_go(device, STAGE_SLEEP_OUT);
}

int64_t running_asleep(struct dbi_device *device)
{
	const bool *has_pin = device->bus->info.has_pin;

	if (device->desired.power == POWER_OFF &&
	    (has_pin[DBI_PIN_SUPPLY] || has_pin[DBI_PIN_ENABLE]))
		return stage_go(device, STAGE_POWER_DOWN);
	return device->desired.power >= POWER_SLEEP ? rest(device, false) : wake(device);
}

int64_t running_after_power_down(struct dbi_device *device)
{
	return stage_go(device, STAGE_UNPOWERED);
}

int64_t running_unpowered(struct dbi_device *device)
{
	return device->desired.power >= POWER_SLEEP ? rest(device, false)
						    : recovery_restart(device, false);
}
