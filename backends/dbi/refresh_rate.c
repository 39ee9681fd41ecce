/* Chooses the panel's refresh rate for `refresh=auto`, and reports the rate in use. */
#include <math.h>

#include "backends/dbi/device.h"
#include "common/clock.h"
#include "common/log.h"

/* How far a scan that is followed by reads may be from where it is thought to be. */
#define SCANLINE_DOUBT (450.0 * NS_PER_US)
/* A higher rate is preferred if it gives this share of the best rate's whole frames. */
#define NEARLY_BEST 0.95
/* Pacing cannot do better than the oscillator's error, so this chance of a tear is good enough. */
#define GOOD_PACING 0.02
#define SAME_PACING 0.005
/* A lower rate that still tears more of the whole frames than this is not worth its flicker. */
#define USELESS_PACING 0.75
/* A first frame that is slower than expected by this factor may have been interrupted. */
#define SUSPECT_SLOWNESS 1.02
/* A rate that was lowered for a slower bus stays at least this long. */
#define LOWERED_TIME (60 * NS_PER_S)
/* What a whole frame needs more if it also returns the scroll offset to 0. */
#define UNSCROLL_ROOM (1.5 * NS_PER_MS)
#define REPORTED_CHANGE 0.002

static double nominal_hz(const struct dbi_device *device)
{
	return device->refresh.rate ? device->refresh.rate->hz : device->panel->refresh.hz;
}

static double period_at(const struct dbi_device *device, double hz)
{
	return device->refresh.slowness * NS_PER_S / hz;
}

/* How many whole frames fit in a second without a tear. */
static double frames_at(const struct dbi_device *device, double hz, bool keeps_guard)
{
	const struct update *update = &device->update;
	double period = period_at(device, hz);
	double doubt = device->sync.source == SYNC_SCANLINE
			       ? SCANLINE_DOUBT
			       : scan_settled_doubt(&device->sync.scan, period);
	struct schedule_rules rules = update_rules(update, period, doubt);
	struct rect whole = image_rect(&update->shadow);

	/* While the controller scrolls, a whole frame takes one more window at each seam. */
	for (int32_t y = 0; (y = scroll_next_seam(update->scroll, y)) < whole.height;)
		rules.cost.opening += rules.cost.command + update->meter.cost.opening;
	if (update_scroll_is_stuck(update))
		rules.cost.opening += UNSCROLL_ROOM;
	if (!keeps_guard)
		rules.guard = 0;
	return schedule_frame_rate(whole, &rules, rules.cost.lateness);
}

/* The rates at or above the flicker floor come first in the list. */
static size_t count_steady_rates(const struct panel_refresh *refresh)
{
	size_t count = 0;

	while (count < refresh->n_rates && refresh->rates[count].hz >= refresh->flicker_floor)
		count++;
	return count;
}

/* NULL if no rate lets whole frames go without a tear. */
static const struct panel_rate *best_synced_rate(const struct dbi_device *device)
{
	const struct panel_refresh *refresh = &device->panel->refresh;
	const struct panel_rate *usual = panel_nearest_rate(device->panel, refresh->hz);
	size_t count = count_steady_rates(refresh);
	double frames[PANEL_MAX_RATES], most = 0;
	const struct panel_rate *best = NULL;

	for (size_t i = 0; i < count; i++) {
		frames[i] = frames_at(device, refresh->rates[i].hz, true);
		most = MAX(most, frames[i]);
	}
	if (most == 0)
		return count && frames_at(device, refresh->rates[count - 1].hz, false) > 0
			       ? &refresh->rates[count - 1]
			       : NULL;
	/* A rate above the usual one costs power and contrast, so it must gain whole frames. */
	for (size_t i = 0; i < count; i++)
		if (frames[i] >= NEARLY_BEST * most &&
		    (!best || (best->hz > usual->hz && refresh->rates[i].hz <= usual->hz)))
			best = &refresh->rates[i];
	return best;
}

/* The share of whole frames that tear when they are paced. */
static double tear_chance_at(const struct dbi_device *device, double hz)
{
	const struct update *update = &device->update;
	struct schedule_rules rules = update_rules(update, period_at(device, hz), 0);
	struct plan plan = { 1, { image_rect(&update->shadow) }, update->align_x, update->align_y };
	struct schedule schedule;

	schedule_pace(&schedule, &plan, &rules);
	return MIN(1 - schedule.margin / rules.period, 1);
}

/* Pacing can slow a fast bus down, so no rate above the usual one is needed. NULL if none helps. */
static const struct panel_rate *best_paced_rate(const struct dbi_device *device)
{
	const struct panel_refresh *refresh = &device->panel->refresh;
	const struct panel_rate *rate = panel_nearest_rate(device->panel, refresh->hz),
				*best = NULL;
	const struct panel_rate *end = refresh->rates + count_steady_rates(refresh);
	double least = USELESS_PACING;

	for (; rate < end && least > GOOD_PACING; rate++) {
		double chance = tear_chance_at(device, rate->hz);

		if (chance < least - SAME_PACING) {
			least = chance;
			best = rate;
		}
	}
	return best;
}

/* The rate in use if no other is better. */
static const struct panel_rate *best_rate(const struct dbi_device *device)
{
	const struct panel_rate *best = device->update.timing == TIMING_SYNCED
						? best_synced_rate(device)
						: best_paced_rate(device);

	return best && best->hz != nominal_hz(device) ? best : device->refresh.rate;
}

