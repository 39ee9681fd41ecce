/* Follows the scan through TE or reads of the scan line, and logs when a source fails. */
#include "backends/dbi/scan_sync.h"

#include "common/clock.h"
#include "common/log.h"
#include "panels/dialect.h"

#define SILENT_PERIODS 8
#define TE_QUEUE 16
/* A budget for finding the scan. A plausible reading costs 1, and a wrong one a third of it. */
#define PATIENCE 12
#define FRESH_PERIODS 2
/* As a share of the period. */
#define USABLE_ERROR 0.0625
#define USABLE_TOLERANCE 0.02
#define SCANLINE_RETRY NS_PER_S
/* A source that fails again sooner than this is not logged again. */
#define SAME_TROUBLE (60 * NS_PER_S)

const char *sync_source_name(enum sync_source source)
{
	return source == SYNC_TE ? "te" : source == SYNC_SCANLINE ? "scanline" : "none";
}

bool sync_has_te(const struct sync *sync)
{
	return sync->bus->info.has_te && sync->panel->has_te;
}

static bool may_use(const struct sync *sync, enum sync_source source)
{
	if (sync->wanted != SYNC_AUTO && sync->wanted != source)
		return false;
	return source == SYNC_TE ? sync_has_te(sync)
				 : sync->bus->info.can_read && sync->panel->has_scanline;
}

int64_t sync_silent_at(const struct sync *sync)
{
	return MAX(sync->last_edge, sync->since) + (int64_t)(SILENT_PERIODS * sync->scan.period);
}

static void restart_following(struct sync *sync)
{
	scan_follow_begin(&sync->follower, sync->scan.period);
	sync->patience = PATIENCE;
}

void sync_restart(struct sync *sync, const struct panel *panel, double period, int64_t since)
{
	sync->panel = panel;
	sync->scan.period = period;
	sync->since = sync->next_reading_at = since;
	sync->last_edge = sync->edges.count = 0;
	sync->te_fits = false;
	restart_following(sync);
}

int sync_listen(struct sync *sync)
{
	int64_t times[TE_QUEUE], before = sync->last_edge;
	int count;

	/* No edge can be due yet, so a call would be wasted. */
	if (!sync_has_te(sync) || clock_now() < before + (int64_t)sync->scan.period)
		return 0;
	sync->listened_at = clock_now();
	count = sync->bus->ops->take_te(sync->bus, times, TE_QUEUE);
	for (int i = 0; i < count; i++) {
		if (times[i] > MAX(sync->since, sync->last_edge)) {
			scan_add_edge(&sync->edges, times[i], sync->scan.period);
			sync->last_edge = times[i];
		}
	}
	if (sync->last_edge != before)
		sync->te_fits = scan_fit_edges(&sync->edges, sync->scan.period, &sync->te_scan);
	return MIN(count, 0);
}

static int try_te(struct sync *sync)
{
	int64_t period = (int64_t)sync->scan.period, now;
	int result = sync_listen(sync);

	now = clock_now();
	if (sync->te_fits && sync->te_scan.error < USABLE_ERROR * sync->te_scan.period &&
	    now < sync_silent_at(sync)) {
		sync->source = SYNC_TE;
		sync->scan = sync->te_scan;
	} else if (now < sync->since + SILENT_PERIODS * period) {
		sync->settles_at = now + period / 2;
	}
	return result;
}

/* 1 if the line is where a scan could be, 0 if not, or a negative errno. */
static int read_scanline(struct sync *sync)
{
	int32_t lines = sync->panel->gram_height + sync->panel->blank_lines, line;
	int64_t before = clock_now(), half;
	uint8_t answer[2] = { 0 };
	int result = sync->bus->ops->read(sync->bus, DCS_READ_SCANLINE, answer, sizeof(answer));
	struct scan_reading reading;

	if (result < 0)
		return result;
	half = (clock_now() - before) / 2;
	line = answer[0] << 8 | answer[1];
	reading = (struct scan_reading){ before + half,
					 ((line + sync->panel->front_porch) % lines + 0.5) / lines,
					 half + sync->scan.period / lines / 2 };
	return line < lines && scan_follow(&sync->follower, &reading);
}

