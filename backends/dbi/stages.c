#include "backends/dbi/stages.h"

#include "common/clock.h"

/* Nothing is begun this close to another panel's turn on the bus. */
#define ROOM_FOR_A_LOOK NS_PER_MS
#define ROOM_FOR_A_SEQUENCE (5 * NS_PER_MS)

int64_t stage_enter(struct unit *unit, enum stage stage)
{
	unit->stage = stage;
	frames_accept(unit, stage == STAGE_LIT || stage == STAGE_FIRST_FRAME,
		      stage == STAGE_FIRST_FRAME);
	return AT_ONCE;
}

int64_t stage_play(struct unit *unit, enum stage stage, enum sequencer_job job)
{
	sequencer_begin(&unit->sequencer, job);
	return stage_enter(unit, stage);
}

static void reach(struct unit *unit, enum power_mode mode)
{
	unit->has_news |= mode != unit->report.power;
	unit->report.power = mode;
	unit_set_phase(unit, mode == POWER_ON ? PHASE_AWAKE : PHASE_ASLEEP);
}

/* Requests */

int64_t stage_serve_request(struct unit *unit, bool controller_is_awake)
{
	if (requests_waiting(unit)->kind != REQUEST_REINIT)
		return requests_serve(unit, controller_is_awake);
	unit->health.failures = 0;
	unit->retry_at = 0;
	if (unit->stage == STAGE_ASLEEP || unit->stage == STAGE_UNPOWERED) {
		unit->needs_init = true;
		requests_answer(unit, 0);
		return AT_ONCE;
	}
	unit->is_reinitialising = true;
	unit->spares_others = unit->may_take_over = false;
	return unit->stage == STAGE_DISCONNECTED ? AT_ONCE : setback_restart(unit, false);
}

bool stage_has_request(const struct unit *unit)
{
	return requests_waiting(unit) && !unit->is_reinitialising;
}

/* Lit */

int64_t stage_dim(struct unit *unit)
{
	light_fade(unit, 0);
	return stage_enter(unit, STAGE_DIM);
}

static int64_t between_frames(struct unit *unit)
{
	if (stage_has_request(unit))
		return stage_serve_request(unit, true);
	if (clock_now() >= unit->health.check_at) {
		int verdict = health_check(unit);

		if (verdict != VERDICT_WELL)
			return verdict < 0 ? verdict : setback_recover(unit, verdict);
	}
	if (frames_are_waiting(unit)) {
		frames_take(unit, true);
		if (!unit->must_send)
			frames_answer(unit, true);
		return AT_ONCE;
	}
	return unit->wishes.power == POWER_ON ? unit->health.check_at : stage_dim(unit);
}

static int64_t run_lit(struct unit *unit)
{
	int64_t light_due, due;

	if (!pins_use(&unit->pins))
		return setback_restart(unit, false);
	light_follow_wishes(unit);
	light_due = light_step(unit);
	if (light_due < 0)
		return light_due;
	if (light_due == TIME_NEVER)
		reach(unit, POWER_ON);
	due = unit->must_send ? frames_send(unit) : between_frames(unit);
	return MIN(due, light_due);
}

/* Going dark, and coming back */

static int64_t run_dim(struct unit *unit)
{
	int64_t due = light_step(unit);

	return due == TIME_NEVER ? stage_play(unit, STAGE_DISPLAY_OFF, JOB_OFF) : due;
}

static int64_t after_display_off(struct unit *unit)
{
	unit->display_is_on = unit->health.trusts_status = false;
	return stage_enter(unit, STAGE_SCREEN_OFF);
}

static int64_t rest(struct unit *unit, bool controller_is_awake)
{
	reach(unit, unit->wishes.power);
	setback_end_reinit(unit, 0);
	return stage_has_request(unit) ? stage_serve_request(unit, controller_is_awake)
				       : TIME_NEVER;
}

static int64_t run_screen_off(struct unit *unit)
{
	if (!pins_use(&unit->pins))
		return setback_restart(unit, false);
	if (unit->wishes.power == POWER_SCREEN_OFF)
		return rest(unit, true);
	if (unit->wishes.power != POWER_ON)
		return stage_play(unit, STAGE_SLEEP_IN, JOB_SLEEP);
	refresh_restart_sync(unit);
	return stage_enter(unit, STAGE_VERIFY);
}

static int64_t after_sleep_in(struct unit *unit)
{
	pins_yield(&unit->pins);
	return stage_enter(unit, STAGE_ASLEEP);
}

static int64_t wake(struct unit *unit)
{
	if (unit->needs_init || !pins_use(&unit->pins))
		return setback_restart(unit, false);
	/* Where a loss of power would go unseen, it is assumed. */
	if (unit->config.check_period && !health_can_verify_wake(unit))
		return setback_restart(unit, true);
	unit->has_slept = true;
	return stage_play(unit, STAGE_SLEEP_OUT, JOB_WAKE);
}

static int64_t run_asleep(struct unit *unit)
{
	const bool *has_pin = unit->bus->info.has_pin;

	if (unit->wishes.power == POWER_OFF && (has_pin[DBI_PIN_SUPPLY] || has_pin[DBI_PIN_ENABLE]))
		return stage_play(unit, STAGE_POWER_DOWN, JOB_POWER_DOWN);
	return unit->wishes.power >= POWER_SLEEP ? rest(unit, false) : wake(unit);
}

static int64_t after_power_down(struct unit *unit)
{
	return stage_enter(unit, STAGE_UNPOWERED);
}

static int64_t run_unpowered(struct unit *unit)
{
	return unit->wishes.power >= POWER_SLEEP ? rest(unit, false) : setback_restart(unit, false);
}

static const struct {
	/* The sequencer's job must end before `run` is called. */
	bool plays;
	int64_t (*run)(struct unit *unit);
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

static int64_t run_stage(struct unit *unit)
{
	int64_t room = unit->stage == STAGE_LIT ? ROOM_FOR_A_LOOK : ROOM_FOR_A_SEQUENCE;
	int result;

	if (frames_are_waiting(unit) && unit->stage != STAGE_LIT &&
	    unit->stage != STAGE_FIRST_FRAME && !unit->has_frame)
		frames_refuse(unit);
	if (wires_free_until(&unit->wires) - room < clock_now())
		return TIME_NEVER;
	result = stages[unit->stage].plays ? sequencer_run(&unit->sequencer) : 0;
	if (result)
		return result < 0 ? result : unit->sequencer.due;
	return stages[unit->stage].run(unit);
}

int64_t stages_step(void *data)
{
	struct unit *unit = data;
	uint64_t frames = unit->report.stats.frames;
	int64_t due = AT_ONCE;

	unit_read_wishes(unit);
	if (!unit->wishes.may_start)
		return TIME_NEVER;
	/* After each update, the other panels on these wires get their turn. */
	while (due == AT_ONCE && unit->report.stats.frames == frames) {
		due = run_stage(unit);
		if (due < 0)
			due = setback_lose_bus(unit, (int)due);
	}
	unit_publish(unit);
	return due;
}
