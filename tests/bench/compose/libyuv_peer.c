/* libyuv's pipelines. Each runs its passes over whole frames, and over strips that stay in cache.
 */
#include <libyuv/convert.h>
#include <libyuv/convert_argb.h>
#include <libyuv/convert_from_argb.h>
#include <libyuv/planar_functions.h>
#include <libyuv/rotate.h>
#include <libyuv/rotate_argb.h>
#include <libyuv/scale.h>
#include <stdlib.h>

#include "tests/bench/compose/race.h"

#define STRIP_ROWS 16
#define ROWS(image) (image).planes[0], (int)(image).strides[0]
#define SIZE(image) (image).width, (image).height

struct pipeline {
	const struct work *work;
	/* Runs once a frame, if set. */
	void (*prepare)(const struct pipeline *pipeline);
	/* @target is the part of the whole one that starts at row @y. */
	void (*draw_strip)(const struct pipeline *pipeline, struct image target, int32_t y);
	int32_t strip_rows;
	struct image sum, next;
	/* Y, U and V, each at three stages. */
	struct image planes[3][3];
};

static struct image strip_of(const struct image *image, int32_t y, int32_t rows)
{
	return image_view(image, (struct rect){ 0, y, image->width, rows });
}

static void write_big_endian(struct image sum, struct image target)
{
	ARGBToRGB565(ROWS(sum), ROWS(target), SIZE(target));
	SwapUVPlane(ROWS(target), ROWS(target), SIZE(target));
}

static void draw_opacity(const struct pipeline *pipeline, struct image target, int32_t y)
{
	const struct work *work = pipeline->work;
	struct image sum = pipeline->sum, next = pipeline->next;

	ARGBRect(ROWS(sum), 0, 0, SIZE(target), work->scene.background);
	for (size_t i = 0; i < work->scene.n_layers; i++) {
		struct image source = strip_of(&work->layers[i].image, y, target.height);

		RGB565ToARGB(ROWS(source), ROWS(next), SIZE(target));
		ARGBInterpolate(ROWS(sum), ROWS(next), ROWS(sum), SIZE(target),
				(work->layers[i].opacity * 256 + 127) / 255);
	}
	write_big_endian(sum, target);
}

static void draw_alpha(const struct pipeline *pipeline, struct image target, int32_t y)
{
	const struct work *work = pipeline->work;
	struct image below = strip_of(&work->layers[0].image, y, target.height);

	for (size_t i = 1; i < work->scene.n_layers; i++, below = target) {
		struct image above = strip_of(&work->layers[i].image, y, target.height);

		ARGBBlend(ROWS(above), ROWS(below), ROWS(target), SIZE(target));
	}
}

#define YUV(planes) ROWS((planes)[0]), ROWS((planes)[1]), ROWS((planes)[2])

/* Chroma ends up with a sample for each pixel, as ours does. */
static void prepare_camera(const struct pipeline *pipeline)
{
	struct image frame = pipeline->work->video.image;
	const struct image *whole = pipeline->planes[0], *half = pipeline->planes[1];
	const struct image *turned = pipeline->planes[2];

	for (int32_t y = 0; y < frame.height; y += 2 * pipeline->strip_rows) {
		struct image from =
			strip_of(&frame, y, MIN(2 * pipeline->strip_rows, frame.height - y));
		struct image to[3];

		for (int i = 0; i < 3; i++)
			to[i] = strip_of(&half[i], y / 2, from.height / 2);
		YUY2ToI420(ROWS(from), ROWS(whole[0]), ROWS(to[1]), ROWS(to[2]), SIZE(from));
		ScalePlane(ROWS(whole[0]), SIZE(from), ROWS(to[0]), SIZE(to[0]), kFilterBilinear);
	}
	I444Rotate(YUV(half), YUV(turned), SIZE(half[0]), kRotate90);
}

