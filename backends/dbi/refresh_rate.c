/* Chooses the panel's refresh rate. */
#include <math.h>

#include "backends/dbi/device.h"
#include "common/clock.h"
#include "common/log.h"

/* What a scan fit typically doubts, and the room that a rate must leave beyond the guard band. */
#define USUAL_DOUBT (150.0 * NS_PER_US)
#define LEAST_MARGIN (900.0 * NS_PER_US)
/* Differences below this are noise. */
#define WORTHWHILE 1.02
#define REPORTED_CHANGE 0.002

static double nominal_hz(const struct dbi_device *device)
{
	return device->refresh.rate ? device->refresh.rate->hz : device->panel->refresh.hz;
}

static double frames_at(const struct dbi_device *device, double hz)
{
	double period = device->refresh.slowness * NS_PER_S / hz;
	struct schedule_rules rules = update_rules(&device->update, period, USUAL_DOUBT);
	struct rect whole = image_rect(&device->update.shadow);
	double ample = schedule_frame_rate(whole, &rules, LEAST_MARGIN);

	/* A rate that barely works beats only those that do not work. */
	return ample > 0 ? ample : schedule_frame_rate(whole, &rules, 0) / 1000 / hz;
}

static const struct panel_rate *best_rate(const struct dbi_device *device)
{
	const struct panel_refresh *refresh = &device->panel->refresh;
	const struct panel_rate *best = device->refresh.rate;
	double most = frames_at(device, nominal_hz(device)) * WORTHWHILE;

	for (size_t i = 0; i < refresh->n_rates; i++) {
		const struct panel_rate *rate = &refresh->rates[i];
		double frames =
			rate->hz >= refresh->flicker_floor ? frames_at(device, rate->hz) : 0;

		if (frames > most) {
			most = frames;
			best = rate;
		}
	}
	return best;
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
	double period = device->refresh.slowness * NS_PER_S / nominal_hz(device);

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
	} else if (!refresh->is_final && expects_te) {
		refresh->rate = best_rate(device);
	}
	return send_rate(device);
}

static bool is_open(const struct dbi_device *device)
{
	return !device->refresh.is_final && device->panel->refresh.n_rates &&
	       device->sync.source != SYNC_NONE;
}

bool refresh_wants_second_try(const struct dbi_device *device)
{
	struct cost_meter guess;

	cost_guess(&guess, &device->bus->info);
	return is_open(device) && device->update.meter.bytes.count == 1 &&
	       device->update.meter.cost.byte > guess.cost.byte * WORTHWHILE;
}

int refresh_settle(struct dbi_device *device)
{
	const struct panel_rate *before = device->refresh.rate;
	int result;

	if (!is_open(device))
		return 0;
	device->refresh.rate = best_rate(device);
	device->refresh.is_final = true;
	log_debug("%s: refreshing at %.1f Hz", device->name, nominal_hz(device));
	if (device->refresh.rate == before)
		return 0;
	result = send_rate(device);
	if (result == 0)
		result = requests_restore(device);
	refresh_restart_sync(device);
	return result;
}
