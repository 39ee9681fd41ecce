/* Tearing with no signal from the panel, on a changing bus, and by refresh rate. Virtual clock. */
#include <stdio.h>
#include <stdlib.h>

#include "backends/dbi/plan/samples.h"
#include "common/log.h"
#include "common/loop.h"
#include "panels/panel.h"
#include "tests/bench/bus/measure.h"
#include "tests/unit/dbi/scenes.h"

#define BLIND "sim-te=no sim-miso=no"
#define N_PHASES 200
#define N_SMALL_UPDATES 1001
#define N_STEPS 20
#define STEP_TIME (NS_PER_S / 2)

static struct loop *loop;

/* Sends whole frames at evenly spread phases of the scan. */
static double measure_torn_share(struct rig *rig)
{
	uint64_t before = rig_report(rig).torn_updates;

	for (int i = 0; i < N_PHASES; i++) {
		int64_t period = rig_report(rig).period;
		int64_t blank = sim_panel_next_blank(rig->sim, clock_now());

		rig_run_for(rig, blank + period + period * i / N_PHASES - clock_now());
		scene_show_noise(rig);
		measure_settle(rig);
	}
	return (double)(rig_report(rig).torn_updates - before) / N_PHASES;
}

struct blind_result {
	double torn_share, fps, share_of_limit, hz;
};

static struct blind_result run_blind(const char *panel, int hz, int drift, const char *sync)
{
	struct blind_result result;
	struct rig rig = { 0 };
	char settings[128];
	double bus_limit;

	snprintf(settings, sizeof(settings), "panel=%s spi-hz=%d sim-drift-ppm=%d sync=%s " BLIND,
		 panel, hz, drift, sync);
	rig_start(&rig, loop, settings);
	measure_settle(&rig);
	bus_limit = hz / (16.0 * rig.picture.width * rig.picture.height);
	result.torn_share = measure_torn_share(&rig);
	result.fps = measure_frame_rate(&rig, scene_show_noise, NS_PER_S);
	result.hz = (double)NS_PER_S / (double)rig_report(&rig).period;
	result.share_of_limit = result.fps / MIN(bus_limit, result.hz);
	measure_finish(&rig);
	return result;
}

static void measure_blind(void)
{
	static const struct {
		const char *panel;
		int hz;
	} wirings[] = { { "st7789", 62500000 },
			{ "st7789", 80000000 },
			{ "st7789-240x240", 62500000 },
			{ "st7789-240x240", 80000000 },
			{ "st7789-135x240", 40000000 } };
	double most_torn = 0, lowest_share = 1;

	printf("\"blind\": {\"cases\": [");
	for (size_t i = 0; i < 3 * ARRAY_SIZE(wirings); i++) {
		const char *panel = wirings[i / 3].panel;
		int hz = wirings[i / 3].hz, drift = ((int)(i % 3) - 1) * 30000;
		struct blind_result paced = run_blind(panel, hz, drift, "auto");
		struct blind_result at_once = run_blind(panel, hz, drift, "none");

		printf("%s\n  {\"panel\": \"%s\", \"mhz\": %g, \"drift_ppm\": %d, \"refresh_hz\": "
		       "%.1f, "
		       "\"fps\": %.2f, \"share_of_limit\": %.3f, \"torn_share\": %.3f, "
		       "\"unpaced_torn_share\": %.3f}",
		       i ? "," : "", panel, hz / 1e6, drift, paced.hz, paced.fps,
		       paced.share_of_limit, paced.torn_share, at_once.torn_share);
		most_torn = MAX(most_torn, paced.torn_share);
		lowest_share = MIN(lowest_share, paced.share_of_limit);
	}
	printf("],\n  \"torn_share\": %.3f, \"lowest_share_of_limit\": %.3f}", most_torn,
	       lowest_share);
}

static void measure_small_updates(const char *prefix, const char *settings)
{
	double ms[N_SMALL_UPDATES];
	struct rig rig = { 0 };

	rig_start(&rig, loop, settings);
	measure_settle(&rig);
	for (int i = 0; i < N_SMALL_UPDATES; i++)
		ms[i] = measure_small_update(&rig, 25 * NS_PER_MS);
	printf("\"%smedian_ms\": %.3f, \"%sworst_ms\": %.3f, \"%storn_share\": %.4f", prefix,
	       quantile(ms, N_SMALL_UPDATES, 0.5), prefix, quantile(ms, N_SMALL_UPDATES, 1), prefix,
	       (double)rig_report(&rig).torn_updates / N_SMALL_UPDATES);
	measure_finish(&rig);
}