static void draw_camera(const struct pipeline *pipeline, struct image target, int32_t y)
{
	struct image above = strip_of(&pipeline->work->layers[1].image, y, target.height);
	struct image sum = pipeline->sum, yuv[3];

	for (int i = 0; i < 3; i++)
		yuv[i] = strip_of(&pipeline->planes[2][i], y, target.height);
	I444ToARGB(YUV(yuv), ROWS(sum), SIZE(target));
	ARGBBlend(ROWS(above), ROWS(sum), ROWS(sum), SIZE(target));
	write_big_endian(sum, target);
}

static struct image columns_for(const struct pipeline *pipeline, struct image target, int32_t y)
{
	const struct image *source = &pipeline->work->layers[0].image;

	return image_view(source, (struct rect){ y, 0, target.height, source->height });
}

static void turn_then_narrow(const struct pipeline *pipeline, struct image target, int32_t y)
{
	struct image source = columns_for(pipeline, target, y);

	ARGBRotate(ROWS(source), ROWS(pipeline->sum), SIZE(source), kRotate90);
	write_big_endian(pipeline->sum, target);
}

/* The two bytes of RGB565 can be turned as if they were U and V, and swap as they are merged. */
static void narrow_then_turn(const struct pipeline *pipeline, struct image target, int32_t y)
{
	struct image source = columns_for(pipeline, target, y), narrow = pipeline->next;
	struct image low = pipeline->planes[2][0], high = pipeline->planes[2][1];

	narrow.strides[0] = 2 * source.width;
	ARGBToRGB565(ROWS(source), ROWS(narrow), SIZE(source));
	SplitRotateUV90(ROWS(narrow), ROWS(low), ROWS(high), SIZE(source));
	MergeUVPlane(ROWS(high), ROWS(low), ROWS(target), SIZE(target));
}

static void draw(void *data, const struct image *target)
{
	const struct pipeline *pipeline = data;
	int32_t rows = pipeline->strip_rows;

	if (pipeline->prepare)
		pipeline->prepare(pipeline);
	for (int32_t y = 0; y < target->height; y += rows)
		pipeline->draw_strip(pipeline, strip_of(target, y, MIN(rows, target->height - y)),
				     y);
}

static void destroy(void *data)
{
	struct pipeline *pipeline = data;

	image_finish(&pipeline->sum);
	image_finish(&pipeline->next);
	for (int i = 0; i < 9; i++)
		image_finish(&pipeline->planes[i / 3][i % 3]);
	free(pipeline);
}

static void enter(struct race *race, struct pipeline model, int tolerance)
{
	int32_t width = race->work->target.width, height = race->work->target.height;

	for (int whole = 0; whole < 2; whole++) {
		struct pipeline *pipeline = malloc(sizeof(*pipeline));

		*pipeline = model;
		pipeline->work = race->work;
		pipeline->strip_rows = whole ? height : STRIP_ROWS;
		pipeline->sum = make_image(FORMAT_XRGB8888, width, height);
		pipeline->next = make_image(FORMAT_XRGB8888, width, height);
		for (int i = 0; i < 3; i++) {
			pipeline->planes[0][i] = make_image(FORMAT_GREY, 2 * height, 2 * width);
			pipeline->planes[1][i] = make_image(FORMAT_GREY, height, width);
			pipeline->planes[2][i] = make_image(FORMAT_GREY, width, height);
		}
		race_enter(race,
			   (struct entrant){ TEAM_LIBYUV, draw, destroy, pipeline, tolerance });
	}
}

/* libyuv divides by 256, which costs up to two levels a layer. */
void race_enter_libyuv_opacity(struct race *race)
{
	enter(race, (struct pipeline){ .draw_strip = draw_opacity }, 8);
}

void race_enter_libyuv_alpha(struct race *race)
{
	enter(race, (struct pipeline){ .draw_strip = draw_alpha }, 10);
}

void race_enter_libyuv_camera(struct race *race)
{
	enter(race, (struct pipeline){ .prepare = prepare_camera, .draw_strip = draw_camera }, 8);
}

void race_enter_libyuv_rotate(struct race *race)
{
	enter(race, (struct pipeline){ .draw_strip = turn_then_narrow }, 0);
	enter(race, (struct pipeline){ .draw_strip = narrow_then_turn }, 0);
}
