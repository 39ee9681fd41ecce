#include "backends/dbi/stages.h"

#include "common/clock.h"

/* Nothing is begun this close to another panel's turn on the bus. */
#define ROOM_FOR_A_LOOK NS_PER_MS
#define ROOM_FOR_A_SEQUENCE (5 * NS_PER_MS)

int64_t stage_enter(struct dbi_device *device, enum stage stage)
{
	device->stage = stage;
	frames_accept(device, stage == STAGE_LIT || stage == STAGE_FIRST_FRAME,
		      stage == STAGE_FIRST_FRAME);
	return AT_ONCE;
}

int64_t stage_play(struct dbi_device *device, enum stage stage, enum sequencer_job job)
{
	sequencer_begin(&device->sequencer, job);
	return stage_enter(device, stage);
}

static void reach(struct dbi_device *device, enum power_mode mode)
{
	device->has_news |= mode != device->report.power;
	device->report.power = mode;
	dbi_device_set_phase(device, mode == POWER_ON ? PHASE_AWAKE : PHASE_ASLEEP);
}

/* Requests */

int64_t stage_serve_request(struct dbi_device *device, bool controller_is_awake)
{
	if (requests_waiting(device)->kind != REQUEST_REINIT)
		return requests_serve(device, controller_is_awake);
	device->health.failures = 0;
	device->retry_at = 0;
	if (device->stage == STAGE_ASLEEP || device->stage == STAGE_UNPOWERED) {
		device->needs_init = true;
		requests_answer(device, 0);
		return AT_ONCE;
	}
	device->is_reinitialising = true;
	device->spares_others = device->may_take_over = false;
	return device->stage == STAGE_DISCONNECTED ? AT_ONCE : recovery_restart(device, false);
}

bool stage_has_request(const struct dbi_device *device)
{
	return requests_waiting(device) && !device->is_reinitialising;
}

/* Lit */

int64_t stage_dim(struct dbi_device *device)
{
	brightness_fade(device, 0);
	return stage_enter(device, STAGE_DIM);
}

static int64_t between_frames(struct dbi_device *device)
{
	if (stage_has_request(device))
		return stage_serve_request(device, true);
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
	return device->desired.power == POWER_ON ? device->health.check_at : stage_dim(device);
}

static int64_t run_lit(struct dbi_device *device)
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

/* Going dark, and coming back */

static int64_t run_dim(struct dbi_device *device)
{
	int64_t due = brightness_step(device);

	return due == TIME_NEVER ? stage_play(device, STAGE_DISPLAY_OFF, JOB_OFF) : due;
}

static int64_t after_display_off(struct dbi_device *device)
{
	device->display_is_on = device->health.trusts_status = false;
	return stage_enter(device, STAGE_SCREEN_OFF);
}

static int64_t rest(struct dbi_device *device, bool controller_is_awake)
{
	reach(device, device->desired.power);
	recovery_end_reinit(device, 0);
	return stage_has_request(device) ? stage_serve_request(device, controller_is_awake)
					 : TIME_NEVER;
}

static int64_t run_screen_off(struct dbi_device *device)
{
	if (!shared_lines_use(&device->lines))
		return recovery_restart(device, false);
	if (device->desired.power == POWER_SCREEN_OFF)
		return rest(device, true);
	if (device->desired.power != POWER_ON)
		return stage_play(device, STAGE_SLEEP_IN, JOB_SLEEP);
	refresh_restart_sync(device);
	return stage_enter(device, STAGE_VERIFY);
}

static int64_t after_sleep_in(struct dbi_device *device)
{
	shared_lines_yield(&device->lines);
	return stage_enter(device, STAGE_ASLEEP);
}

static int64_t wake(struct dbi_device *device)
{
	if (device->needs_init || !shared_lines_use(&device->lines))
		return recovery_restart(device, false);
	/* Where a loss of power would go unseen, it is assumed. */
	if (device->config.check_period && !health_can_verify_wake(device))
		return recovery_restart(device, true);
	device->has_slept = true;
	return stage_play(device, STAGE_SLEEP_OUT, JOB_WAKE);
}

static int64_t run_asleep(struct dbi_device *device)
{
	const bool *has_pin = device->bus->info.has_pin;

	if (device->desired.power == POWER_OFF &&
	    (has_pin[DBI_PIN_SUPPLY] || has_pin[DBI_PIN_ENABLE]))
		return stage_play(device, STAGE_POWER_DOWN, JOB_POWER_DOWN);
	return device->desired.power >= POWER_SLEEP ? rest(device, false) : wake(device);
}

static int64_t after_power_down(struct dbi_device *device)
{
	return stage_enter(device, STAGE_UNPOWERED);
}

static int64_t run_unpowered(struct dbi_device *device)
{
	return device->desired.power >= POWER_SLEEP ? rest(device, false)
						    : recovery_restart(device, false);
}

static const struct {
	/* The sequencer's job must end before `run` is called. */
	bool plays;
	int64_t (*run)(struct dbi_device *device);
} stages[N_STAGES] = {
	[STAGE_DISCONNECTED] = { false, start_connect },
	[STAGE_PROBE] = { false, start_probe },
	[STAGE_AWAIT_RESET] = { false, start_await_reset },
	[STAGE_POWER_UP] = { true, start_init },
	[STAGE_INIT] = { true, start_set_up },
	[STAGE_VERIFY] = { false, start_verify },
	[STAGE_FIRST_FRAME] = { false, start_first_frame },
	[STAGE_DISPLAY_ON] = { true, start_light_up },
	[STAGE_LIT] = { false, run_lit },
	[STAGE_DIM] = { false, run_dim },
	[STAGE_DISPLAY_OFF] = { true, after_display_off },
	[STAGE_SCREEN_OFF] = { false, run_screen_off },
	[STAGE_SLEEP_IN] = { true, after_sleep_in },
	[STAGE_ASLEEP] = { false, run_asleep },
	[STAGE_SLEEP_OUT] = { true, start_set_up },
	[STAGE_POWER_DOWN] = { true, after_power_down },
	[STAGE_UNPOWERED] = { false, run_unpowered },
};

static int64_t run_stage(struct dbi_device *device)
{
	int64_t room = device->stage == STAGE_LIT ? ROOM_FOR_A_LOOK : ROOM_FOR_A_SEQUENCE;
	int result;

	if (frames_are_waiting(device) && device->stage != STAGE_LIT &&
	    device->stage != STAGE_FIRST_FRAME && !device->has_frame)
		frames_refuse(device);
	if (arbiter_free_until(&device->arbiter) - room < clock_now())
		return TIME_NEVER;
	result = stages[device->stage].plays ? sequencer_run(&device->sequencer) : 0;
	if (result)
		return result < 0 ? result : device->sequencer.due;
	return stages[device->stage].run(device);
}

int64_t stages_step(void *data)
{
	struct dbi_device *device = data;
	uint64_t frames = device->report.stats.frames;
	int64_t due = AT_ONCE;

	dbi_device_read_desired(device);
	if (!device->desired.may_start)
		return TIME_NEVER;
	/* After each update, the other panels on these wires get their turn. */
	while (due == AT_ONCE && device->report.stats.frames == frames) {
		due = run_stage(device);
		if (due < 0)
			due = recovery_lose_bus(device, (int)due);
	}
	dbi_device_publish(device);
	return due;
}
