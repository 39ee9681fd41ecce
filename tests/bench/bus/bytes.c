/*
 * Bus time per update, on the virtual clock. The engine's writes and the peer's, which
 * sends the bounding box of the client's ROI, go over the same kind of simulated bus.
 */
#include <stdio.h>
#include <stdlib.h>

#include "backends/dbi/dbi.h"
#include "backends/dbi/plan/samples.h"
#include "backends/sim/sim_bus.h"
#include "common/loop.h"
#include "panels/dialect.h"
#include "tests/support/random.h"
#include "tests/unit/dbi/rig.h"

#define SETTINGS "panel=st7789 spi-hz=40000000 sim-call-us=20 sim-bufsiz=4096"
#define WIDTH 240
#define HEIGHT 320
#define US_PER_PIXEL (16 / 40.0)
#define RGB565_BITS 0xf8fcf8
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

static int count_changes(const struct image *now, const struct image *before)
{
	const uint32_t *a = (const void *)now->planes[0], *b = (const void *)before->planes[0];
	int count = 0;

	for (int i = 0; i < WIDTH * HEIGHT; i++)
		count += ((a[i] ^ b[i]) & RGB565_BITS) != 0;
	return count;
}

/* As the kernel's MIPI DBI helper does: both addresses, and then the box. */
static double send_box(struct rig *rig, struct rect box)
{
	static const uint8_t pixels[WIDTH * HEIGHT * 2];
	int32_t right = box.x + box.width - 1, bottom = box.y + box.height - 1;
	const uint8_t columns[] = { box.x >> 8, box.x, right >> 8, right };
	const uint8_t rows[] = { box.y >> 8, box.y, bottom >> 8, bottom };
	struct dbi_write writes[] = { { DCS_COLUMNS, false, columns, sizeof(columns), 1 },
				      { DCS_ROWS, false, rows, sizeof(rows), 1 },
				      { DCS_WRITE, true, pixels, 2 * rect_area(box), 1 } };

	bus_time = 0;
	timed_write(dbi_backend_bus(rig->backend), writes, ARRAY_SIZE(writes));
	return (double)bus_time / NS_PER_US;
}

static void settle(struct rig *rig)
{
	if (!rig_run_until(rig, rig_is_settled, 3 * NS_PER_S) || rig_count_wrong_pixels(rig)) {
		fprintf(stderr, "the glass does not show the picture\n");
		exit(EXIT_FAILURE);
	}
}

static void measure(struct loop *loop, const char *name, struct rect (*draw)(struct rig *, int))
{
	double ours[N_FRAMES], floors[N_FRAMES], box_us, bus_us;
	struct rig rig = { .create_bus = create_timed_bus };
	struct image before;
	struct rect box;

	rig_start(&rig, loop, SETTINGS);
	if (image_init(&before, FORMAT_XRGB8888, WIDTH, HEIGHT) < 0)
		abort();
	box = draw(&rig, 0);
	settle(&rig);
	for (int i = 0; i < N_FRAMES; i++) {
		image_copy(&before, &rig.picture, screen);
		bus_time = 0;
		draw(&rig, i + 1);
		settle(&rig);
		ours[i] = (double)bus_time / NS_PER_US;
		floors[i] = count_changes(&rig.picture, &before) * US_PER_PIXEL;
	}
	bus_us = quantile(ours, N_FRAMES, 0.5);
	box_us = send_box(&rig, box);
	printf("\"%s\": {\"bus_us\": %.1f, \"bbox_us\": %.1f, \"floor_us\": %.1f, "
	       "\"times_less_than_bbox\": %.3f}",
	       name, bus_us, box_us, quantile(floors, N_FRAMES, 0.5), box_us / bus_us);
	image_finish(&before);
	rig_stop(&rig);
}

int main(void)
{
	static const struct {
		const char *name;
		struct rect (*draw)(struct rig *rig, int frame);
	} scenes[] = { { "corners", corners },
		       { "dashboard", dashboard },
		       { "sprites", sprites },
		       { "video", video } };
	struct loop *loop = loop_create();

	for (size_t i = 0; i < ARRAY_SIZE(scenes); i++) {
		printf("%s", i ? ",\n " : "{");
		measure(loop, scenes[i].name, scenes[i].draw);
	}
	printf("}\n");
	loop_destroy(loop);
	return EXIT_SUCCESS;
}
