/*
 * A panel's way from power-up to sleep and back. Each stage does what is due and
 * returns when to be called again, or a negative errno if the bus has failed.
 * A sequence always plays to its end, and the wishes are looked at in between,
 * so no amount of toggling can cut a wait short.
 */
#include <errno.h>
#include <string.h>

#include "backends/dbi/bus/trace.h"
#include "backends/dbi/unit.h"
#include "common/clock.h"
#include "common/log.h"

#define AT_ONCE 0
#define FIRST_RETRY (200 * NS_PER_MS)
#define PROBE_PERIOD NS_PER_S
#define RECOVERIES_LOGGED 3
/* Nothing is begun this close to another panel's turn on the bus. */
#define ROOM_FOR_A_LOOK NS_PER_MS
#define ROOM_FOR_A_SEQUENCE (5 * NS_PER_MS)

static int64_t enter(struct unit *unit, enum stage stage)
{
	unit->stage = stage;
	frames_accept(unit, stage == STAGE_LIT || stage == STAGE_FIRST_FRAME,
		      stage == STAGE_FIRST_FRAME);
	return AT_ONCE;
}

static int64_t play(struct unit *unit, enum stage stage, enum sequencer_job job)
{
	sequencer_begin(&unit->sequencer, job);
	return enter(unit, stage);
}

static void reach(struct unit *unit, enum power_mode mode)
{
	unit->has_news |= mode != unit->report.power;
	unit->report.power = mode;
	unit_set_phase(unit, mode == POWER_ON ? PHASE_AWAKE : PHASE_ASLEEP);
}

static void end_reinit(struct unit *unit, int result)
{
	if (unit->is_reinitialising)
		requests_answer(unit, result);
	unit->is_reinitialising = false;
}

/* Losing the panel */

static void go_dark(struct unit *unit)
{
	light_cut(unit);
	frames_refuse(unit);
	unit->display_is_on = unit->gram_is_known = unit->has_slept = false;
	unit->may_take_over = false;
}

static int64_t restart(struct unit *unit, bool spares_others)
{
	go_dark(unit);
	if (unit->report.phase != PHASE_ABSENT)
		unit_set_phase(unit, PHASE_STARTING);
	unit->spares_others = spares_others;
	return enter(unit, STAGE_AWAIT_RESET);
}

static int64_t go_absent(struct unit *unit, const struct error *problem, int64_t wait)
{
	bool is_new = unit->report.phase != PHASE_ABSENT;

	if (is_new)
		log_warning("%s: %s", unit->name, problem->text);
	unit->has_news |= strcmp(problem->text, unit->report.problem.text) != 0;
	unit->report.problem = *problem;
	if (unit->is_reinitialising)
		unit->wishes.request->error = *problem;
	end_reinit(unit, -ENODEV);
	/* Until the device has been open once, a panel behind it may be lit and running. */
	if (unit->is_connected || !unit->may_take_over)
		go_dark(unit);
	unit_disconnect(unit);
	unit_set_phase(unit, PHASE_ABSENT);
	unit->spares_others = !wait;
	unit->retry_at = clock_now() + (wait ? wait : is_new ? FIRST_RETRY : PROBE_PERIOD);
	return enter(unit, STAGE_DISCONNECTED);
}

static int64_t lose_bus(struct unit *unit, int failure)
{
	struct error problem;

	unit->report.stats.bus_errors++;
	error_format(&problem, "the bus failed: %s. Check the panel's wiring and its device.",
		     strerror(-failure));
	return go_absent(unit, &problem, 0);
}

static int64_t lose_answer(struct unit *unit)
{
	struct error problem;

	error_format(&problem, "%s. Check its supply, its wiring and MISO%s.",
		     unit->is_identified ? "the panel no longer answers"
					 : "no panel answers with a known ID",
		     unit->is_identified ? "" : ", or name the panel with 'panel'");
	return go_absent(unit, &problem, 0);
}

