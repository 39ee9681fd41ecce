/* pixman's pipelines: straight into the target's format, and by way of XRGB8888. */
#include <libyuv/planar_functions.h>
#include <stdlib.h>

#include "tests/bench/compose/race.h"
#include "tests/unit/compose/peer.h"

/* pixman has coarser weights for BT.601, and filters after converting. */
#define VIDEO_TOLERANCE 3

struct pipeline {
	const struct work *work;
	struct peer_layer layers[WORK_MAX_LAYERS];
	/* Has no pixels if the layers go straight to the target. */
	struct image deep;
};

static void draw_layers(const struct pipeline *pipeline, pixman_image_t *canvas)
{
	const struct work *work = pipeline->work;

	if (!compose_layer_is_opaque(&work->layers[0]))
		peer_fill(canvas, work->scene.background);
	for (size_t i = 0; i < work->scene.n_layers; i++)
		peer_layer_draw(&pipeline->layers[i], canvas, 0, 0);
}

static void draw(void *data, const struct image *target)
{
	const struct pipeline *pipeline = data;
	pixman_image_t *result = peer_image(target);

	if (pipeline->deep.planes[0]) {
		pixman_image_t *deep = peer_image(&pipeline->deep);

		draw_layers(pipeline, deep);
		pixman_image_composite32(PIXMAN_OP_SRC, deep, NULL, result, 0, 0, 0, 0, 0, 0,
					 target->width, target->height);
		pixman_image_unref(deep);
	} else {
		draw_layers(pipeline, result);
	}
	pixman_image_unref(result);
	/* pixman has no big-endian formats, so it borrows a vector byte swap. */
	if (target->format == FORMAT_RGB565_BE || target->format == FORMAT_BGR565_BE)
		SwapUVPlane(target->planes[0], target->strides[0], target->planes[0],
			    target->strides[0], target->width, target->height);
}

static void destroy(void *data)
{
	struct pipeline *pipeline = data;

	for (size_t i = 0; i < pipeline->work->scene.n_layers; i++)
		peer_layer_finish(&pipeline->layers[i]);
	image_finish(&pipeline->deep);
	free(pipeline);
}

/* A YUYV frame, filtered to half its size and turned by 90 degrees. */
static void use_video(struct peer_layer *layer, const struct image *frame)
{
	const pixman_fixed_t one = pixman_fixed_1;
	pixman_transform_t matrix = {
		{ { 0, 2 * one, 0 }, { -2 * one, 0, frame->height * one }, { 0, 0, one } }
	};

	pixman_image_unref(layer->source);
	layer->source = pixman_image_create_bits(PIXMAN_yuy2, frame->width, frame->height,
						 (uint32_t *)frame->planes[0], frame->strides[0]);
	pixman_image_set_transform(layer->source, &matrix);
	pixman_image_set_filter(layer->source, PIXMAN_FILTER_BILINEAR, NULL, 0);
}

static void enter(struct race *race, bool deep, int tolerance)
{
	const struct work *work = race->work;
	struct pipeline *pipeline = calloc(1, sizeof(*pipeline));

	pipeline->work = work;
	for (size_t i = 0; i < work->scene.n_layers; i++)
		peer_layer_init(&pipeline->layers[i], &work->layers[i]);
	if (work->video.image.format != FORMAT_NONE) {
		use_video(&pipeline->layers[0], &work->video.image);
		tolerance += VIDEO_TOLERANCE;
	}
	if (deep)
		pipeline->deep =
			make_image(FORMAT_XRGB8888, work->target.width, work->target.height);
	race_enter(race, (struct entrant){ TEAM_PIXMAN, draw, destroy, pipeline, tolerance });
}

void race_enter_pixman(struct race *race)
{
	const struct work *work = race->work;
	int n_layers = (int)work->scene.n_layers;
	bool shallow = format_info(work->target.format)->bytes < 3;

	if (!peer_format(work->target.format))
		return;
	for (int i = 0; i < n_layers; i++)
		if (work->layers[i].keyed || work->layers[i].straight_alpha)
			return;
	/* Blending in RGB565 drops up to seven levels more for each layer below the top one. */
	enter(race, false, n_layers + (shallow ? 7 * (n_layers - 1) : 0));
	if (work->target.format != FORMAT_XRGB8888)
		enter(race, true, n_layers);
}