static void report_hz(struct dbi_device *device, double hz)
{
	if (fabs(hz - device->report.refresh_hz) > REPORTED_CHANGE * hz) {
		device->report.refresh_hz = hz;
		device->has_news = true;
	}
}

void refresh_observe(struct dbi_device *device)
{
	if (device->sync.source == SYNC_NONE || device->sync.settles_at)
		return;
	device->refresh.slowness = device->sync.scan.period * nominal_hz(device) / NS_PER_S;
	report_hz(device, NS_PER_S / device->sync.scan.period);
}

void refresh_restart_sync(struct dbi_device *device)
{
	double period = period_at(device, nominal_hz(device));

	sync_restart(&device->sync, device->panel, period, clock_now());
	report_hz(device, NS_PER_S / period);
}

static int send_rate(struct dbi_device *device)
{
	struct dialect_commands commands = { 0 };

	if (device->refresh.rate)
		dialect_rate(device->panel, device->refresh.rate, &commands);
	return sequencer_send_all(&device->sequencer, &commands);
}

int refresh_restore(struct dbi_device *device)
{
	struct refresh *refresh = &device->refresh;
	bool expects_te = device->bus->info.has_te && device->panel->has_te &&
			  (device->config.sync == SYNC_AUTO || device->config.sync == SYNC_TE);

	if (device->config.refresh_hz > 0) {
		refresh->rate = panel_nearest_rate(device->panel, device->config.refresh_hz);
		refresh->is_final = true;
	} else if (!refresh->is_final && expects_te && device->panel->refresh.n_rates) {
		device->update.timing = TIMING_SYNCED;
		refresh->rate = best_rate(device);
	}
	return send_rate(device);
}

static bool may_choose(const struct dbi_device *device)
{
	return device->config.refresh_hz <= 0 && device->panel->refresh.n_rates &&
	       device->update.timing != TIMING_NONE;
}

bool refresh_claim_second_try(struct dbi_device *device)
{
	struct cost_meter guess;

	/* The second frame may give no sample either, so the count of samples cannot end this. */
	if (device->refresh.has_judged_first_frame)
		return false;
	device->refresh.has_judged_first_frame = true;
	cost_guess(&guess, &device->bus->info);
	return may_choose(device) && !device->refresh.is_final &&
	       device->update.meter.bytes.count == 1 &&
	       device->update.meter.cost.byte > guess.cost.byte * SUSPECT_SLOWNESS;
}

/* 1 if @rate is a new one. */
static int change_rate(struct dbi_device *device, const struct panel_rate *rate)
{
	int result;

	if (rate == device->refresh.rate)
		return 0;
	device->refresh.rate = rate;
	log_debug("%s: refreshing at %.1f Hz", device->name, nominal_hz(device));
	result = send_rate(device);
	refresh_restart_sync(device);
	return result < 0 ? result : 1;
}

int refresh_settle(struct dbi_device *device)
{
	int result;

	if (!may_choose(device) || device->refresh.is_final)
		return 0;
	device->refresh.is_final = true;
	result = change_rate(device, best_rate(device));
	return result > 0 ? requests_restore(device) : result;
}

/* Not once a raw write or a control has set the rate. */
static bool may_change(const struct dbi_device *device)
{
	return may_choose(device) && device->refresh.is_final &&
	       !regcache_has_command(&device->regcache, device->panel->refresh.command);
}

int refresh_set_lowest(struct dbi_device *device)
{
	const struct panel_refresh *refresh = &device->panel->refresh;
	size_t count = count_steady_rates(refresh);

	if (!may_change(device) || !count || refresh->rates[count - 1].hz >= nominal_hz(device))
		return 0;
	return change_rate(device, &refresh->rates[count - 1]);
}

int refresh_return_to(struct dbi_device *device, const struct panel_rate *rate)
{
	int result;

	if (rate == device->refresh.rate)
		return 0;
	/* What the init sequence left has to be sent as a rate now. */
	if (!rate)
		rate = panel_nearest_rate(device->panel, device->panel->refresh.hz);
	result = change_rate(device, rate);
	return MIN(result, 0);
}

int refresh_review(struct dbi_device *device)
{
	struct refresh *refresh = &device->refresh;
	const struct update *update = &device->update;
	bool bus_changed = update->meter.n_changes != refresh->bus_changes;
	bool is_tight = update->timing == TIMING_SYNCED &&
			(!update_is_guarded(update) || update_scroll_is_stuck(update));
	int64_t now = clock_now();
	const struct panel_rate *rate;

	refresh->bus_changes = update->meter.n_changes;
	if (!may_change(device))
		return 0;
	if (refresh->lowered_until && (bus_changed || is_tight))
		refresh->lowered_until = now + LOWERED_TIME;
	if (refresh->lowered_until && now >= refresh->lowered_until) {
		rate = best_rate(device);
		refresh->lowered_until = rate == refresh->rate ? now + LOWERED_TIME : 0;
		return change_rate(device, rate);
	}
	rate = bus_changed || is_tight ? best_rate(device) : NULL;
	if (!rate || rate->hz >= nominal_hz(device))
		return 0;
	refresh->lowered_until = now + LOWERED_TIME;
	return change_rate(device, rate);
}
