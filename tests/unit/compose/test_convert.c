/* convert() against the formulas of ITU-R BT.601 and BT.709, in floating point. */
#include <math.h>
#include <string.h>

#include "server/compose/convert.h"
#include "tests/support/random.h"
#include "tests/support/test_main.h"
#include "tests/unit/compose/reference.h"
#include "tests/unit/compose/stage.h"

static const enum pixel_format yuv_formats[] = { FORMAT_YUYV, FORMAT_UYVY, FORMAT_NV12,
						 FORMAT_NV21, FORMAT_I420, FORMAT_GREY };

static struct stage stage;
static struct convert_source source;

static uint8_t *byte_at(int plane, int32_t x, int32_t y)
{
	return source.image.planes[plane] + (size_t)y * source.image.strides[plane] + x;
}

/* Where a pixel's Y (0), U (1) or V (2) lies. */
static uint8_t *sample(int32_t x, int32_t y, int which)
{
	static uint8_t neutral;

	switch (source.image.format) {
	case FORMAT_YUYV:
		return byte_at(0, which ? x / 2 * 4 + 2 * which - 1 : 2 * x, y);
	case FORMAT_UYVY:
		return byte_at(0, which ? x / 2 * 4 + 2 * which - 2 : 2 * x + 1, y);
	case FORMAT_NV12:
		return which ? byte_at(1, x / 2 * 2 + which - 1, y / 2) : byte_at(0, x, y);
	case FORMAT_NV21:
		return which ? byte_at(1, x / 2 * 2 + 2 - which, y / 2) : byte_at(0, x, y);
	case FORMAT_I420:
		return which ? byte_at(which, x / 2, y / 2) : byte_at(0, x, y);
	default:
		neutral = 128;
		return which ? &neutral : byte_at(0, x, y);
	}
}

static void expect_channels(int32_t x, int32_t y, const double wanted[4], double tolerance)
{
	uint32_t got = reference_read(&stage.target, x, y);

	for (int i = 0; i < 4; i++)
		if (fabs((got >> 8 * i & 0xff) - CLAMP(wanted[i], 0, 255)) > tolerance)
			ck_abort_msg(
				"%s, %dx%d to %dx%d: %08x at %d,%d should have %.1f in byte %d",
				format_info(source.image.format)->name, source.crop.width,
				source.crop.height, stage.target.width, stage.target.height, got, x,
				y, wanted[i], i);
}

static void expect_yuv(int32_t x, int32_t y, const double yuv[3], double tolerance)
{
	struct color_space space = source.color_space;
	double kr = space.bt709 ? 0.2126 : 0.299, kb = space.bt709 ? 0.0722 : 0.114;
	double luma = space.full_range ? yuv[0] : (yuv[0] - 16) * 255 / 219;
	double chroma = space.full_range ? 1 : 255.0 / 224;
	double red = luma + 2 * (1 - kr) * (yuv[2] - 128) * chroma;
	double blue = luma + 2 * (1 - kb) * (yuv[1] - 128) * chroma;
	double green = (luma - kr * red - kb * blue) / (1 - kr - kb);

	expect_channels(x, y, (double[]){ blue, green, red, 255 }, tolerance);
}

static void init_source(int seed, enum pixel_format format, int32_t width, int32_t height)
{
	stage.memory.seed = seed;
	source = (struct convert_source){
		.image = guarded_image(&stage.memory, format, width, height),
		.color_space = { seed / 6 % 2, seed / 12 % 2 },
	};
	source.crop = image_rect(&source.image);
}

static void init_cropped_source(int seed, enum pixel_format format)
{
	init_source(seed, format, 1 + seed * 37 % 101, 1 + seed * 11 % 79);
	if (seed % 5 > 0)
		source.crop = stage_pick_rect(&stage, source.crop);
}

/* One converter serves every case, as it serves a stream whose size changes. */
static struct converter *converter;

static void convert_to(int32_t width, int32_t height)
{
	stage.target = guarded_image(&stage.memory, convert_target_format(source.image.format),
				     width, height);
	ck_assert_int_eq(convert(converter, &source, &stage.target), 0);
}

static void convert_to_any_size(void)
{
	int32_t width = stage_between(&stage, 1, 90);

	convert_to(width, stage_between(&stage, 1, 70));
}

#define FOR_EACH_PIXEL(x, y, image) \
	for (int32_t y = 0; (y) < (image).height; (y)++) \
		for (int32_t x = 0; (x) < (image).width; (x)++)

START_TEST(unscaled_yuv_is_right_to_the_nearest_level)
{
	for (int seed = 0; seed < 240; seed++) {
		init_cropped_source(seed, yuv_formats[seed % 6]);
		convert_to(source.crop.width, source.crop.height);
		FOR_EACH_PIXEL(x, y, stage.target)
		{
			double yuv[3];

			for (int i = 0; i < 3; i++)
				yuv[i] = *sample(source.crop.x + x, source.crop.y + y, i);
			expect_yuv(x, y, yuv, 0.65);
		}
		stage_finish(&stage);
	}
}
END_TEST

