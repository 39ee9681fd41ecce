#include "tests/bench/compose/scenes.h"

#include <err.h>
#include <stdio.h>

#include "server/compose/kernels/kernels.h"
#include "tests/bench/compose/race.h"
#include "tests/support/random.h"

#define ROUNDS 201

static void report(struct race *race, int rounds)
{
	static const char *const fields[N_TEAMS] = { "us", "scalar_us", "pixman_us", "libyuv_us",
						     "memcpy_us" };
	const double *us = race->us;
	double rival;

	race_enter_pixman(race);
	race_enter_memcpy(race);
	race_run(race, rounds);
	for (enum team team = 0; team < N_TEAMS; team++)
		if (us[team] > 0)
			printf("\"%s\": %.1f, ", fields[team], us[team]);
	rival = us[TEAM_PIXMAN] > 0 ? MIN(us[TEAM_PIXMAN], us[TEAM_LIBYUV]) : us[TEAM_SCALAR];
	printf("\"times_faster\": %.2f, \"times_memcpy\": %.2f, \"kernels\": \"%s\"",
	       rival / us[TEAM_OURS], us[TEAM_OURS] / us[TEAM_MEMCPY], kernels_supported(0)->name);
	work_destroy(race->work);
}

void bench_opacity4(void)
{
	static const int percents[] = { 70, 70, 40, 80 };
	struct race race = { "opacity4", work_create(FORMAT_RGB565_BE, 240, 320) };

	for (size_t i = 0; i < ARRAY_SIZE(percents); i++)
		work_add(race.work, FORMAT_RGB565, 240, 320)->opacity =
			(percents[i] * 255 + 50) / 100;
	race_enter_libyuv_opacity(&race);
	report(&race, ROUNDS);
}

static double race_alpha6(int32_t width, int32_t height, int rounds)
{
	struct race race = { "alpha6", work_create(FORMAT_XRGB8888, width, height) };

	for (int i = 0; i < 6; i++)
		work_add(race.work, i == 0 ? FORMAT_XRGB8888 : FORMAT_ARGB8888, width, height);
	race_enter_libyuv_alpha(&race);
	report(&race, rounds);
	return race.us[TEAM_OURS];
}

void bench_alpha6(void)
{
	race_alpha6(480, 960, ROUNDS);
}

void bench_alpha6_1080p(void)
{
	printf(", \"fps\": %.0f", 1e6 / race_alpha6(1920, 1080, 21));
}

/* Values near the middle, which no matrix clamps: pixman clamps before it filters, we after. */
static struct image make_camera_frame(uint64_t *seed)
{
	struct image frame = make_noise(seed, FORMAT_YUYV, 640, 480);

	for (size_t i = 0; i < (size_t)frame.strides[0] * frame.height; i++)
		frame.planes[0][i] = 96 + frame.planes[0][i] / 4;
	return frame;
}

void bench_camera(void)
{
	struct race race = { "camera", work_create(FORMAT_RGB565_BE, 240, 320) };
	struct work *work = race.work;

	work->video.image = make_camera_frame(&work->seed);
	work->video.crop = image_rect(&work->video.image);
	work_add(work, FORMAT_XRGB8888, 320, 240)->transform = TRANSFORM_90;
	work_add(work, FORMAT_ARGB8888, 240, 320);
	race_enter_libyuv_camera(&race);
	report(&race, ROUNDS);
}

void bench_rotate(void)
{
	struct race race = { "rotate", work_create(FORMAT_RGB565_BE, 320, 480) };

	work_add(race.work, FORMAT_XRGB8888, 480, 320)->transform = TRANSFORM_90;
	race_enter_libyuv_rotate(&race);
	report(&race, ROUNDS);
}

/* Half of the pixels, at random, have the key's colour. */
static void add_keyed_layer(struct work *work)
{
	struct compose_layer *layer = work_add(work, FORMAT_RGB565, 240, 320);
	uint16_t *pixels = (uint16_t *)layer->image.planes[0];

	layer->keyed = true;
	layer->key = 0xff00ff;
	for (int i = 0; i < 240 * 320; i++)
		if (random_one_in(&work->seed, 2))
			pixels[i] = 0xf81f;
}

void bench_keyed(void)
{
	struct race race = { "keyed", work_create(FORMAT_RGB565_BE, 240, 320) };

	work_add(race.work, FORMAT_C8, 240, 320);
	for (int i = 0; i < 3; i++)
		add_keyed_layer(race.work);
	race_enter_scalar(&race);
	report(&race, ROUNDS);
}

/* One icon of a grid changes, over a wallpaper. */
static double time_one_icon(int n_icons)
{
	struct race race = { "crowd", work_create(FORMAT_RGB565_BE, 480, 960) };

	work_add(race.work, FORMAT_RGB565, 480, 960);
	for (int i = 0; i < n_icons; i++) {
		struct compose_layer *icon = work_add(race.work, FORMAT_ARGB8888, 32, 32);

		icon->x = i % 12 * 40;
		icon->y = i / 12 * 40;
	}
	/* Once would take less time than reading the clock. */
	race.work->n_rects = WORK_MAX_RECTS;
	for (int i = 0; i < WORK_MAX_RECTS; i++)
		race.work->damage[i] = compose_layer_bounds(&race.work->layers[1]);
	race_run(&race, ROUNDS);
	work_destroy(race.work);
	return race.us[TEAM_OURS] / WORK_MAX_RECTS;
}

void bench_crowd(void)
{
	printf("\"us\": %.2f, ", time_one_icon(249));
	printf("\"two_layers_us\": %.2f", time_one_icon(1));
}

static void draw_scaled_roi(void *data, const struct image *target)
{
	struct work *work = data;
	struct damage changes, affected;

	changes.count = 1;
	changes.rects[0] = (struct rect){ 301, 201, 16, 16 };
	if (convert_changes(work->converter, &work->video, &work->layers[0].image, &changes,
			    &affected) < 0)
		errx(1, "cannot scale the changes");
	compose(work->compositor, &work->scene, target, affected.rects, (size_t)affected.count);
}

/* test-convert shows that both ways give the same picture. */
void bench_scaled_roi(void)
{
	struct race race = { "scaled_roi", work_create(FORMAT_RGB565_BE, 320, 240) };
	struct work *work = race.work;

	work->video.image = make_noise(&work->seed, FORMAT_XRGB8888, 640, 480);
	work->video.crop = image_rect(&work->video.image);
	work_add(work, FORMAT_XRGB8888, 320, 240);
	race_enter(&race, (struct entrant){ TEAM_ROI, draw_scaled_roi, .data = work });
	race_run(&race, ROUNDS);
	printf("\"us\": %.2f, \"whole_us\": %.1f, \"times_faster\": %.1f", race.us[TEAM_ROI],
	       race.us[TEAM_OURS], race.us[TEAM_OURS] / race.us[TEAM_ROI]);
	work_destroy(work);
}
