/* Tear-free frame rate and latency, built once for the virtual clock and once for the real one. */
#include <stdio.h>
#include <stdlib.h>

#include "backends/dbi/plan/samples.h"
#include "common/log.h"
#include "common/loop.h"
#include "tests/bench/bus/measure.h"
#include "tests/unit/dbi/scenes.h"

#define BITS_PER_FRAME (240 * 320 * 16)
#define RUN_TIME (3 * NS_PER_S / 2)
#define N_LATENCIES 201

struct totals {
	double lowest_share;
	uint64_t frames, torn;
};

static void measure_video(struct loop *loop, const char *wiring, const char *panel, int hz,
			  int turns, struct totals *totals)
{
	struct rig rig = { .transform = turns };
	double limit = (double)hz / BITS_PER_FRAME, fps;
	struct sim_report report;
	char settings[128];

	snprintf(settings, sizeof(settings), "panel=%s spi-hz=%d refresh=auto %s", panel, hz,
		 wiring);
	rig_start(&rig, loop, settings);
	measure_settle(&rig);
	fps = measure_frame_rate(&rig, scene_show_noise, RUN_TIME);
	report = rig_report(&rig);
	printf("%s\n  {\"panel\": \"%s\", \"mhz\": %g, \"rotate\": %d, \"refresh_hz\": %.1f, "
	       "\"fps\": %.2f, \"share_of_bus_limit\": %.3f, \"torn_share\": %.4f}",
	       totals->frames ? "," : "", panel, hz / 1e6, 90 * turns, rig.backend->info.refresh_hz,
	       fps, fps / limit, (double)report.torn_updates / (double)report.updates);
	totals->lowest_share = MIN(totals->lowest_share, fps / limit);
	totals->frames += report.updates;
	totals->torn += report.torn_updates;
	measure_finish(&rig);
}

static void measure_tear_free(struct loop *loop, const char *name, const char *wiring)
{
	static const char *const panels[] = { "st7789", "ili9341" };
	static const int speeds[] = { 32000000, 40000000, 62500000, 80000000 };
	struct totals totals = { .lowest_share = 1 };

	printf("\"%s" SUFFIX "\": {\"cases\": [", name);
	for (size_t panel = 0; panel < ARRAY_SIZE(panels); panel++)
		for (size_t speed = 0; speed < ARRAY_SIZE(speeds); speed++)
			for (int turns = 0; turns < 2; turns++)
				measure_video(loop, wiring, panels[panel], speeds[speed], turns,
					      &totals);
	printf("],\n  \"lowest_share_of_bus_limit\": %.3f, \"frames\": %d, \"torn_share\": %.4f}",
	       totals.lowest_share, (int)totals.frames,
	       (double)totals.torn / (double)totals.frames);
}

static void measure_latency(struct loop *loop)
{
	double ms[N_LATENCIES];
	struct rig rig = { 0 };

	rig_start(&rig, loop, "panel=st7789 spi-hz=40000000");
	measure_settle(&rig);
	for (int i = 0; i < N_LATENCIES; i++)
		ms[i] = measure_small_update(&rig, 0);
	printf("\"latency" SUFFIX "\": {\"median_ms\": %.3f, \"p95_ms\": %.3f, \"torn\": %d}",
	       quantile(ms, N_LATENCIES, 0.5), quantile(ms, N_LATENCIES, 0.95),
	       (int)rig_report(&rig).torn_updates);
	measure_finish(&rig);
}

int main(void)
{
	struct loop *loop = loop_create();

	log_set_level(LOG_LEVEL_ERROR);
	printf("{");
	measure_tear_free(loop, "tear_free", "");
	printf(",\n ");
	measure_tear_free(loop, "sda", "miso=sda sim-miso=sda sim-te=no");
	printf(",\n ");
	measure_latency(loop);
	printf("}\n");
	loop_destroy(loop);
	return EXIT_SUCCESS;
}
