/* What happens when a panel loses its state, stops answering, or its bus fails. */
#include <errno.h>
#include <string.h>

#include "backends/dbi/stages.h"
#include "common/clock.h"
#include "common/log.h"

#define FIRST_RETRY (200 * NS_PER_MS)
#define PROBE_PERIOD NS_PER_S
#define RECOVERIES_LOGGED 3

void setback_end_reinit(struct unit *unit, int result)
{
	if (unit->is_reinitialising)
		requests_answer(unit, result);
	unit->is_reinitialising = false;
}

static void go_dark(struct unit *unit)
{
	light_cut(unit);
	frames_refuse(unit);
	unit->display_is_on = unit->gram_is_known = unit->has_slept = false;
	unit->may_take_over = false;
}

int64_t setback_restart(struct unit *unit, bool spares_others)
{
	go_dark(unit);
	if (unit->report.phase != PHASE_ABSENT)
		unit_set_phase(unit, PHASE_STARTING);
	unit->spares_others = spares_others;
	return stage_enter(unit, STAGE_AWAIT_RESET);
}

int64_t setback_go_absent(struct unit *unit, const struct error *problem, int64_t wait)
{
	bool is_new = unit->report.phase != PHASE_ABSENT;
	bool differs = strcmp(problem->text, unit->report.problem.text) != 0;

	if (is_new)
		log_warning("%s: %s", unit->name, problem->text);
	else if (differs && !unit->is_connected)
		log_info("%s: %s", unit->name, problem->text);
	unit->has_news |= differs;
	unit->report.problem = *problem;
	if (unit->is_reinitialising)
		unit->wishes.request->error = *problem;
	setback_end_reinit(unit, -ENODEV);
	/* Until the device has been open once, a panel behind it may be lit and running. */
	if (unit->is_connected || !unit->may_take_over)
		go_dark(unit);
	unit_disconnect(unit);
	unit_set_phase(unit, PHASE_ABSENT);
	unit->spares_others = !wait;
	unit->retry_at = clock_now() + (wait ? wait : is_new ? FIRST_RETRY : PROBE_PERIOD);
	return stage_enter(unit, STAGE_DISCONNECTED);
}

int64_t setback_lose_bus(struct unit *unit, int failure)
{
	struct error problem;

	unit->report.stats.bus_errors++;
	error_format(&problem, "the bus failed: %s. Check the panel's wiring and its device.",
		     strerror(-failure));
	return setback_go_absent(unit, &problem, 0);
}

int64_t setback_lose_answer(struct unit *unit)
{
	struct error problem;

	error_format(&problem, "%s. Check its supply, its wiring and MISO%s.",
		     unit->is_identified ? "the panel no longer answers"
					 : "no panel answers with a known ID",
		     unit->is_identified ? "" : ", or name the panel with 'panel'");
	return setback_go_absent(unit, &problem, 0);
}

int64_t setback_recover(struct unit *unit, enum verdict verdict)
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
		return setback_restart(unit, true);
	if (wait < PROBE_PERIOD) {
		unit->retry_at = clock_now() + wait;
		return setback_restart(unit, false);
	}
	error_format(&problem,
		     "the panel keeps losing its state. Check its supply and reset line.");
	return setback_go_absent(unit, &problem, wait);
}
