/* Every set of kernels against the plain reference, to the bit. Also runs on ARM, emulated. */
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>

#include "server/compose/kernels/kernels.h"
#include "tests/support/test_main.h"
#include "tests/unit/compose/stage.h"

static struct stage stage;

static void expect_reference(const char *what, int number)
{
	char label[100];

	snprintf(label, sizeof(label), "%s %d", what, number);
	stage_expect_reference(&stage, image_rect(&stage.target), label);
	stage_finish(&stage);
}

static void paint(const struct image *target, const struct rect *rects, size_t n_rects)
{
	struct compositor *compositor = compositor_create();

	compose(compositor, &stage.scene, target, rects, n_rects);
	compositor_destroy(compositor);
}

static void init_any_scene(int seed)
{
	stage.memory.seed = seed;
	stage_init_random(&stage, seed, stage_pick_format(&stage, FORMAT_TARGET));
	stage.scene.dither = stage_between(&stage, 0, 3) == 0;
	if (stage_between(&stage, 0, 5) == 0)
		stage_set_gamma(&stage);
}

START_TEST(random_scenes_match_the_reference)
{
	for (int seed = 0; seed < 700; seed++) {
		init_any_scene(seed);
		expect_reference("seed", seed);
	}
}
END_TEST

/* Bits of @style: faded, keyed, straight, dithered. */
static void try_pair(enum pixel_format source, enum pixel_format target, int style)
{
	enum transform transform = style == 0 ? TRANSFORM_NORMAL : (source + target + style) % 8;
	struct compose_layer *layer;

	stage_init(&stage, source * 1000 + target * 16 + style, target, 35, 17);
	layer = stage_add(&stage, source, 35, 17, transform);
	layer->opacity = style & 1 ? stage_between(&stage, 1, 254) : 255;
	if (style & 2)
		stage_set_key(&stage, layer);
	layer->straight_alpha = style & 4;
	stage.scene.dither = style & 8;
	expect_reference(format_info(source)->name, style);
}

START_TEST(every_source_reaches_every_target)
{
	for (enum pixel_format source = 0; source < N_FORMATS; source++)
		for (enum pixel_format target = 0; target < N_FORMATS; target++)
			if (format_is(source, FORMAT_SOURCE) && format_is(target, FORMAT_TARGET))
				for (int style = 0; style <= 8; style++)
					try_pair(source, target, style);
}
END_TEST

static const enum pixel_format usual_targets[] = { FORMAT_RGB565, FORMAT_RGB565_BE, FORMAT_XRGB8888,
						   FORMAT_XBGR8888 };

START_TEST(every_transform_holds_at_sizes_around_a_block)
{
	static const int32_t sides[] = { 1, 7, 15, 16, 17, 31, 32, 33, 65 };
	static const enum pixel_format sources[] = { FORMAT_RGB332, FORMAT_RGB565, FORMAT_RGB888,
						     FORMAT_XRGB8888 };

	for (int i = 0; i < 4 * 4 * 8 * 9; i++) {
		int32_t width = sides[i / 128], height = sides[(i / 128 + i % 7) % 9];

		stage_init(&stage, i, usual_targets[i % 4], width, height);
		stage_add(&stage, sources[i / 4 % 4], width, height, i / 16 % 8);
		expect_reference("case", i);
	}
}
END_TEST

static void add_like_layer(int kind)
{
	static const enum pixel_format formats[] = { FORMAT_ARGB8888, FORMAT_ABGR8888,
						     FORMAT_RGB565, FORMAT_XRGB8888,
						     FORMAT_RGB565 };
	struct compose_layer *layer = stage_add(&stage, formats[kind], stage.target.width,
						stage.target.height, TRANSFORM_NORMAL);

	if (kind == 2 || kind == 3)
		layer->opacity = stage_between(&stage, 1, 254);
	if (kind == 4)
		stage_set_key(&stage, layer);
}

START_TEST(stacks_of_like_layers_match_the_reference)
{
	static const enum pixel_format bases[] = {
		FORMAT_NONE,   FORMAT_C8,	FORMAT_RGB565,
		FORMAT_RGB888, FORMAT_XRGB8888, FORMAT_XBGR8888
	};

	for (int i = 0; i < 4 * 5 * 6 * 4; i++) {
		int32_t width = 15 + i * 7 % 67;

		stage_init(&stage, i, usual_targets[i % 4], width, 3);
		if (bases[i / 20 % 6] != FORMAT_NONE)
			stage_add(&stage, bases[i / 20 % 6], width, 3, TRANSFORM_NORMAL);
		for (int n = stage_between(&stage, 1, MAX_STACKED + 1); n > 0; n--)
			add_like_layer(i / 4 % 5);
		expect_reference("case", i);
	}
}
END_TEST

