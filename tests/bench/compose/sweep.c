/* One layer over the background, in every combination that has its own path. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "tests/bench/compose/race.h"
#include "tests/bench/compose/scenes.h"

#define SIDE 135
#define ROUNDS 5
/* A cell that seems close is measured again with this many, to tell a fault from noise. */
#define CAREFUL_ROUNDS 101

struct tally {
	const char *name;
	enum team team;
	double close;
	int cells, slower;
	double worst, log_sum;
	char worst_cell[96];
};

static struct race race_cell(struct work *work, const char *name, int rounds)
{
	struct race race = { name, work };

	race_enter_pixman(&race);
	race_enter_scalar(&race);
	race_run(&race, rounds);
	return race;
}

static double ratio(const struct tally *tally, const struct race *race)
{
	return race->us[tally->team] / race->us[TEAM_OURS];
}

static bool is_close(const struct tally *tally, const struct race *race)
{
	return ratio(tally, race) > 0 && ratio(tally, race) < tally->close;
}

static void count(struct tally *tally, const struct race *race)
{
	double times = ratio(tally, race);

	if (times == 0)
		return;
	if (times < 1)
		fprintf(stderr, "sweep: %s: %.1f us, %.2f times %s\n", race->name,
			race->us[TEAM_OURS], times, tally->name);
	if (tally->cells++ == 0 || times < tally->worst) {
		tally->worst = times;
		snprintf(tally->worst_cell, sizeof(tally->worst_cell), "%s", race->name);
	}
	tally->slower += times < 1;
	tally->log_sum += log(times);
}

static void measure_cell(struct work *work, struct tally tallies[2])
{
	const struct compose_layer *layer = &work->layers[0];
	struct race race;
	char name[96];

	snprintf(name, sizeof(name), "%s%s%s, transform %d, opacity %d, to %s",
		 layer->keyed ? "keyed " : "", layer->straight_alpha ? "straight " : "",
		 format_info(layer->image.format)->name, layer->transform, layer->opacity,
		 format_info(work->target.format)->name);
	race = race_cell(work, name, ROUNDS);
	if (is_close(&tallies[0], &race) || is_close(&tallies[1], &race))
		race = race_cell(work, name, CAREFUL_ROUNDS);
	count(&tallies[0], &race);
	count(&tallies[1], &race);
}

static void sweep_styles(struct work *work, struct tally tallies[2])
{
	struct compose_layer *layer = &work->layers[0];
	int n_styles = format_is(layer->image.format, FORMAT_ALPHA) ? 8 : 4;

	for (int i = 0; i < n_styles * N_TRANSFORMS; i++) {
		int style = i / N_TRANSFORMS;

		layer->transform = i % N_TRANSFORMS;
		layer->opacity = style & 1 ? 179 : 255;
		layer->keyed = style & 2;
		layer->straight_alpha = style & 4;
		measure_cell(work, tallies);
	}
}

static void sweep_targets(enum pixel_format source, struct tally tallies[2])
{
	struct work *work = work_create(FORMAT_XRGB8888, SIDE, SIDE);

	/* Every format holds this colour exactly, so pixman may blend in the target's own. */
	work->scene.background = 0xffff00ff;
	work_add(work, source, SIDE, SIDE);
	for (enum pixel_format target = 0; target < N_FORMATS; target++) {
		if (format_is(target, FORMAT_TARGET)) {
			work_set_target(work, target);
			sweep_styles(work, tallies);
		}
	}
	work_destroy(work);
}

static void print_tally(const struct tally *tally)
{
	printf("\"%s\": {\"cells\": %d, \"slower_cells\": %d, \"mean_times_faster\": %.2f, "
	       "\"worst_times_faster\": %.2f, \"worst_cell\": \"%s\"}",
	       tally->name, tally->cells, tally->slower, exp(tally->log_sum / tally->cells),
	       tally->worst, tally->worst_cell);
}

void bench_sweep(void)
{
	struct tally tallies[2] = { { "pixman", TEAM_PIXMAN, 1.2 }, { "scalar", TEAM_SCALAR, 2 } };

	for (enum pixel_format source = 0; source < N_FORMATS; source++)
		if (format_is(source, FORMAT_SOURCE))
			sweep_targets(source, tallies);
	print_tally(&tallies[0]);
	printf(", ");
	print_tally(&tallies[1]);
}