START_TEST(halved_yuv_is_the_mean_of_four)
{
	for (int seed = 0; seed < 48; seed++) {
		init_source(seed, yuv_formats[seed % 6], 2 + 2 * seed, 10);
		convert_to(1 + seed, 5);
		FOR_EACH_PIXEL(x, y, stage.target)
		{
			double yuv[3] = { 0 };

			for (int i = 0; i < 12; i++) {
				int value = *sample(2 * x + i % 2, 2 * y + i / 2 % 2, i / 4);

				yuv[i / 4] += value / 4.0;
			}
			/* Luma is rounded twice and chroma once; blue doubles the latter. */
			expect_yuv(x, y, yuv, 3);
		}
		stage_finish(&stage);
	}
}
END_TEST

/* Any even filter leaves a slope as it is, so a shift of the picture shows as an error. */
static double slope(double x, double y, int which)
{
	return which == 0 ? 20 + 3 * x + y : which == 1 ? 70 + 2 * y : 170 - 2 * x;
}

static void draw_slopes(void)
{
	bool half_height = format_info(source.image.format)->n_planes > 1;

	FOR_EACH_PIXEL(x, y, source.image)
	{
		*sample(x, y, 0) = (uint8_t)slope(x, y, 0);
		for (int i = 1; i < 3; i++)
			*sample(x, y, i) =
				(uint8_t)slope((x & ~1) + 0.5, half_height ? (y & ~1) + 0.5 : y, i);
	}
}

START_TEST(scaled_yuv_stays_in_place)
{
	for (int seed = 0; seed < 200; seed++) {
		struct rect crop = { seed % 7, seed % 3, 40 + seed % 11, 42 + seed % 13 };

		init_source(seed, yuv_formats[seed % 5], 58, 58);
		source.crop = crop;
		draw_slopes();
		convert_to_any_size();
		FOR_EACH_PIXEL(x, y, stage.target)
		{
			double across = (x + 0.5) * crop.width / stage.target.width;
			double down = (y + 0.5) * crop.height / stage.target.height;
			double yuv[3];

			for (int i = 0; i < 3; i++)
				yuv[i] = slope(crop.x + across - 0.5, crop.y + down - 0.5, i);
			if (MIN(across, crop.width - across) > 2 &&
			    MIN(down, crop.height - down) > 2)
				expect_yuv(x, y, yuv, 5);
		}
		stage_finish(&stage);
	}
}
END_TEST

START_TEST(flat_yuv_stays_flat_at_any_size)
{
	for (int seed = 0; seed < 240; seed++) {
		double yuv[3];

		init_cropped_source(seed, yuv_formats[seed % 6]);
		for (int i = 0; i < 3; i++)
			yuv[i] = *sample(0, 0, i);
		/* What lies outside the crop stays noise, and must not seep in. */
		FOR_EACH_PIXEL(x, y, source.crop)
		for (int i = 0; i < 3; i++)
			*sample(source.crop.x + x, source.crop.y + y, i) = (uint8_t)yuv[i];
		convert_to_any_size();
		FOR_EACH_PIXEL(x, y, stage.target)
		expect_yuv(x, y, yuv, 0.65);
		stage_finish(&stage);
	}
}
END_TEST

/* The share of source pixel @from in result @to. The edge pixels reach outwards. */
static double share(int32_t from, int32_t from_size, int32_t to, int32_t to_size)
{
	double step = (double)from_size / to_size, box = MAX(step, 1);
	double left = (to + 0.5) * step - box / 2, right = left + box;

	left = from == 0 ? left : MAX(left, from);
	right = from == from_size - 1 ? right : MIN(right, from + 1);
	return MAX(right - left, 0) / box;
}

static void expect_box_mean(int32_t x, int32_t y, double tolerance)
{
	struct compose_layer layer = { image_view(&source.image, source.crop),
				       .straight_alpha = source.straight_alpha };
	double mean[4] = { 0 };

	for (int32_t row = 0; row < layer.image.height; row++) {
		double down = share(row, layer.image.height, y, stage.target.height);

		for (int32_t column = 0; down > 0 && column < layer.image.width; column++) {
			double weight =
				down * share(column, layer.image.width, x, stage.target.width);
			uint32_t color = weight > 0 ? reference_color(&layer, column, row) : 0;

			for (int i = 0; i < 4; i++)
				mean[i] += weight * (color >> 8 * i & 0xff);
		}
	}
	expect_channels(x, y, mean, tolerance);
}

static void init_rgb_source(int seed)
{
	init_cropped_source(seed, FORMAT_RGB332 + seed % 8);
	source.straight_alpha = seed / 8 % 2;
}

START_TEST(scaled_rgb_is_the_mean_of_a_box)
{
	for (int seed = 0; seed < 64; seed++) {
		init_rgb_source(seed);
		convert_to_any_size();
		/* Weights have seven bits, and each of the two passes rounds. */
		FOR_EACH_PIXEL(x, y, stage.target)
		expect_box_mean(x, y, 4);
		convert_to(source.crop.width, source.crop.height);
		FOR_EACH_PIXEL(x, y, stage.target)
		expect_box_mean(x, y, 0);
		stage_finish(&stage);
	}
}
END_TEST

