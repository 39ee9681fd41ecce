/*
 * Works out what the user could change if the bus is too slow for the scan. The log and the
 * status carry the same text, and 'displayctl doctor' prints it, so the three always agree.
 */
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "backends/dbi/device.h"
#include "common/log.h"

/* The limit for a controller whose panel file has no max-hz: the default of spi-hz. */
#define USUAL_LIMIT_MHZ 32.0
/* A bus that delivers less than this share of its clock is worth a message by itself. */
#define LEAST_SHARE 0.75
/* Paced frames that tear less often than this need no advice. */
#define ACCEPTED_TEARING 0.08
#define CLOCK_MARGIN 1.02
#define MOST_LOGGED 3

struct speeds {
	/* In MHz: the set clock, the measured one, and the highest that may be advised. */
	double set, delivered, limit;
	/* The clock that would cure the tearing of whole frames, or 0 if they do not tear. */
	double needed;
};

static double mhz_for(const struct dbi_bus_info *bus, double byte_time)
{
	double overhead = (double)bus->call_time / (double)MAX(bus->chunk_size, 1);

	return bus->clocks_per_byte * 1000 / MAX(byte_time - overhead, 0.01);
}

/* The period that the panel would run at with a clock that is only just fast enough. */
static double longest_period(const struct dbi_device *device)
{
	const struct panel_refresh *refresh = &device->panel->refresh;
	double now = device->refresh.rate ? device->refresh.rate->hz : refresh->hz, slowest = now;

	for (size_t i = 0; device->config.refresh_hz <= 0 && i < refresh->n_rates; i++)
		if (refresh->rates[i].hz >= refresh->flicker_floor)
			slowest = MIN(slowest, refresh->rates[i].hz);
	return device->sync.scan.period * now / slowest;
}

static double needed_mhz(const struct dbi_device *device)
{
	const struct update *update = &device->update;
	struct rect whole = image_rect(&update->shadow);
	double period = longest_period(device);
	struct schedule_rules rules =
		update_rules(update, period, scan_settled_doubt(&device->sync.scan, period));
	double bytes = (double)whole.width * whole.height * rules.bytes_per_pixel, byte_time;

	if (update->timing == TIMING_NONE ||
	    (!device->panel->has_te && !device->panel->has_scanline))
		return 0;
	if (update->timing == TIMING_PACED) {
		/* A paced write must keep up with the scan of its rows. */
		byte_time = period * whole.height / (rules.rows + rules.blank_lines) / bytes;
		if ((rules.cost.byte - byte_time) * bytes < ACCEPTED_TEARING * period)
			return 0;
	} else {
		byte_time = schedule_slowest_byte(whole, &rules);
		rules.guard = 0;
		if (schedule_frame_rate(whole, &rules, 0) > 0)
			return 0;
	}
	return ceil(mhz_for(&device->bus->info, byte_time) * CLOCK_MARGIN);
}

static void PRINTF_LIKE(2, 3) append(char text[BACKEND_ADVICE_SIZE], const char *format, ...)
{
	size_t used = strlen(text);
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(text + used, BACKEND_ADVICE_SIZE - used, format, arguments);
	va_end(arguments);
}

static void describe_cause(const struct dbi_device *device, const struct speeds *speeds, char *text)
{
	append(text, "large updates tear, because the bus at %.1f MHz is too slow to %s. ",
	       speeds->set,
	       device->update.timing == TIMING_SYNCED ? "be tear-free" : "keep up with the scan");
}

static void describe_cure(const struct dbi_device *device, const struct speeds *speeds, char *text)
{
	if (device->bus->info.width > 1) {
		append(text,
		       "Shorten the gram-*-ns times, as far as the controller's datasheet allows.");
		return;
	}
	if (speeds->needed <= speeds->limit) {
		append(text, "About %.0f MHz would cure it: set 'spi-hz = %.0f000000'.",
		       speeds->needed, speeds->needed);
		return;
	}
	append(text, "No clock that this controller is known to take would cure it, so change less "
		     "of the picture at a time.");
	if (device->config.refresh_hz > 0 && device->panel->refresh.n_rates)
		append(text, " 'refresh = auto' may help.");
}

/* A higher spi-hz is not the fix here: under load, a Raspberry Pi would deliver all of it. */
static void describe_shortfall(const struct speeds *speeds, char *text)
{
	append(text,
	       "%sthe bus delivers only %.0f %% of its clock. On a Raspberry Pi up to 4, the SPI "
	       "clock drops "
	       "with the core clock: set core_freq_min equal to core_freq in config.txt. Other "
	       "SPI controllers round the clock down.",
	       speeds->needed > 0 ? "large updates tear, because " : "",
	       100 * speeds->delivered / speeds->set);
}

static void write_advice(const struct dbi_device *device, char text[BACKEND_ADVICE_SIZE])
{
	const struct dbi_bus_info *bus = &device->bus->info;
	int32_t max_hz = device->panel->bus.max_hz;
	struct speeds speeds = { bus->clock_hz / 1e6, mhz_for(bus, device->update.meter.cost.byte),
				 max_hz > 0 ? max_hz / 1e6 : USUAL_LIMIT_MHZ, needed_mhz(device) };
	bool falls_short = bus->is_spi && speeds.delivered < LEAST_SHARE * speeds.set;

	text[0] = '\0';
	if (!bus->is_spi && bus->width <= 1)
		return;
	if (falls_short || (bus->is_spi && speeds.needed > 0 && speeds.needed <= speeds.set)) {
		describe_shortfall(&speeds, text);
	} else if (speeds.needed > 0) {
		describe_cause(device, &speeds, text);
		describe_cure(device, &speeds, text);
	}
}

void advice_update(struct dbi_device *device)
{
	struct advice *advice = &device->advice;
	const struct update *update = &device->update;

	if (device->sync.settles_at ||
	    (advice->layout == device->report.layout && advice->timing == update->timing &&
	     advice->bus_changes == update->meter.n_changes &&
	     advice->rate == device->refresh.rate))
		return;
	advice->layout = device->report.layout;
	advice->timing = update->timing;
	advice->bus_changes = update->meter.n_changes;
	advice->rate = device->refresh.rate;
	write_advice(device, device->report.stats.advice);
}

void advice_note_tear(struct dbi_device *device)
{
	struct advice *advice = &device->advice;
	const char *text = device->report.stats.advice;

	advice_update(device);
	if (!text[0] || advice->n_logged == MOST_LOGGED || !strcmp(text, advice->logged))
		return;
	/* A panel that is only paced has had its warning about tearing already. */
	log_message(device->update.timing == TIMING_SYNCED ? LOG_LEVEL_WARNING : LOG_LEVEL_INFO,
		    "%s: %s", device->name, text);
	memcpy(advice->logged, text, sizeof(advice->logged));
	advice->n_logged++;
}
