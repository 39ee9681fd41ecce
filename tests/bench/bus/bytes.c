/*
 * Bus time per update, on the virtual clock. The engine's writes and the peer's, which
 * sends the bounding box of the client's ROI, go over the same kind of simulated bus.
 */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "backends/dbi/dbi.h"
#include "backends/dbi/plan/samples.h"
#include "backends/dbi/plan/shift.h"
#include "backends/sim/sim_bus.h"
#include "common/log.h"
#include "common/loop.h"
#include "panels/dialect.h"
#include "tests/bench/bus/measure.h"
#include "tests/support/random.h"
#include "tests/unit/dbi/scenes.h"

#define SMALL_PANEL "panel=st7789 spi-hz=40000000 sim-call-us=20 sim-bufsiz=4096"
#define LARGE_PANEL "panel=ili9488 spi-hz=32000000 sim-call-us=20 sim-bufsiz=4096"
#define WIDTH 240
#define HEIGHT 320
#define N_FRAMES 101
#define N_SPRITES 8
#define SPRITE_SIDE 24

static const struct rect screen = { 0, 0, WIDTH, HEIGHT };
static struct dbi_bus_ops sim_ops, timed_ops;
static int64_t bus_time;

/* Waiting for the scan leaves the bus free, and is not counted. */
static int timed_write(struct dbi_bus *bus, struct dbi_write *writes, size_t n_writes)
{
	int64_t began = clock_now();
	int result = sim_ops.write(bus, writes, n_writes);

	bus_time += clock_now() - began;
	for (size_t i = 0; i < n_writes; i++)
		bus_time -= MAX(writes[i].not_before - (i ? writes[i - 1].ended : began), 0);
	return result;
}

static int create_timed_bus(const struct dbi_bus_setup *setup, struct dbi_bus **bus,
			    struct error *error)
{
	int result = sim_bus_create(setup, bus, error);

	if (result == 0) {
		sim_ops = timed_ops = *(*bus)->ops;
		timed_ops.write = timed_write;
		(*bus)->ops = &timed_ops;
	}
	return result;
}

/* Each scene draws a frame, commits it, and returns the box around its ROI. */

static struct rect corners(struct rig *rig, int frame)
{
	rig_update(rig, (struct rect){ 0, 0, 16, 16 });
	rig_update(rig, (struct rect){ WIDTH - 16, HEIGHT - 16, 16, 16 });
	return screen;
}

static struct rect dashboard(struct rig *rig, int frame)
{
	static const int32_t places[][2] = { { 12, 14 },   { 171, 41 }, { 88, 112 },
					     { 183, 180 }, { 20, 231 }, { 131, 284 } };

	for (size_t i = 0; i < ARRAY_SIZE(places); i++)
		rig_draw(rig, (struct rect){ places[i][0], places[i][1], 48, 24 });
	rig_commit(rig, screen);
	return screen;
}

static int32_t bounce(int32_t travelled, int32_t room)
{
	return abs(travelled % (2 * room) - room);
}

static void fill_with_noise(const struct image *image, struct rect rect, uint64_t seed)
{
	for (int32_t y = rect.y; y < rect.y + rect.height; y++)
		random_fill(&seed, image_pixel(image, rect.x, y), 4 * (size_t)rect.width);
}

static struct rect sprites(struct rig *rig, int frame)
{
	uint64_t seed = 1;

	fill_with_noise(&rig->picture, screen, 0);
	for (int i = 1; i <= N_SPRITES; i++) {
		int32_t x = bounce(random_between(&seed, 0, 999) + 3 * frame, WIDTH - SPRITE_SIDE);
		int32_t y = bounce(random_between(&seed, 0, 999) + 3 * frame, HEIGHT - SPRITE_SIDE);

		fill_with_noise(&rig->picture, (struct rect){ x, y, SPRITE_SIDE, SPRITE_SIDE },
				i * UINT64_C(0x100000000));
	}
	rig_commit(rig, screen);
	return screen;
}

static struct rect video(struct rig *rig, int frame)
{
	rig_update(rig, screen);
	return screen;
}

static struct rect scroll_terminal(struct rig *rig, int frame)
{
	scene_show_page(rig, &(struct page){ 16 * frame });
	return screen;
}

static struct rect scroll_list(struct rig *rig, int frame)
{
	scene_show_page(rig, &(struct page){ bounce(4 * frame, 120), 24, .has_scroll_bar = true });
	return screen;
}

static struct rect scroll_large(struct rig *rig, int frame)
{
	scene_show_page(rig, &(struct page){ 4 * frame });
	return image_rect(&rig->picture);
}

static struct rect camera_still(struct rig *rig, int frame)
{
	scene_show_camera(rig, frame);
	return image_rect(&rig->picture);
}

/* As the kernel's MIPI DBI helper does: both addresses, and then the box. */
static double send_box(struct rig *rig, struct rect box)
{
	static const uint8_t pixels[320 * 480 * 3];
	size_t size = format_info(rig->backend->info.format)->bytes * (size_t)rect_area(box);
	int32_t right = box.x + box.width - 1, bottom = box.y + box.height - 1;
	const uint8_t columns[] = { box.x >> 8, box.x, right >> 8, right };
	const uint8_t rows[] = { box.y >> 8, box.y, bottom >> 8, bottom };
	struct dbi_write writes[] = { { DCS_COLUMNS, false, columns, sizeof(columns), 1 },
				      { DCS_ROWS, false, rows, sizeof(rows), 1 },
				      { DCS_WRITE, true, pixels, size, 1 } };

	bus_time = 0;
	timed_write(dbi_backend_bus(rig->backend), writes, ARRAY_SIZE(writes));
	return (double)bus_time / NS_PER_US;
}