/* One layer is black where the other runs through every level. */
static void fill_with_ramp(const struct image *image, bool is_below)
{
	for (int32_t x = 0; x < 512; x++)
		memset(image_pixel(image, x, 0), (x < 256) == is_below ? x % 256 : 0, 4);
}

START_TEST(every_opacity_rounds_every_difference_to_the_nearest)
{
	for (int opacity = 0; opacity < 256; opacity++) {
		stage_init(&stage, opacity, FORMAT_XRGB8888, 512, 1);
		fill_with_ramp(&stage_add(&stage, FORMAT_XRGB8888, 512, 1, 0)->image, true);
		fill_with_ramp(&stage_add(&stage, FORMAT_XRGB8888, 512, 1, 0)->image, false);
		stage.layers[1].opacity = opacity;
		expect_reference("opacity", opacity);
	}
}
END_TEST

START_TEST(a_rectangle_changes_no_other_byte)
{
	for (int seed = 1000; seed < 1300; seed++) {
		init_any_scene(seed);
		stage_expect_reference(&stage, stage_pick_rect(&stage, image_rect(&stage.target)),
				       "part");
		stage_finish(&stage);
	}
}
END_TEST

static struct rect damage_of(const struct compose_layer *layer)
{
	const struct compose_scene *scene = &stage.scene;
	struct rect all = image_rect(&stage.target);
	struct rect viewport = rect_transform(all, scene->transform, all.width, all.height);
	struct rect bounds =
		rect_translate(compose_layer_bounds(layer), -scene->origin_x, -scene->origin_y);

	return rect_transform(rect_intersect(bounds, viewport), scene->transform, viewport.width,
			      viewport.height);
}

static void change_a_layer_and_repaint(void)
{
	struct compose_layer *layer =
		&stage.layers[stage_between(&stage, 0, (int32_t)stage.scene.n_layers - 1)];
	struct rect damage[2] = { damage_of(layer) };

	layer->x += stage_between(&stage, -9, 9);
	layer->y += stage_between(&stage, -9, 9);
	if (stage_between(&stage, 0, 2) == 0)
		layer->transform = stage_between(&stage, 0, 7);
	if (stage_between(&stage, 0, 2) == 0)
		layer->opacity = layer->opacity == 255 ? stage_between(&stage, 0, 254) : 255;
	damage[1] = damage_of(layer);
	paint(&stage.target, damage, 2);
}

START_TEST(partial_repaints_add_up_to_a_whole_one)
{
	for (int seed = 2000; seed < 2150; seed++) {
		struct image whole;
		struct rect all;

		init_any_scene(seed);
		all = image_rect(&stage.target);
		whole = guarded_copy(&stage.memory, &stage.target);
		paint(&stage.target, &all, 1);
		for (int i = 0; i < 8 && stage.scene.n_layers > 0; i++)
			change_a_layer_and_repaint();
		paint(&whole, &all, 1);
		expect_same_bytes(&stage.target, &whole, "repaint");
		stage_finish(&stage);
	}
}
END_TEST

START_TEST(hidden_pixels_are_never_read)
{
	struct rect all = { 0, 0, 64, 40 };
	struct image wanted;

	stage_init(&stage, 1, FORMAT_RGB565, 64, 40);
	stage_add(&stage, FORMAT_ARGB8888, 64, 40, TRANSFORM_NORMAL);
	stage_add(&stage, FORMAT_RGB565, 30, 40, TRANSFORM_NORMAL);
	stage_add(&stage, FORMAT_XRGB8888, 34, 40, TRANSFORM_90)->x = 30;
	wanted = guarded_copy(&stage.memory, &stage.target);
	paint(&wanted, &all, 1);
	ck_assert(!mprotect(stage.memory.mappings[1].start, stage.memory.mappings[1].size,
			    PROT_NONE));
	paint(&stage.target, &all, 1);
	expect_same_bytes(&stage.target, &wanted, "hidden");
	stage_finish(&stage);
}
END_TEST

