/* Tear-free frame rate and latency, built once for the virtual clock and once for the real one. */
#include <stdio.h>
#include <stdlib.h>

#include "backends/dbi/plan/samples.h"
#include "common/loop.h"
#include "tests/support/random.h"
#include "tests/unit/dbi/rig.h"

#define BITS_PER_FRAME (240 * 320 * 16)
#define RUN_TIME (3 * NS_PER_S / 2)
#define N_LATENCIES 201

struct totals {
	double lowest_share;
	uint64_t frames, torn;
};

static void settle(struct rig *rig)
{
	if (!rig_run_until(rig, rig_is_settled, 10 * NS_PER_S)) {
		fprintf(stderr, "the panel has not come to rest\n");
		exit(EXIT_FAILURE);
	}
}

static void check_and_stop(struct rig *rig)
{
	if (rig_count_wrong_pixels(rig) || rig_report(rig).violations) {
		fprintf(stderr, "the glass does not show the picture\n");
		exit(EXIT_FAILURE);
	}
	rig_stop(rig);
}

static void draw_everything(struct rig *rig)
{
	rig_update(rig, image_rect(&rig->picture));
}

/* From the end of one frame to the end of a later one, so that no start-up is counted. */
static double run_video(struct rig *rig)
{
	int64_t began;
	int shown;

	rig->animate = draw_everything;
	draw_everything(rig);
	rig_run_for(rig, RUN_TIME / 5);
	began = rig->shown_at;
	shown = rig->n_shown;
	rig_run_for(rig, RUN_TIME);
	rig->animate = NULL;
	settle(rig);
	return (rig->n_shown - shown) * (double)NS_PER_S / (double)(rig->shown_at - began);
}

static void measure_video(struct loop *loop, const char *panel, int hz, int turns,
			  struct totals *totals)
{
	struct rig rig = { .transform = turns };
	double limit = (double)hz / BITS_PER_FRAME, fps;
	struct sim_report report;
	char settings[64];

	snprintf(settings, sizeof(settings), "panel=%s spi-hz=%d refresh=auto", panel, hz);
	rig_start(&rig, loop, settings);
	settle(&rig);
	fps = run_video(&rig);
	report = rig_report(&rig);
	printf("%s\n  {\"panel\": \"%s\", \"mhz\": %g, \"rotate\": %d, \"refresh_hz\": %.1f, "
	       "\"fps\": %.2f, \"share_of_bus_limit\": %.3f, \"torn_share\": %.4f}",
	       totals->frames ? "," : "", panel, hz / 1e6, 90 * turns, rig.backend->info.refresh_hz,
	       fps, fps / limit, (double)report.torn_updates / (double)report.updates);
	totals->lowest_share = MIN(totals->lowest_share, fps / limit);
	totals->frames += report.updates;
	totals->torn += report.torn_updates;
	check_and_stop(&rig);
}

static void measure_tear_free(struct loop *loop)
{
	static const char *const panels[] = { "st7789", "ili9341" };
	static const int speeds[] = { 32000000, 40000000, 62500000, 80000000 };
	struct totals totals = { .lowest_share = 1 };

	printf("\"tear_free" SUFFIX "\": {\"cases\": [");
	for (size_t panel = 0; panel < ARRAY_SIZE(panels); panel++)
		for (size_t speed = 0; speed < ARRAY_SIZE(speeds); speed++)
			for (int turns = 0; turns < 2; turns++)
				measure_video(loop, panels[panel], speeds[speed], turns, &totals);
	printf("],\n  \"lowest_share_of_bus_limit\": %.3f, \"frames\": %d, \"torn_share\": %.4f}",
	       totals.lowest_share, (int)totals.frames,
	       (double)totals.torn / (double)totals.frames);
}

static void measure_latency(struct loop *loop)
{
	double ms[N_LATENCIES];
	struct rig rig = { 0 };

	rig_start(&rig, loop, "panel=st7789 spi-hz=40000000");
	settle(&rig);
	for (int i = 0; i < N_LATENCIES; i++) {
		struct rect square = { random_between(&rig.seed, 0, 240 - 32), 0, 32, 32 };
		int64_t began;

		square.y = random_between(&rig.seed, 0, 320 - 32);
		rig_run_for(&rig, random_between(&rig.seed, 0, 30 * NS_PER_MS));
		rig_draw(&rig, square);
		began = clock_now();
		rig_commit(&rig, square);
		settle(&rig);
		ms[i] = (double)(rig.shown_at - began) / NS_PER_MS;
	}
	printf("\"latency" SUFFIX "\": {\"median_ms\": %.3f, \"p95_ms\": %.3f, \"torn\": %d}",
	       quantile(ms, N_LATENCIES, 0.5), quantile(ms, N_LATENCIES, 0.95),
	       (int)rig_report(&rig).torn_updates);
	check_and_stop(&rig);
}

int main(void)
{
	struct loop *loop = loop_create();

	printf("{");
	measure_tear_free(loop);
	printf(",\n ");
	measure_latency(loop);
	printf("}\n");
	loop_destroy(loop);
	return EXIT_SUCCESS;
}