struct scene {
	const char *name;
	struct rect (*draw)(struct rig *rig, int frame);
	const char *settings;
};

static const struct scene *running;
static int next_frame;

static void draw_next(struct rig *rig)
{
	running->draw(rig, next_frame++);
}

static int count_changes(const struct rig *rig, const struct image *before)
{
	const uint32_t *a = (const void *)rig->picture.planes[0],
		       *b = (const void *)before->planes[0];
	uint32_t sent = rig->backend->info.format == FORMAT_RGB666 ? 0xfcfcfc : 0xf8fcf8;
	int count = 0;

	for (int i = 0; i < before->width * before->height; i++)
		count += ((a[i] ^ b[i]) & sent) != 0;
	return count;
}

/* What shift_find() adds to a frame in which no shift exists, in CPU time. */
static double time_shift_search(void)
{
	struct image pictures[2];
	double us[N_FRAMES];
	uint64_t seed = 1;

	for (int i = 0; i < 2; i++)
		if (image_init(&pictures[i], FORMAT_RGB565_BE, WIDTH, HEIGHT) < 0)
			abort();
	for (int i = 0; i < N_FRAMES; i++) {
		struct timespec began, ended;
		struct shift shift;

		random_fill(&seed, pictures[i % 2].planes[0], (size_t)WIDTH * HEIGHT * 2);
		clock_gettime(CLOCK_THREAD_CPUTIME_ID, &began);
		if (shift_find(&pictures[!(i % 2)], &pictures[i % 2], screen,
			       (struct scroll_map){ 0 }, &shift))
			abort();
		clock_gettime(CLOCK_THREAD_CPUTIME_ID, &ended);
		us[i] = (double)(ended.tv_sec - began.tv_sec) * 1e6 +
			(double)(ended.tv_nsec - began.tv_nsec) / 1e3;
	}
	image_finish(&pictures[0]);
	image_finish(&pictures[1]);
	return quantile(us, N_FRAMES, 0.5);
}

static void measure(struct loop *loop, const struct scene *scene)
{
	double ours[N_FRAMES], changes[N_FRAMES], box_us, bus_us, pixel_us, fps;
	struct rig rig = { .create_bus = create_timed_bus };
	struct sim_report report;
	struct image before;
	struct rect box;

	rig_start(&rig, loop, scene->settings);
	if (image_init(&before, FORMAT_XRGB8888, rig.picture.width, rig.picture.height) < 0)
		abort();
	box = scene->draw(&rig, 0);
	measure_settle(&rig);
	for (int i = 0; i < N_FRAMES; i++) {
		image_copy_whole(&before, &rig.picture);
		bus_time = 0;
		scene->draw(&rig, i + 1);
		measure_settle(&rig);
		ours[i] = (double)bus_time / NS_PER_US;
		changes[i] = count_changes(&rig, &before);
	}
	running = scene;
	next_frame = N_FRAMES + 1;
	fps = measure_frame_rate(&rig, draw_next, 2 * NS_PER_S);
	report = rig_report(&rig);
	/* By now, what a tolerance has put off must be on the glass. */
	rig_run_for(&rig, 250 * NS_PER_MS);
	if (rig_count_wrong_pixels(&rig) || report.violations) {
		fprintf(stderr, "the glass does not show the picture\n");
		exit(EXIT_FAILURE);
	}
	bus_us = quantile(ours, N_FRAMES, 0.5);
	box_us = send_box(&rig, box);
	pixel_us = 8e6 * format_info(rig.backend->info.format)->bytes / rig_stats(&rig).bus_hz;
	printf("\"%s\": {\"bus_us\": %.1f, \"bbox_us\": %.1f, \"floor_us\": %.1f, "
	       "\"times_less_than_bbox\": %.3f, \"fps\": %.2f, \"refresh_hz\": %.2f, \"torn\": %d",
	       scene->name, bus_us, box_us, quantile(changes, N_FRAMES, 0.5) * pixel_us,
	       box_us / bus_us, fps, rig.backend->info.refresh_hz, (int)report.torn_updates);
	if (scene->draw == video)
		printf(", \"shift_search_us\": %.1f", time_shift_search());
	printf("}");
	image_finish(&before);
	rig_stop(&rig);
}

int main(void)
{
	static const struct scene scenes[] = {
		{ "corners", corners, SMALL_PANEL },
		{ "dashboard", dashboard, SMALL_PANEL },
		{ "sprites", sprites, SMALL_PANEL },
		{ "video", video, SMALL_PANEL },
		{ "scroll_terminal", scroll_terminal, SMALL_PANEL },
		{ "scroll_list", scroll_list, SMALL_PANEL },
		{ "scroll_large", scroll_large, LARGE_PANEL },
		{ "camera_still", camera_still, LARGE_PANEL " tolerance=8" },
	};
	struct loop *loop = loop_create();

	log_set_level(LOG_LEVEL_ERROR);
	for (size_t i = 0; i < ARRAY_SIZE(scenes); i++) {
		printf("%s", i ? ",\n " : "{");
		measure(loop, &scenes[i]);
	}
	printf("}\n");
	loop_destroy(loop);
	return EXIT_SUCCESS;
}