static void measure_blind_small(void)
{
	printf("\"blind_small\": {");
	measure_small_updates("", "panel=st7789 spi-hz=62500000 " BLIND);
	printf(", ");
	measure_small_updates("unpaced_", "panel=st7789 spi-hz=62500000 sync=none " BLIND);
	printf("}");
}

static void measure_clock_steps(void)
{
	struct rig rig = { .animate = scene_show_noise };
	uint64_t most = 0;

	rig_start(&rig, loop, "panel=ili9341 spi-hz=62500000");
	rig_run_for(&rig, NS_PER_S);
	rig.n_shown = 0;
	for (int step = 0; step < N_STEPS; step++) {
		uint64_t before = rig_report(&rig).torn_updates;

		if (step % 2 == 0)
			sim_panel_inject(rig.sim, SIM_FAULT_SLOW_CLOCK, clock_now(), STEP_TIME);
		rig_run_for(&rig, STEP_TIME);
		most = MAX(most, rig_report(&rig).torn_updates - before);
	}
	printf("\"clock_steps\": {\"steps\": %d, \"frames\": %d, \"torn\": %d, "
	       "\"most_torn_in_a_step\": %d, \"refresh_hz\": %.1f}",
	       N_STEPS, rig.n_shown, (int)rig_report(&rig).torn_updates, (int)most,
	       rig.backend->info.refresh_hz);
	rig.animate = NULL;
	measure_settle(&rig);
	measure_finish(&rig);
}

static void draw_an_icon(struct rig *rig)
{
	rig_update(rig, (struct rect){ 100, 100, 48, 24 });
}

struct rate_result {
	double hz, fps, small_fps;
	int torn;
};

static struct rate_result run_at_rate(const char *refresh)
{
	struct rate_result result;
	struct rig rig = { 0 };
	char settings[64];

	snprintf(settings, sizeof(settings), "panel=st7789 spi-hz=40000000 refresh=%s", refresh);
	rig_start(&rig, loop, settings);
	measure_settle(&rig);
	result.fps = measure_frame_rate(&rig, scene_show_noise, 2 * NS_PER_S);
	result.small_fps = measure_frame_rate(&rig, draw_an_icon, NS_PER_S);
	result.hz = rig.backend->info.refresh_hz;
	result.torn = (int)rig_report(&rig).torn_updates;
	measure_finish(&rig);
	return result;
}

/* Beside every fixed rate of the panel that tears nothing. */
static void measure_refresh_auto(void)
{
	struct rate_result ours = run_at_rate("auto"), fixed[PANEL_MAX_RATES] = { 0 };
	double best = 0, highest = 0;
	struct panel *panel;
	struct error error;

	if (panel_load("st7789", &panel, &error) < 0)
		abort();
	for (size_t i = 0; i < panel->refresh.n_rates; i++) {
		char rate[16];

		snprintf(rate, sizeof(rate), "%g", panel->refresh.rates[i].hz);
		fixed[i] = run_at_rate(rate);
		if (!fixed[i].torn)
			best = MAX(best, fixed[i].fps);
	}
	for (size_t i = 0; i < panel->refresh.n_rates; i++)
		if (!fixed[i].torn && fixed[i].fps >= 0.95 * best)
			highest = MAX(highest, fixed[i].hz);
	printf("\"refresh_auto\": {\"refresh_hz\": %.1f, \"fps\": %.2f, \"small_fps\": %.2f, "
	       "\"torn\": %d, \"best_fixed_fps\": %.2f, \"highest_fixed_hz_within_5_percent\": "
	       "%.1f}",
	       ours.hz, ours.fps, ours.small_fps, ours.torn, best, highest);
	panel_destroy(panel);
}

int main(void)
{
	static void (*const scenes[])(void) = { measure_blind, measure_blind_small,
						measure_clock_steps, measure_refresh_auto };

	log_set_level(LOG_LEVEL_ERROR);
	loop = loop_create();
	for (size_t i = 0; i < ARRAY_SIZE(scenes); i++) {
		printf("%s", i ? ",\n " : "{");
		scenes[i]();
	}
	printf("}\n");
	loop_destroy(loop);
	return EXIT_SUCCESS;
}