static int64_t recover(struct unit *unit, enum verdict verdict)
{
	int64_t wait = health_back_off(unit);
	struct error problem;

	unit->report.stats.recoveries++;
	if (unit->health.failures <= RECOVERIES_LOGGED)
		log_warning("%s: %s; initialising it again", unit->name,
			    verdict == VERDICT_RESET  ? "the panel has lost its state"
			    : verdict == VERDICT_MUTE ? "the panel has stopped answering"
						      : "the panel's TE has fallen silent");
	/* That verdict has sat out its back-off with the picture lit. */
	if (verdict == VERDICT_TE_STILL_LOST)
		return restart(unit, true);
	if (wait < PROBE_PERIOD) {
		unit->retry_at = clock_now() + wait;
		return restart(unit, false);
	}
	error_format(&problem,
		     "the panel keeps losing its state. Check its supply and reset line.");
	return go_absent(unit, &problem, wait);
}

/* Requests */

static int64_t serve_request(struct unit *unit, bool controller_is_awake)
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
	return unit->stage == STAGE_DISCONNECTED ? AT_ONCE : restart(unit, false);
}

static bool has_request(const struct unit *unit)
{
	return requests_waiting(unit) && !unit->is_reinitialising;
}

/* Starting */

static int64_t run_disconnected(struct unit *unit)
{
	struct error problem;

	if (has_request(unit))
		return serve_request(unit, false);
	if (clock_now() < unit->retry_at)
		return unit->retry_at;
	if (unit_connect(unit, unit->panel, &problem) < 0)
		return go_absent(unit, &problem, 0);
	pins_attach(&unit->pins);
	unit_adopt(unit, unit->panel);
	unit->is_identified = !unit->config.reads_id;
	enter(unit, STAGE_PROBE);
	/* Others on these wires connect before anyone pulses a reset that they may share. */
	return clock_now();
}

static int identify(struct unit *unit)
{
	int result = 0;

	for (size_t i = 0; i < unit->config.n_candidates && !unit->is_identified; i++) {
		const struct panel *candidate = unit->config.candidates[i];

		/* A candidate may need wires that are not configured. */
		if (unit_connect(unit, candidate, NULL) < 0)
			continue;
		result = health_is_panel(unit, candidate);
		if (result <= 0)
			continue;
		log_debug("%s: found panel %s", unit->name, candidate->name);
		trace_describe(unit->trace, candidate);
		unit_adopt(unit, candidate);
		unit->is_identified = true;
	}
	if (unit->is_identified)
		return 0;
	return result < 0 ? result : unit_connect(unit, unit->panel, NULL);
}

/* All that the init sequence does not set, or that a wake may have lost. */
static int64_t set_up(struct unit *unit)
{
	struct dialect_commands commands;
	int result;

	dialect_setup(unit->panel, unit->report.format, &commands);
	result = unit->has_slept ? 0 : sequencer_send_all(&unit->sequencer, &commands);
	if (result == 0)
		result = refresh_restore(unit);
	if (result == 0)
		result = light_restore(unit);
	if (result == 0)
		result = requests_restore(unit);
	refresh_restart_sync(unit);
	unit->update.window = (struct rect){ 0 };
	unit->gram_is_known = false;
	return result < 0 ? result : enter(unit, STAGE_VERIFY);
}

static int64_t take_over(struct unit *unit)
{
	int result = pins_set(&unit->pins, DBI_PIN_SUPPLY, true);

	if (result == 0)
		result = pins_set(&unit->pins, DBI_PIN_ENABLE, true);
	log_debug("%s: taking over a running panel", unit->name);
	sequencer_assume_awake(&unit->sequencer);
	unit->may_take_over = false;
	unit->display_is_on = true;
	return result < 0 ? result : set_up(unit);
}

/* Signals into a panel without supply would feed it through its protection diodes. */
static bool is_supplied(const struct unit *unit, enum dbi_pin pin)
{
	struct dbi_bus *bus = unit->bus;

	if (!bus->info.has_pin[pin])
		return true;
	return bus->ops->is_pin_active ? bus->ops->is_pin_active(bus, pin)
				       : unit->config.take_over == TAKE_OVER_YES;
}

