#include "tests/unit/compose/stage.h"

#include <check.h>
#include <stdio.h>
#include <string.h>

#include "server/compose/kernels/kernels.h"
#include "tests/support/random.h"
#include "tests/unit/compose/reference.h"

int32_t stage_between(struct stage *stage, int32_t low, int32_t high)
{
	return random_between(&stage->memory.seed, low, high);
}

static bool one_in(struct stage *stage, uint32_t n)
{
	return random_one_in(&stage->memory.seed, n);
}

static uint32_t pick_color(struct stage *stage, bool opaque)
{
	int32_t alpha = opaque ? 255 : stage_between(stage, 0, 255);
	uint32_t color = alpha;

	for (int i = 0; i < 3; i++)
		color = color << 8 | stage_between(stage, 0, alpha);
	return color;
}

enum pixel_format stage_pick_format(struct stage *stage, enum format_flag flag)
{
	enum pixel_format format = FORMAT_NONE;

	while (!format_is(format, flag))
		format = stage_between(stage, 0, N_FORMATS - 1);
	return format;
}

struct rect stage_pick_rect(struct stage *stage, struct rect within)
{
	struct rect rect;

	rect.width = stage_between(stage, 1, within.width);
	rect.height = stage_between(stage, 1, within.height);
	rect.x = within.x + stage_between(stage, 0, within.width - rect.width);
	rect.y = within.y + stage_between(stage, 0, within.height - rect.height);
	return rect;
}

void stage_init(struct stage *stage, uint64_t seed, enum pixel_format target, int32_t width,
		int32_t height)
{
	stage->memory = (struct guarded){ seed };
	stage->scene = (struct compose_scene){ stage->stack, 0, pick_color(stage, true) };
	stage->target = guarded_image(&stage->memory, target, width, height);
}

void stage_finish(struct stage *stage)
{
	guarded_finish(&stage->memory);
}

struct compose_layer *stage_add(struct stage *stage, enum pixel_format format, int32_t width,
				int32_t height, enum transform transform)
{
	size_t index = stage->scene.n_layers++;
	struct compose_layer *layer = &stage->layers[index];
	bool swap = transform_swaps_axes(transform);

	*layer = (struct compose_layer){
		.image = guarded_image(&stage->memory, format, swap ? height : width,
				       swap ? width : height),
		.transform = transform,
		.opacity = 255,
		.palette = stage->palettes[index],
	};
	layer->palette_has_alpha = format == FORMAT_C8 && one_in(stage, 2);
	for (int i = 0; format == FORMAT_C8 && i < 256; i++)
		stage->palettes[index][i] = pick_color(stage, !layer->palette_has_alpha);
	stage->stack[index] = layer;
	return layer;
}

void stage_set_key(struct stage *stage, struct compose_layer *layer)
{
	const struct image *image = &layer->image;
	int bytes = format_info(image->format)->bytes;

	layer->keyed = true;
	layer->key = image->format == FORMAT_C8 ? image->planes[0][0]
						: reference_read(image, 0, 0) & 0xffffff;
	for (int32_t i = 1; i < image->width * image->height; i++) {
		uint8_t *pixel = image_pixel(image, i % image->width, i / image->width);
		int32_t dice = stage_between(stage, 0, 5);

		/* A fourth byte has no part in the key. Some pixels miss it by one bit. */
		if (dice < 3)
			memcpy(pixel, image->planes[0], MIN(bytes, 3));
		if (dice == 0)
			pixel[i % bytes] ^= 1 << stage_between(stage, 0, 7);
	}
}

void stage_set_gamma(struct stage *stage)
{
	random_fill(&stage->memory.seed, &stage->gamma, sizeof(stage->gamma));
	stage->scene.gamma = &stage->gamma;
}

