/* Chooses the panel's refresh rate. */
#include <math.h>

#include "backends/dbi/unit.h"
#include "common/clock.h"
#include "common/log.h"

/* What a scan fit typically doubts, and the room that a rate must leave beyond the guard band. */
#define USUAL_DOUBT (150.0 * NS_PER_US)
#define LEAST_MARGIN (900.0 * NS_PER_US)
/* Differences below this are noise. */
#define WORTHWHILE 1.02
#define REPORTED_CHANGE 0.002

static double nominal_hz(const struct unit *unit)
{
	return unit->refresh.rate ? unit->refresh.rate->hz : unit->panel->refresh.hz;
}

static double frames_at(const struct unit *unit, double hz)
{
	double period = unit->refresh.slowness * NS_PER_S / hz;
	struct schedule_rules rules = update_rules(&unit->update, period, USUAL_DOUBT);
	struct rect whole = image_rect(&unit->update.shadow);
	double ample = schedule_frame_rate(whole, &rules, LEAST_MARGIN);

	/* A rate that barely works beats only those that do not work. */
	return ample > 0 ? ample : schedule_frame_rate(whole, &rules, 0) / 1000 / hz;
}

static const struct panel_rate *best_rate(const struct unit *unit)
{
	const struct panel_refresh *refresh = &unit->panel->refresh;
	const struct panel_rate *best = unit->refresh.rate;
	double most = frames_at(unit, nominal_hz(unit)) * WORTHWHILE;

	for (size_t i = 0; i < refresh->n_rates; i++) {
		const struct panel_rate *rate = &refresh->rates[i];
		double frames = rate->hz >= refresh->flicker_floor ? frames_at(unit, rate->hz) : 0;

		if (frames > most) {
			most = frames;
			best = rate;
		}
	}
	return best;
}

static void report_hz(struct unit *unit, double hz)
{
	if (fabs(hz - unit->report.refresh_hz) > REPORTED_CHANGE * hz) {
		unit->report.refresh_hz = hz;
		unit->has_news = true;
	}
}

void refresh_observe(struct unit *unit)
{
	if (unit->sync.source == SYNC_NONE || unit->sync.settles_at)
		return;
	unit->refresh.slowness = unit->sync.scan.period * nominal_hz(unit) / NS_PER_S;
	report_hz(unit, NS_PER_S / unit->sync.scan.period);
}

void refresh_restart_sync(struct unit *unit)
{
	double period = unit->refresh.slowness * NS_PER_S / nominal_hz(unit);

	sync_restart(&unit->sync, unit->panel, period, clock_now());
	report_hz(unit, NS_PER_S / period);
}

static int send_rate(struct unit *unit)
{
	struct dialect_commands commands = { 0 };

	if (unit->refresh.rate)
		dialect_rate(unit->panel, unit->refresh.rate, &commands);
	return sequencer_send_all(&unit->sequencer, &commands);
}

int refresh_restore(struct unit *unit)
{
	struct refresh *refresh = &unit->refresh;
	bool expects_te = unit->bus->info.has_te && unit->panel->has_te &&
			  (unit->config.sync == SYNC_AUTO || unit->config.sync == SYNC_TE);

	if (unit->config.refresh_hz > 0) {
		refresh->rate = panel_nearest_rate(unit->panel, unit->config.refresh_hz);
		refresh->is_final = true;
	} else if (!refresh->is_final && expects_te) {
		refresh->rate = best_rate(unit);
	}
	return send_rate(unit);
}

static bool is_open(const struct unit *unit)
{
	return !unit->refresh.is_final && unit->panel->refresh.n_rates &&
	       unit->sync.source != SYNC_NONE;
}

bool refresh_wants_second_try(const struct unit *unit)
{
	struct cost_meter guess;

	cost_guess(&guess, &unit->bus->info);
	return is_open(unit) && unit->update.meter.bytes.count == 1 &&
	       unit->update.meter.cost.byte > guess.cost.byte * WORTHWHILE;
}

int refresh_settle(struct unit *unit)
{
	const struct panel_rate *before = unit->refresh.rate;
	int result;

	if (!is_open(unit))
		return 0;
	unit->refresh.rate = best_rate(unit);
	unit->refresh.is_final = true;
	log_debug("%s: refreshing at %.1f Hz", unit->name, nominal_hz(unit));
	if (unit->refresh.rate == before)
		return 0;
	result = send_rate(unit);
	if (result == 0)
		result = requests_restore(unit);
	refresh_restart_sync(unit);
	return result;
}