static int64_t run_probe(struct unit *unit)
{
	int result;

	if (!unit->may_take_over || !is_supplied(unit, DBI_PIN_SUPPLY) ||
	    !is_supplied(unit, DBI_PIN_ENABLE) || !pins_use(&unit->pins))
		return restart(unit, unit->spares_others);
	result = identify(unit);
	if (result == 0 && unit->is_identified)
		result = unit->config.take_over == TAKE_OVER_YES ? 1 : health_is_running(unit);
	/* A panel that is held in reset may well fail a read. */
	if (result > 0 || !unit->is_connected)
		return result > 0 ? take_over(unit) : result;
	return restart(unit, unit->spares_others);
}

static int64_t run_await_reset(struct unit *unit)
{
	enum reset_turn turn;

	if (clock_now() < unit->retry_at) {
		pins_yield(&unit->pins);
		return unit->retry_at;
	}
	turn = pins_ask_reset(&unit->pins, unit->spares_others);
	if (turn == RESET_WAIT)
		return TIME_NEVER;
	unit->needs_init = false;
	health_note_reset(unit);
	return play(unit, STAGE_POWER_UP, turn == RESET_PULSE ? JOB_POWER_UP : JOB_POWER_UP_SOFTLY);
}

static int64_t after_power_up(struct unit *unit)
{
	int result = identify(unit);

	pins_end_reset(&unit->pins);
	if (result < 0)
		return result;
	return unit->is_identified ? play(unit, STAGE_INIT, JOB_INIT) : lose_answer(unit);
}

static int64_t run_verify(struct unit *unit)
{
	int result = sync_update(&unit->sync);

	if (result < 0 || unit->sync.settles_at)
		return result < 0 ? result : unit->sync.settles_at;
	refresh_observe(unit);
	result = health_verify(unit);
	if (result < 0)
		return result;
	if (result == VERDICT_PENDING)
		return clock_now() + (int64_t)unit->sync.scan.period;
	if (result == VERDICT_MUTE)
		return lose_answer(unit);
	if (result != VERDICT_WELL)
		return recover(unit, result);
	if (unit->report.phase == PHASE_ABSENT) {
		log_info("%s: panel %s answers", unit->name, unit->panel->name);
		unit->report.problem.text[0] = '\0';
		unit_set_phase(unit, PHASE_STARTING);
	}
	unit->has_slept = false;
	return enter(unit, STAGE_FIRST_FRAME);
}

static int64_t light_up(struct unit *unit)
{
	int64_t result;

	/* Some panels answer otherwise once they are on, so trust is earned anew. */
	unit->health.trusts_status = false;
	unit->display_is_on = true;
	result = health_check(unit);
	if (result != VERDICT_WELL)
		return result < 0 ? result : recover(unit, result);
	light_fade(unit, unit->wishes.level);
	result = light_step(unit);
	if (result < 0)
		return result;
	frames_answer(unit, true);
	unit_set_phase(unit, PHASE_AWAKE);
	end_reinit(unit, 0);
	return enter(unit, STAGE_LIT);
}

static int64_t after_first_frame(struct unit *unit)
{
	int result;

	unit->must_send = !unit->display_is_on && refresh_wants_second_try(unit);
	if (unit->must_send)
		return AT_ONCE;
	result = refresh_settle(unit);
	if (result < 0)
		return result;
	return unit->display_is_on ? light_up(unit) : play(unit, STAGE_DISPLAY_ON, JOB_ON);
}

static int64_t dim(struct unit *unit)
{
	light_fade(unit, 0);
	return enter(unit, STAGE_DIM);
}

static int64_t run_first_frame(struct unit *unit)
{
	if (!pins_use(&unit->pins))
		return restart(unit, false);
	if (unit->has_frame) {
		frames_accept(unit, false, false);
		return unit->must_send ? frames_send(unit) : after_first_frame(unit);
	}
	if (has_request(unit))
		return serve_request(unit, true);
	if (unit->wishes.power != POWER_ON)
		return unit->display_is_on ? dim(unit) : enter(unit, STAGE_SCREEN_OFF);
	if (!frames_are_waiting(unit))
		return TIME_NEVER;
	frames_take(unit, false);
	return AT_ONCE;
}

/* Lit */

