/* The stages from a closed device to a lit picture. */
#include "backends/dbi/bus/trace.h"
#include "backends/dbi/stages.h"
#include "common/clock.h"
#include "common/log.h"

int64_t start_connect(struct unit *unit)
{
	struct error problem;

	if (stage_has_request(unit))
		return stage_serve_request(unit, false);
	if (unit->wishes.power != POWER_ON)
		light_cut(unit);
	if (clock_now() < unit->retry_at)
		return unit->retry_at;
	if (unit_connect(unit, unit->panel, &problem) < 0)
		return setback_go_absent(unit, &problem, 0);
	pins_attach(&unit->pins);
	unit_adopt(unit, unit->panel);
	unit->is_identified = !unit->config.reads_id;
	stage_enter(unit, STAGE_PROBE);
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
int64_t start_set_up(struct unit *unit)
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
	return result < 0 ? result : stage_enter(unit, STAGE_VERIFY);
}

static int64_t take_over(struct unit *unit)
{
	int result = pins_set(&unit->pins, DBI_PIN_SUPPLY, true);

	if (result == 0)
		result = pins_set(&unit->pins, DBI_PIN_ENABLE, true);
	log_debug("%s: taking over a running panel", unit->name);
	sequencer_assume_awake(&unit->sequencer);
	/* Whoever started it may have left any rate, so one that is known must be sent. */
	unit->refresh.rate = panel_nearest_rate(unit->panel, unit->panel->refresh.hz);
	unit->may_take_over = false;
	unit->display_is_on = true;
	return result < 0 ? result : start_set_up(unit);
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

int64_t start_probe(struct unit *unit)
{
	int result;

	if (!unit->may_take_over || !is_supplied(unit, DBI_PIN_SUPPLY) ||
	    !is_supplied(unit, DBI_PIN_ENABLE) || !pins_use(&unit->pins))
		return setback_restart(unit, unit->spares_others);
	result = identify(unit);
	if (result == 0 && unit->is_identified)
		result = unit->config.take_over == TAKE_OVER_YES ? 1 : health_is_running(unit);
	/* A panel that is held in reset may well fail a read. */
	if (result > 0 || !unit->is_connected)
		return result > 0 ? take_over(unit) : result;
	return setback_restart(unit, unit->spares_others);
}

int64_t start_await_reset(struct unit *unit)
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
	return stage_play(unit, STAGE_POWER_UP,
			  turn == RESET_PULSE ? JOB_POWER_UP : JOB_POWER_UP_SOFTLY);
}

int64_t start_init(struct unit *unit)
{
	int result = identify(unit);

	pins_end_reset(&unit->pins);
	if (result < 0)
		return result;
	return unit->is_identified ? stage_play(unit, STAGE_INIT, JOB_INIT)
				   : setback_lose_answer(unit);
}

int64_t start_verify(struct unit *unit)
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
		return setback_lose_answer(unit);
	if (result != VERDICT_WELL)
		return setback_recover(unit, result);
	if (unit->report.phase == PHASE_ABSENT) {
		log_info("%s: panel %s answers", unit->name, unit->panel->name);
		unit->report.problem.text[0] = '\0';
		unit_set_phase(unit, PHASE_STARTING);
	}
	unit->has_slept = false;
	return stage_enter(unit, STAGE_FIRST_FRAME);
}

int64_t start_light_up(struct unit *unit)
{
	int64_t result;

	/* Some panels answer otherwise once they are on, so trust is earned anew. */
	unit->health.trusts_status = false;
	unit->display_is_on = true;
	result = health_check(unit);
	if (result != VERDICT_WELL)
		return result < 0 ? result : setback_recover(unit, result);
	light_fade(unit, unit->wishes.level);
	result = light_step(unit);
	if (result < 0)
		return result;
	frames_answer(unit, true);
	unit_set_phase(unit, PHASE_AWAKE);
	setback_end_reinit(unit, 0);
	return stage_enter(unit, STAGE_LIT);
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
	return unit->display_is_on ? start_light_up(unit)
				   : stage_play(unit, STAGE_DISPLAY_ON, JOB_ON);
}

int64_t start_first_frame(struct unit *unit)
{
	if (!pins_use(&unit->pins))
		return setback_restart(unit, false);
	if (unit->has_frame) {
		frames_accept(unit, false, false);
		return unit->must_send ? frames_send(unit) : after_first_frame(unit);
	}
	if (stage_has_request(unit))
		return stage_serve_request(unit, true);
	if (unit->wishes.power != POWER_ON)
		return unit->display_is_on ? stage_dim(unit) : stage_enter(unit, STAGE_SCREEN_OFF);
	if (!frames_are_waiting(unit))
		return TIME_NEVER;
	frames_take(unit, false);
	return AT_ONCE;
}
