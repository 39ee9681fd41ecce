/* The kernels behind convert(): each set against the scalar one. Also runs on ARM, emulated. */
#include "server/compose/scale.h"
#include "server/compose/yuv.h"
#include "tests/support/test_main.h"
#include "tests/unit/compose/stage.h"

static struct stage stage;

/* Draws into the stage's target; the same random numbers come for every set. */
typedef void draw_fn(const struct kernels *kernels);

static struct image plane(int32_t width, int32_t height)
{
	return guarded_image(&stage.memory, FORMAT_GREY, width, height);
}

static void init_target(enum pixel_format format)
{
	int32_t width = stage_between(&stage, 1, 90), height = stage_between(&stage, 1, 80);

	stage.target = guarded_image(&stage.memory, format, width, height);
}

static void expect_sets_agree(draw_fn *draw)
{
	for (int seed = 0; seed < 120; seed++) {
		const struct kernels *kernels;
		struct image wanted;

		stage.memory.seed = seed;
		draw(&scalar_kernels);
		wanted = stage.target;
		for (size_t i = 0; (kernels = kernels_supported(i)) != &scalar_kernels; i++) {
			stage.memory.seed = seed;
			draw(kernels);
			expect_same_bytes(&stage.target, &wanted, kernels->name);
		}
		stage_finish(&stage);
	}
}

static void draw_yuv(const struct kernels *kernels)
{
	int bits = stage_between(&stage, 0, 63);
	struct yuv_planes planes = { .half_width = bits & 1,
				     .half_height = bits & 2,
				     .odd_x = (bits & 5) == 5,
				     .odd_y = (bits & 10) == 10 };
	int32_t width, height;

	init_target(FORMAT_XRGB8888);
	planes.y = plane(stage.target.width, stage.target.height);
	width = DIV_ROUND_UP(planes.odd_x + planes.y.width, 1 + planes.half_width);
	height = DIV_ROUND_UP(planes.odd_y + planes.y.height, 1 + planes.half_height);
	planes.u = plane(width, height);
	planes.v = plane(width, height);
	yuv_to_xrgb(kernels, &planes, (struct color_space){ bits & 16, bits & 32 }, &stage.target);
}

START_TEST(yuv_is_the_same_in_every_set)
{
	expect_sets_agree(draw_yuv);
}
END_TEST

/* The target's thirds take Y, U and V. */
static void draw_halved(const struct kernels *kernels)
{
	int32_t width = stage_between(&stage, MAX_LANES, 70), height = stage_between(&stage, 1, 9);
	struct image source = guarded_image(&stage.memory, FORMAT_YUYV, 2 * width, 2 * height);
	struct job job = { width, height, image_rows(&source) };

	stage.target = plane(width, 3 * height);
	job.target = job.u = job.v = image_rows(&stage.target);
	job.u.start = row_at(job.target, height);
	job.v.start = row_at(job.target, 2 * height);
	(width % 2 ? kernels->halve_yuyv : kernels->halve_uyvy)(&job);
}

START_TEST(halving_is_the_same_in_every_set)
{
	expect_sets_agree(draw_halved);
}
END_TEST

/* The scalar set, and any that lacks the kernel for one pass, take two. */
static void draw_halved_to_rgb(const struct kernels *kernels)
{
	int32_t width = stage_between(&stage, MAX_LANES, 70), height = stage_between(&stage, 1, 9);
	struct image source = guarded_image(&stage.memory, FORMAT_YUYV, 2 * width, 2 * height);
	struct job job = { width, height, image_rows(&source) };
	struct color_space space = { height & 1, height & 2 };
	struct yuv_planes planes;

	stage.target = guarded_image(&stage.memory, FORMAT_XRGB8888, width, height);
	job.target = image_rows(&stage.target);
	job.matrix = yuv_make_matrix(space);
	if (kernels != &scalar_kernels && kernels->halve_yuyv_to_rgb) {
		(width % 2 ? kernels->halve_yuyv_to_rgb : kernels->halve_uyvy_to_rgb)(&job);
		return;
	}
	planes = (struct yuv_planes){ plane(width, height), plane(width, height),
				      plane(width, height) };
	job.target = image_rows(&planes.y);
	job.u = image_rows(&planes.u);
	job.v = image_rows(&planes.v);
	(width % 2 ? kernels->halve_yuyv : kernels->halve_uyvy)(&job);
	yuv_to_xrgb(kernels, &planes, space, &stage.target);
}

START_TEST(halving_to_rgb_is_the_same_in_every_set)
{
	expect_sets_agree(draw_halved_to_rgb);
}
END_TEST

static void draw_scaled(const struct kernels *kernels)
{
	enum pixel_format format = stage_between(&stage, 0, 1) ? FORMAT_GREY : FORMAT_ARGB8888;
	struct scaler scaler = { kernels };
	struct image source;

	init_target(format);
	source = stage.target;
	init_target(format);
	ck_assert(scale(&scaler, &source, stage_pick_rect(&stage, whole_window(&source)),
			&stage.target) == 0);
	scaler_finish(&scaler);
}

START_TEST(scaling_is_the_same_in_every_set)
{
	expect_sets_agree(draw_scaled);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_test(tests, yuv_is_the_same_in_every_set);
	tcase_add_test(tests, halving_is_the_same_in_every_set);
	tcase_add_test(tests, halving_to_rgb_is_the_same_in_every_set);
	tcase_add_test(tests, scaling_is_the_same_in_every_set);
}