static int64_t between_frames(struct unit *unit)
{
	if (has_request(unit))
		return serve_request(unit, true);
	if (clock_now() >= unit->health.check_at) {
		int verdict = health_check(unit);

		if (verdict != VERDICT_WELL)
			return verdict < 0 ? verdict : recover(unit, verdict);
	}
	if (frames_are_waiting(unit)) {
		frames_take(unit, true);
		if (!unit->must_send)
			frames_answer(unit, true);
		return AT_ONCE;
	}
	return unit->wishes.power == POWER_ON ? unit->health.check_at : dim(unit);
}

static int64_t run_lit(struct unit *unit)
{
	int64_t light_due, due;

	if (!pins_use(&unit->pins))
		return restart(unit, false);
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

	return due == TIME_NEVER ? play(unit, STAGE_DISPLAY_OFF, JOB_OFF) : due;
}

static int64_t after_display_off(struct unit *unit)
{
	unit->display_is_on = unit->health.trusts_status = false;
	return enter(unit, STAGE_SCREEN_OFF);
}

static int64_t rest(struct unit *unit, bool controller_is_awake)
{
	reach(unit, unit->wishes.power);
	end_reinit(unit, 0);
	return has_request(unit) ? serve_request(unit, controller_is_awake) : TIME_NEVER;
}

static int64_t run_screen_off(struct unit *unit)
{
	if (!pins_use(&unit->pins))
		return restart(unit, false);
	if (unit->wishes.power == POWER_SCREEN_OFF)
		return rest(unit, true);
	if (unit->wishes.power != POWER_ON)
		return play(unit, STAGE_SLEEP_IN, JOB_SLEEP);
	refresh_restart_sync(unit);
	return enter(unit, STAGE_VERIFY);
}

static int64_t after_sleep_in(struct unit *unit)
{
	pins_yield(&unit->pins);
	return enter(unit, STAGE_ASLEEP);
}

static int64_t wake(struct unit *unit)
{
	if (unit->needs_init || !pins_use(&unit->pins))
		return restart(unit, false);
	/* Where a loss of power would go unseen, it is assumed. */
	if (unit->config.check_period && !health_can_verify_wake(unit))
		return restart(unit, true);
	unit->has_slept = true;
	return play(unit, STAGE_SLEEP_OUT, JOB_WAKE);
}

static int64_t run_asleep(struct unit *unit)
{
	const bool *has_pin = unit->bus->info.has_pin;

	if (unit->wishes.power == POWER_OFF && (has_pin[DBI_PIN_SUPPLY] || has_pin[DBI_PIN_ENABLE]))
		return play(unit, STAGE_POWER_DOWN, JOB_POWER_DOWN);
	return unit->wishes.power >= POWER_SLEEP ? rest(unit, false) : wake(unit);
}

static int64_t after_power_down(struct unit *unit)
{
	return enter(unit, STAGE_UNPOWERED);
}

static int64_t run_unpowered(struct unit *unit)
{
	return unit->wishes.power >= POWER_SLEEP ? rest(unit, false) : restart(unit, false);
}

static const struct {
	/* The sequencer's job must end before `run` is called. */
	bool plays;
	int64_t (*run)(struct unit *unit);
} stages[N_STAGES] = {
	[STAGE_DISCONNECTED] = { false, run_disconnected },
	[STAGE_PROBE] = { false, run_probe },
	[STAGE_AWAIT_RESET] = { false, run_await_reset },
	[STAGE_POWER_UP] = { true, after_power_up },
	[STAGE_INIT] = { true, set_up },
	[STAGE_VERIFY] = { false, run_verify },
	[STAGE_FIRST_FRAME] = { false, run_first_frame },
	[STAGE_DISPLAY_ON] = { true, light_up },
	[STAGE_LIT] = { false, run_lit },
	[STAGE_DIM] = { false, run_dim },
	[STAGE_DISPLAY_OFF] = { true, after_display_off },
	[STAGE_SCREEN_OFF] = { false, run_screen_off },
	[STAGE_SLEEP_IN] = { true, after_sleep_in },
	[STAGE_ASLEEP] = { false, run_asleep },
	[STAGE_SLEEP_OUT] = { true, set_up },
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
			due = lose_bus(unit, (int)due);
	}
	unit_publish(unit);
	return due;
}