static void expect_white(void)
{
	FOR_EACH_PIXEL(x, y, stage.target)
	expect_channels(x, y, (double[]){ 255, 255, 255, 255 }, 0);
}

START_TEST(white_stays_white_and_opaque)
{
	for (int seed = 0; seed < 100; seed++) {
		init_rgb_source(seed);
		memset(source.image.planes[0], 0xff, image_span(&source.image));
		convert_to_any_size();
		expect_white();
		stage_finish(&stage);
	}
}
END_TEST

START_TEST(the_longest_side_scales_to_one_pixel_and_back)
{
	for (int i = 0; i < 2; i++) {
		init_source(i, FORMAT_ARGB8888, i ? 1 : IMAGE_MAX_SIDE, i ? IMAGE_MAX_SIDE : 1);
		memset(source.image.planes[0], 0xff, image_span(&source.image));
		convert_to(source.image.height, source.image.width);
		expect_white();
		stage_finish(&stage);
	}
}
END_TEST

static void set_up(void)
{
	converter = converter_create();
}

static void tear_down(void)
{
	converter_destroy(converter);
}

/* Gives every byte that the pixels of @rect use, shared chroma too, a new value. */
static void change_pixels(struct rect rect)
{
	enum pixel_format format = source.image.format;
	uint64_t *seed = &stage.memory.seed;

	for (int32_t y = rect.y; y < rect.y + rect.height; y++) {
		if (!format_is(format, FORMAT_VIDEO)) {
			random_fill(seed, image_pixel(&source.image, rect.x, y),
				    (size_t)rect.width * format_info(format)->bytes);
			continue;
		}
		for (int32_t i = 0; i < 3 * rect.width; i++)
			*sample(rect.x + i / 3, y, i % 3) = (uint8_t)random_next(seed);
	}
}

static struct rect random_part(uint64_t *seed, const struct image *image, int32_t most)
{
	struct rect rect = { random_between(seed, 0, image->width - 1) };

	rect.y = random_between(seed, 0, image->height - 1);
	rect.width = random_between(seed, 1, MIN(most, image->width - rect.x));
	rect.height = random_between(seed, 1, MIN(most, image->height - rect.y));
	return rect;
}

START_TEST(converting_the_changes_equals_converting_all)
{
	static const enum pixel_format formats[] = { FORMAT_XRGB8888, FORMAT_ARGB8888,
						     FORMAT_RGB565,   FORMAT_BGR888,
						     FORMAT_YUYV,     FORMAT_I420 };

	for (int n = 0; n < 600; n++) {
		enum pixel_format format = formats[n % ARRAY_SIZE(formats)];
		uint64_t *seed = &stage.memory.seed;
		struct damage changes = { 0 }, affected;
		struct image whole, shown;

		init_source(n, format, 10 + n % 83, 10 + n % 71);
		source.straight_alpha = n % 12 == 1;
		source.crop =
			n % 5 ? image_rect(&source.image) : random_part(seed, &source.image, 99);
		whole.width = random_between(seed, 1, n % 7 < 3 ? 160 : 40);
		whole.height = random_between(seed, 1, n % 7 < 3 ? 160 : 40);
		stage.target = guarded_image(&stage.memory, convert_target_format(format),
					     whole.width, whole.height);
		whole = guarded_image(&stage.memory, stage.target.format, whole.width,
				      whole.height);
		shown = guarded_image(&stage.memory, whole.format, whole.width, whole.height);
		ck_assert_int_eq(convert(converter, &source, &stage.target), 0);
		image_copy_whole(&shown, &stage.target);
		for (int i = 0; i <= n % 3; i++) {
			struct rect rect = random_part(seed, &source.image, 8);

			change_pixels(rect);
			damage_add(&changes, rect);
		}
		ck_assert_int_eq(
			convert_changes(converter, &source, &stage.target, &changes, &affected), 0);
		for (int i = 0; i < affected.count; i++)
			image_copy(&shown, &stage.target, affected.rects[i]);
		ck_assert_int_eq(convert(converter, &source, &whole), 0);
		for (int32_t y = 0; y < whole.height; y++)
			if (memcmp(image_pixel(&shown, 0, y), image_pixel(&whole, 0, y),
				   4 * (size_t)whole.width) != 0)
				ck_abort_msg("case %d, %s: row %d differs", n,
					     format_info(format)->name, y);
		guarded_finish(&stage.memory);
	}
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_checked_fixture(tests, set_up, tear_down);
	tcase_add_test(tests, unscaled_yuv_is_right_to_the_nearest_level);
	tcase_add_test(tests, halved_yuv_is_the_mean_of_four);
	tcase_add_test(tests, scaled_yuv_stays_in_place);
	tcase_add_test(tests, flat_yuv_stays_flat_at_any_size);
	tcase_add_test(tests, scaled_rgb_is_the_mean_of_a_box);
	tcase_add_test(tests, converting_the_changes_equals_converting_all);
	tcase_add_test(tests, white_stays_white_and_opaque);
	tcase_add_test(tests, the_longest_side_scales_to_one_pixel_and_back);
}