/* Layers that take after one another reach the paths for like layers. */
static void add_random_layer(struct stage *stage, struct rect viewport, bool alike)
{
	const struct compose_layer *model = alike && stage->scene.n_layers > 1
						    ? &stage->layers[stage->scene.n_layers - 1]
						    : NULL;
	enum pixel_format format =
		model ? model->image.format : stage_pick_format(stage, FORMAT_SOURCE);
	enum transform transform = alike ? TRANSFORM_NORMAL : stage_between(stage, 0, 7);
	struct rect around = { viewport.x - 20, viewport.y - 20, viewport.width + 40,
			       viewport.height + 40 };
	struct rect rect = one_in(stage, alike ? 2 : 6) ? viewport : stage_pick_rect(stage, around);
	struct compose_layer *layer = stage_add(stage, format, rect.width, rect.height, transform);

	layer->x = one_in(stage, 30) ? -COORDINATE_MAX : rect.x;
	layer->y = one_in(stage, 30) ? COORDINATE_MAX : rect.y;
	if (model ? model->opacity < 255 : one_in(stage, 2))
		layer->opacity = stage_between(stage, 0, 254);
	layer->straight_alpha = model ? model->straight_alpha : one_in(stage, 3);
	if (model ? model->keyed : one_in(stage, 4))
		stage_set_key(stage, layer);
}

/* Mostly small; at times long enough for several tiles, blocks or bands. */
static struct rect pick_size(uint64_t *seed)
{
	int32_t across = random_between(seed, 1, 70), down = random_between(seed, 1, 70);

	switch (random_between(seed, 0, 19)) {
	case 0:
		return (struct rect){ 0, 0, 2030 + across, 1 + down % 3 };
	case 1:
		return (struct rect){ 0, 0, 1 + across % 20, 500 + down };
	case 2:
		return (struct rect){ 0, 0, 110 + across, 20 + down };
	case 3:
		return (struct rect){ 0, 0, ROUND_UP(across, 16), down };
	default:
		return (struct rect){ 0, 0, across, down };
	}
}

void stage_init_random(struct stage *stage, uint64_t seed, enum pixel_format target)
{
	struct rect viewport = pick_size(&seed);
	struct compose_scene *scene = &stage->scene;
	bool alike = random_one_in(&seed, 2);

	stage_init(stage, seed, target, viewport.width, viewport.height);
	scene->background = pick_color(stage, one_in(stage, 2));
	/* Black has loops of its own. */
	if (one_in(stage, 4))
		scene->background &= 0xff000000;
	scene->transform = one_in(stage, 3) ? TRANSFORM_NORMAL : stage_between(stage, 0, 7);
	viewport = rect_transform(viewport, scene->transform, viewport.width, viewport.height);
	viewport.x = scene->origin_x = stage_between(stage, -50, 50);
	viewport.y = scene->origin_y = stage_between(stage, -50, 50);
	for (int n = stage_between(stage, 0, one_in(stage, 5) ? STAGE_MAX_LAYERS : 4); n > 0; n--)
		add_random_layer(stage, viewport, alike);
}

void expect_same_bytes(const struct image *got, const struct image *wanted, const char *label)
{
	size_t span = image_span(got), stride = got->strides[0], at = 0;

	if (memcmp(got->planes[0], wanted->planes[0], span) == 0)
		return;
	while (got->planes[0][at] == wanted->planes[0][at])
		at++;
	ck_abort_msg("%s: byte %zu of row %zu of %dx%d %s is %d, not %d", label, at % stride,
		     at / stride, got->width, got->height, format_info(got->format)->name,
		     got->planes[0][at], wanted->planes[0][at]);
}

void stage_expect_reference(struct stage *stage, struct rect rect, const char *label)
{
	struct image wanted = guarded_copy(&stage->memory, &stage->target);
	struct image got = guarded_copy(&stage->memory, &stage->target);
	struct compositor *compositor = compositor_create();
	const struct kernels *kernels;
	char text[200];

	reference_paint(&stage->scene, &wanted, rect);
	for (size_t rank = 0; (kernels = kernels_supported(rank)); rank++) {
		memcpy(got.planes[0], stage->target.planes[0], image_span(&got));
		compositor_use_kernels(compositor, kernels);
		compose(compositor, &stage->scene, &got, &rect, 1);
		snprintf(text, sizeof(text), "%s, %s", label, kernels->name);
		expect_same_bytes(&got, &wanted, text);
	}
	compositor_destroy(compositor);
}
