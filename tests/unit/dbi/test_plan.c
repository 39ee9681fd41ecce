/* The diff and the window planner, judged pixel by pixel. */
#include <stdlib.h>
#include <string.h>

#include "backends/dbi/plan/diff.h"
#include "tests/support/random.h"
#include "tests/support/test_main.h"

#define WIDTH 240
#define HEIGHT 320
/* About what a window costs on 40 MHz SPI. */
#define OVERHEAD 600

static struct image shadow, picture;
static struct plan plan;
static const struct diff_options exactly;

static void begin(enum pixel_format format, int32_t width, int32_t height)
{
	ck_assert_int_eq(image_init(&shadow, format, width, height), 0);
	ck_assert_int_eq(image_init(&picture, format, width, height), 0);
}

static void end(void)
{
	image_finish(&shadow);
	image_finish(&picture);
}

static void change(struct rect rect)
{
	for (int32_t y = rect.y; y < rect.y + rect.height; y++)
		memset(image_pixel(&picture, rect.x, y), 0xff, 2 * (size_t)rect.width);
}

static int64_t planned_cost(void)
{
	int64_t cost = 0;

	plan_begin(&plan, OVERHEAD, 1, 1);
	diff_into_plan(&shadow, &picture, image_rect(&picture), exactly, &plan);
	plan_finish(&plan);
	for (int i = 0; i < plan.count; i++)
		cost += rect_area(plan.windows[i]) + OVERHEAD;
	return cost;
}

static bool is_planned(struct rect rect)
{
	for (int i = 0; i < plan.count; i++)
		if (rect_contains(plan.windows[i], rect))
			return true;
	return false;
}

static void scribble(uint64_t *seed)
{
	size_t size = (size_t)picture.strides[0] * picture.height;

	for (int n = 1 << random_between(seed, 0, 9); n > 0; n--) {
		size_t at = random_next(seed) % size, length = 1U << random_between(seed, 0, 6);

		random_fill(seed, picture.planes[0] + at, MIN(length, size - at));
	}
}

static int count_uncovered(const struct image *before)
{
	size_t bytes = format_info(picture.format)->bytes;
	int uncovered = 0;

	for (int32_t y = 0; y < picture.height; y++)
		for (int32_t x = 0; x < picture.width; x++)
			if (memcmp(image_pixel(before, x, y), image_pixel(&picture, x, y), bytes) !=
			    0)
				uncovered += !is_planned((struct rect){ x, y, 1, 1 });
	return uncovered;
}

START_TEST(windows_cover_every_change_on_the_grid)
{
	static const enum pixel_format formats[] = { FORMAT_RGB332, FORMAT_RGB565, FORMAT_RGB666 };

	for (uint64_t round = 0; round < 300; round++) {
		uint64_t seed = round;
		int32_t align_x = 1 << round % 3, align_y = round % 4 ? 1 : 8;
		int32_t width = random_between(&seed, 1, 200),
			height = random_between(&seed, 1, 90);
		struct image before;

		begin(formats[round / 3 % 3], width, height);
		ck_assert_int_eq(image_init(&before, picture.format, width, height), 0);
		scribble(&seed);
		plan_begin(&plan, round % 5 * round % 700, align_x, align_y);
		diff_into_plan(&shadow, &picture, image_rect(&picture), exactly, &plan);
		plan_finish(&plan);
		diff_apply_plan(&shadow, &picture, &plan);

		ck_assert_mem_eq(shadow.planes[0], picture.planes[0], picture.strides[0] * height);
		ck_assert_int_eq(count_uncovered(&before), 0);
		for (int i = 0; i < plan.count; i++) {
			struct rect w = plan.windows[i];

			ck_assert((w.x | w.width) % align_x == 0 &&
				  (w.y | w.height) % align_y == 0);
		}
		image_finish(&before);
		end();
	}
}
END_TEST

START_TEST(an_unchanged_picture_needs_no_window)
{
	begin(FORMAT_RGB565, WIDTH, HEIGHT);
	ck_assert_int_eq(planned_cost(), 0);
	end();
}
END_TEST