static void plan_next_reading(struct sync *sync, bool last_fitted)
{
	const struct scan *scan = &sync->follower.scan;
	int64_t now = clock_now(), period = (int64_t)scan->period;
	int64_t telling = scan_next_reading(&sync->follower);
	bool is_fine = last_fitted && (!telling || (scan->tolerance < USABLE_TOLERANCE &&
						    telling > sync->since + 16 * period));

	sync->patience = is_fine ? PATIENCE : sync->patience - (last_fitted ? 1 : PATIENCE / 3);
	if (is_fine) {
		sync->scanline_has_worked = true;
		/* A read that was interrupted says little, so the next update reads again. */
		sync->next_reading_at = scan->error > USABLE_ERROR * scan->period
						? 0
						: now + FRESH_PERIODS * period;
	} else if (sync->patience > 0) {
		sync->next_reading_at = MAX(telling, now + period / 8);
	} else {
		/* Reading an unwired MISO again would only delay frames. */
		sync->next_reading_at =
			sync->scanline_has_worked ? now + SCANLINE_RETRY : TIME_NEVER;
	}
}

static int try_scanline(struct sync *sync)
{
	if (clock_now() >= sync->next_reading_at) {
		int result;

		if (sync->patience <= 0)
			restart_following(sync);
		result = read_scanline(sync);
		if (result < 0)
			return result;
		plan_next_reading(sync, result);
	}
	if (sync->patience == PATIENCE && sync->follower.has_base) {
		sync->source = SYNC_SCANLINE;
		sync->scan = sync->follower.scan;
	} else if (sync->patience > 0) {
		sync->settles_at = sync->next_reading_at;
	}
	return 0;
}

int sync_update(struct sync *sync)
{
	enum sync_source before = sync->source;
	int result = 0;

	sync->source = SYNC_NONE;
	sync->settles_at = 0;
	if (may_use(sync, SYNC_TE))
		result = try_te(sync);
	if (!result && sync->source == SYNC_NONE && !sync->settles_at &&
	    may_use(sync, SYNC_SCANLINE))
		result = try_scanline(sync);
	if (sync->settles_at)
		sync->source = before;
	return result;
}

static const char *describe_trouble(const struct sync *sync)
{
	if (may_use(sync, SYNC_TE))
		return clock_now() >= sync_silent_at(sync)
			       ? "TE is silent; check its wire and 'te-gpio'"
			       : "TE pulses are irregular; check its wire for noise";
	if (may_use(sync, SYNC_SCANLINE))
		return "the scan line cannot be read; wire MISO, or wire TE and set 'te-gpio'";
	if (sync->wanted == SYNC_SCANLINE)
		return "this panel or bus cannot read the scan line; try sync=auto";
	return sync->panel->has_te ? "no TE line is set; wire TE and set 'te-gpio'"
				   : "this panel has no TE signal";
}

void sync_explain(struct sync *sync)
{
	bool is_degraded = sync->source == SYNC_NONE ||
			   (sync->source == SYNC_SCANLINE && may_use(sync, SYNC_TE));
	bool is_news = !sync->degraded_at || clock_now() - sync->degraded_at > SAME_TROUBLE;
	bool is_curable = sync->panel->has_te || sync->wanted != SYNC_AUTO;

	if (sync->wanted == SYNC_NONE || sync->settles_at)
		return;
	if (is_degraded && !sync->is_degraded && is_news)
		log_message(is_curable ? LOG_LEVEL_WARNING : LOG_LEVEL_INFO, "%s: %s: %s.",
			    sync->name,
			    sync->source == SYNC_NONE ? "updates are unsynchronised and may tear"
						      : "updates follow the scan line instead",
			    describe_trouble(sync));
	if (!is_degraded && sync->is_degraded)
		log_debug("%s: updates follow %s again", sync->name,
			  sync_source_name(sync->source));
	if (is_degraded || sync->is_degraded)
		sync->degraded_at = clock_now();
	sync->is_degraded = is_degraded;
}
