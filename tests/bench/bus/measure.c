#include "tests/bench/bus/measure.h"

#include <stdio.h>
#include <stdlib.h>

#include "tests/support/random.h"

void measure_settle(struct rig *rig)
{
	if (!rig_run_until(rig, rig_is_settled, 10 * NS_PER_S)) {
		fprintf(stderr, "the panel has not come to rest\n");
		exit(EXIT_FAILURE);
	}
}

void measure_finish(struct rig *rig)
{
	if (rig_count_wrong_pixels(rig) || rig_report(rig).violations) {
		fprintf(stderr, "the glass does not show the picture\n");
		exit(EXIT_FAILURE);
	}
	rig_stop(rig);
}

/* From the end of one frame to the end of a later one, so that no start-up is counted. */
double measure_frame_rate(struct rig *rig, void (*draw)(struct rig *rig), int64_t duration)
{
	int64_t began;
	double rate;
	int shown;

	rig->animate = draw;
	draw(rig);
	rig_run_for(rig, duration / 5);
	began = rig->shown_at;
	shown = rig->n_shown;
	rig_run_for(rig, duration);
	rate = (rig->n_shown - shown) * (double)NS_PER_S / (double)(rig->shown_at - began);
	rig->animate = NULL;
	measure_settle(rig);
	return rate;
}

double measure_small_update(struct rig *rig, int64_t least_pause)
{
	struct rect square = { random_between(&rig->seed, 0, rig->picture.width - 32), 0, 32, 32 };
	int64_t began;

	square.y = random_between(&rig->seed, 0, rig->picture.height - 32);
	rig_run_for(rig, least_pause + random_between(&rig->seed, 0, 30 * NS_PER_MS));
	rig_draw(rig, square);
	began = clock_now();
	rig_commit(rig, square);
	measure_settle(rig);
	return (double)(rig->shown_at - began) / NS_PER_MS;
}