START_TEST(nothing_outside_the_damage_is_looked_at)
{
	begin(FORMAT_RGB565, WIDTH, HEIGHT);
	change(image_rect(&picture));
	plan_begin(&plan, OVERHEAD, 1, 1);
	diff_into_plan(&shadow, &picture, (struct rect){ 7, 9, 50, 3 }, exactly, &plan);
	plan_finish(&plan);
	diff_apply_plan(&shadow, &picture, &plan);
	ck_assert_int_eq(plan.count, 1);
	ck_assert(rect_equal(plan.windows[0], (struct rect){ 7, 9, 50, 3 }));
	ck_assert_int_eq(*image_pixel(&shadow, 6, 9) | *image_pixel(&shadow, 57, 9), 0);
	end();
}
END_TEST

START_TEST(far_changes_stay_apart_and_near_ones_merge)
{
	begin(FORMAT_RGB565, WIDTH, HEIGHT);
	change((struct rect){ 0, 0, 16, 16 });
	change((struct rect){ 30, 0, 16, 16 });
	change((struct rect){ 224, 304, 16, 16 });
	planned_cost();
	ck_assert_int_eq(plan.count, 2);
	ck_assert(is_planned((struct rect){ 0, 0, 46, 16 }));
	ck_assert_int_eq(rect_area(plan.windows[0]) + rect_area(plan.windows[1]), (46 + 16) * 16);
	end();
}
END_TEST

START_TEST(odd_grids_are_honoured)
{
	plan_begin(&plan, OVERHEAD, 2, 2);
	plan_add(&plan, (struct rect){ 3, 5, 8, 4 });
	plan_finish(&plan);
	/* Inclusive (3,5)-(10,8) becomes (2,4)-(11,9). */
	ck_assert(rect_equal(plan.windows[0], (struct rect){ 2, 4, 10, 6 }));
}
END_TEST

START_TEST(a_diagonal_becomes_a_staircase)
{
	/* The best cover has squares whose area equals the overhead: 10 of 24 pixels. */
	const int64_t best = 10 * (24 * 24 + OVERHEAD);

	begin(FORMAT_RGB565, WIDTH, HEIGHT);
	for (int32_t i = 0; i < WIDTH; i++)
		change((struct rect){ i, i, 1, 1 });
	ck_assert_int_le(planned_cost(), best * 11 / 10);
	end();
}
END_TEST

START_TEST(a_frame_keeps_its_hollow)
{
	const int64_t best = 2 * 2 * WIDTH + 2 * 2 * (HEIGHT - 4) + 4 * OVERHEAD;

	begin(FORMAT_RGB565, WIDTH, HEIGHT);
	change((struct rect){ 0, 0, WIDTH, 2 });
	change((struct rect){ 0, HEIGHT - 2, WIDTH, 2 });
	change((struct rect){ 0, 0, 2, HEIGHT });
	change((struct rect){ WIDTH - 2, 0, 2, HEIGHT });
	ck_assert_int_le(planned_cost(), best * 11 / 10);
	end();
}
END_TEST

START_TEST(speckles_never_cost_more_than_their_box)
{
	uint64_t seed = _i;

	begin(FORMAT_RGB565, WIDTH, HEIGHT);
	for (int n = 20 << _i; n > 0; n--) {
		int32_t x = random_between(&seed, 0, WIDTH - 1);

		change((struct rect){ x, random_between(&seed, 0, HEIGHT - 1), 1, 1 });
	}
	ck_assert_int_le(planned_cost(), MIN(WIDTH * HEIGHT + OVERHEAD, (20 << _i) * OVERHEAD));
	end();
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_test(tests, windows_cover_every_change_on_the_grid);
	tcase_add_test(tests, an_unchanged_picture_needs_no_window);
	tcase_add_test(tests, nothing_outside_the_damage_is_looked_at);
	tcase_add_test(tests, far_changes_stay_apart_and_near_ones_merge);
	tcase_add_test(tests, odd_grids_are_honoured);
	tcase_add_test(tests, a_diagonal_becomes_a_staircase);
	tcase_add_test(tests, a_frame_keeps_its_hollow);
	tcase_add_loop_test(tests, speckles_never_cost_more_than_their_box, 0, 10);
}
