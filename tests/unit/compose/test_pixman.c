/* Random scenes against pixman. */
#include <stdlib.h>
#include <string.h>

#include "tests/support/test_main.h"
#include "tests/unit/compose/peer.h"
#include "tests/unit/compose/reference.h"
#include "tests/unit/compose/stage.h"

static struct stage stage;

static struct image aligned_image(enum pixel_format format, int32_t width, int32_t height)
{
	struct image image;

	ck_assert_int_eq(image_init(&image, format, ROUND_UP(width, 4), height), 0);
	image.width = width;
	return image;
}

/* pixman gets keys, straight alpha and palettes with alpha as premultiplied pixels. */
static struct image image_for_pixman(const struct compose_layer *layer)
{
	const struct image *from = &layer->image;
	bool as_it_is = !layer->keyed && !layer->straight_alpha && !layer->palette_has_alpha;
	struct image to =
		aligned_image(as_it_is ? from->format : FORMAT_ARGB8888, from->width, from->height);

	if (as_it_is)
		image_copy(&to, from, image_rect(from));
	for (int32_t i = 0; !as_it_is && i < from->width * from->height; i++) {
		uint32_t color = reference_color(layer, i % from->width, i / from->width);

		memcpy(image_pixel(&to, i % from->width, i / from->width), &color, 4);
	}
	return to;
}

static void draw(const struct compose_layer *layer, const struct image *target, int32_t x,
		 int32_t y)
{
	pixman_image_t *canvas = peer_image(target);
	struct peer_layer peer;

	peer_layer_init(&peer, layer);
	peer_layer_draw(&peer, canvas, x, y);
	peer_layer_finish(&peer);
	pixman_image_unref(canvas);
}

static struct image draw_viewport(void)
{
	const struct compose_scene *scene = &stage.scene;
	struct rect size = rect_transform(image_rect(&stage.target), scene->transform, 0, 0);
	struct image viewport = aligned_image(FORMAT_ARGB8888, size.width, size.height);
	pixman_image_t *canvas = peer_image(&viewport);

	peer_fill(canvas, scene->background);
	pixman_image_unref(canvas);
	for (size_t i = 0; i < scene->n_layers; i++) {
		struct compose_layer layer = stage.layers[i];

		layer.image = image_for_pixman(&layer);
		draw(&layer, &viewport, scene->origin_x, scene->origin_y);
		image_finish(&layer.image);
	}
	return viewport;
}

static struct image draw_with_pixman(void)
{
	struct compose_layer viewport = { draw_viewport(), stage.scene.transform, .opacity = 255 };
	struct image result =
		aligned_image(stage.target.format, stage.target.width, stage.target.height);

	draw(&viewport, &result, 0, 0);
	image_finish(&viewport.image);
	return result;
}

static int difference(uint32_t a, uint32_t b)
{
	int most = 0;

	for (int shift = 0; shift < 32; shift += 8)
		most = MAX(most, abs((int)(a >> shift & 0xff) - (int)(b >> shift & 0xff)));
	return most;
}

static void expect_pixman(int seed, int tolerance)
{
	struct compositor *compositor = compositor_create();
	struct image theirs = draw_with_pixman();
	struct rect all = image_rect(&theirs);

	compose(compositor, &stage.scene, &stage.target, &all, 1);
	for (int32_t i = 0; i < all.width * all.height; i++) {
		int32_t x = i % all.width, y = i / all.width;
		uint32_t got = reference_read(&stage.target, x, y);
		uint32_t wanted = reference_read(&theirs, x, y);

		if (difference(got, wanted) > tolerance)
			ck_abort_msg("seed %d: %08x at %d,%d; pixman has %08x", seed, got, x, y,
				     wanted);
	}
	image_finish(&theirs);
	compositor_destroy(compositor);
	stage_finish(&stage);
}

START_TEST(random_scenes_agree_to_a_level_for_each_blended_layer)
{
	static const enum pixel_format targets[] = { FORMAT_ARGB8888, FORMAT_XRGB8888,
						     FORMAT_BGR888, FORMAT_ABGR8888 };

	for (int seed = 0; seed < 600; seed++) {
		int blended = 0;

		stage_init_random(&stage, 5000 + seed, targets[seed % 4]);
		for (size_t i = 0; i < stage.scene.n_layers; i++)
			blended += !compose_layer_is_opaque(&stage.layers[i]);
		expect_pixman(seed, blended);
	}
}
END_TEST

START_TEST(widening_and_narrowing_agree_exactly)
{
	for (int i = 0; i < N_FORMATS * N_FORMATS; i++) {
		enum pixel_format source = i / N_FORMATS, target = i % N_FORMATS;

		if (!format_is(source, FORMAT_SOURCE) || !format_is(target, FORMAT_TARGET) ||
		    !peer_format(target) || format_info(target)->fourcc & FOURCC_BIG_ENDIAN)
			continue;
		stage_init(&stage, i, target, 37, 19);
		stage_add(&stage, source, 37, 19, i % 8);
		expect_pixman(i, 0);
	}
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_test(tests, random_scenes_agree_to_a_level_for_each_blended_layer);
	tcase_add_test(tests, widening_and_narrowing_agree_exactly);
}