START_TEST(a_thousand_opaque_specks_are_all_drawn)
{
	static struct compose_layer specks[1000];
	static const struct compose_layer *stack[1000];

	stage_init(&stage, 2, FORMAT_RGB565_BE, 70, 50);
	stage_add(&stage, FORMAT_RGB888, 3, 2, TRANSFORM_NORMAL);
	for (int i = 0; i < 1000; i++) {
		specks[i] = stage.layers[0];
		specks[i].x = stage_between(&stage, -2, 70);
		specks[i].y = stage_between(&stage, -2, 50);
		stack[i] = &specks[i];
	}
	stage.scene.layers = stack;
	stage.scene.n_layers = 1000;
	expect_reference("specks", 1000);
}
END_TEST

/* Red is 1100 1010, green 0101 0111 and blue 1001 1101. */
static const struct {
	enum pixel_format format;
	uint8_t bytes[4];
} wire_cases[] = {
	{ FORMAT_RGB332, { 0xca } },
	{ FORMAT_BGR233, { 0x96 } },
	{ FORMAT_XRGB4444, { 0x59, 0x0c } },
	{ FORMAT_XRGB1555, { 0x53, 0x65 } },
	{ FORMAT_RGB565_BE, { 0xca, 0xb3 } },
	{ FORMAT_RGB565, { 0xb3, 0xca } },
	{ FORMAT_BGR565_BE, { 0x9a, 0xb9 } },
	{ FORMAT_BGR565, { 0xb9, 0x9a } },
	{ FORMAT_RGB666, { 0xc8, 0x54, 0x9c } },
	{ FORMAT_RGB666_LOW, { 0x32, 0x15, 0x27 } },
	{ FORMAT_BGR888, { 0xca, 0x57, 0x9d } },
	{ FORMAT_RGB888, { 0x9d, 0x57, 0xca } },
	{ FORMAT_XRGB8888, { 0x9d, 0x57, 0xca, 0xff } },
	{ FORMAT_ABGR8888, { 0xca, 0x57, 0x9d, 0xff } },
	{ FORMAT_MONO, { 1 } },
};

START_TEST(wire_formats_have_the_datasheets_bytes)
{
	struct rect all = { 0, 0, 21, 1 };

	for (size_t i = 0; i < ARRAY_SIZE(wire_cases); i++) {
		const struct format_info *info = format_info(wire_cases[i].format);

		stage_init(&stage, i, wire_cases[i].format, all.width, all.height);
		stage.scene.background = 0xffca579d;
		paint(&stage.target, &all, 1);
		for (int32_t x = 0; x < all.width; x++)
			ck_assert_msg(memcmp(image_pixel(&stage.target, x, 0), wire_cases[i].bytes,
					     info->bytes) == 0,
				      "%s", info->name);
		stage_finish(&stage);
	}
}
END_TEST

START_TEST(dither_keeps_the_mean_and_leaves_exact_levels_alone)
{
	struct rect all = { 0, 0, 8, 8 };

	stage_init(&stage, 3, FORMAT_RGB565, 8, 8);
	stage.scene.dither = true;
	for (int level = 0; level < 256; level++) {
		int sum = 0;

		stage.scene.background = 0xff000000 | level;
		paint(&stage.target, &all, 1);
		for (int i = 0; i < 64; i++)
			sum += *image_pixel(&stage.target, i % 8, i / 8) & 31;
		ck_assert_msg(sum * 255 >= (level - 1) * 64 * 31 &&
				      sum * 255 <= (level + 1) * 64 * 31,
			      "level %d", level);
		if (level == ((level & 0xf8) | level >> 5))
			ck_assert(sum == 64 * (level >> 3));
	}
	stage_finish(&stage);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_test(tests, random_scenes_match_the_reference);
	tcase_add_test(tests, every_source_reaches_every_target);
	tcase_add_test(tests, every_transform_holds_at_sizes_around_a_block);
	tcase_add_test(tests, stacks_of_like_layers_match_the_reference);
	tcase_add_test(tests, every_opacity_rounds_every_difference_to_the_nearest);
	tcase_add_test(tests, a_rectangle_changes_no_other_byte);
	tcase_add_test(tests, partial_repaints_add_up_to_a_whole_one);
	tcase_add_test(tests, hidden_pixels_are_never_read);
	tcase_add_test(tests, a_thousand_opaque_specks_are_all_drawn);
	tcase_add_test(tests, wire_formats_have_the_datasheets_bytes);
	tcase_add_test(tests, dither_keeps_the_mean_and_leaves_exact_levels_alone);
}
