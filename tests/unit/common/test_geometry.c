/* Rectangles, transforms and damage, judged by pixman's regions and by hand. */
#include <pixman.h>

#include "common/damage.h"
#include "tests/support/random.h"
#include "tests/support/test_main.h"

static struct rect random_rect(uint64_t *random, int32_t largest)
{
	int32_t x = random_between(random, -20, 200), y = random_between(random, -20, 200);
	int32_t width = random_between(random, 0, largest);

	return (struct rect){ x, y, width, random_between(random, 0, largest) };
}

static void add_to_region(pixman_region32_t *region, struct rect rect)
{
	if (!rect_is_empty(rect))
		pixman_region32_union_rect(region, region, rect.x, rect.y, rect.width, rect.height);
}

static int64_t region_area(pixman_region32_t *region)
{
	int count;
	const pixman_box32_t *boxes = pixman_region32_rectangles(region, &count);
	int64_t area = 0;

	for (int i = 0; i < count; i++)
		area += (int64_t)(boxes[i].x2 - boxes[i].x1) * (boxes[i].y2 - boxes[i].y1);
	return area;
}

/* Few rectangles must come out exact; many may come out larger, but never overlap. */
START_TEST(damage_covers_what_pixman_says)
{
	uint64_t random = (uint64_t)_i;

	for (int round = 0; round < 300; round++) {
		int count = _i == 0 ? 4 : 300;
		pixman_region32_t wanted, hole, got;
		struct damage damage = { 0 };
		struct rect cut = random_rect(&random, 90);

		pixman_region32_init(&wanted);
		pixman_region32_init(&got);
		pixman_region32_init(&hole);
		for (int i = 0; i < count; i++) {
			struct rect rect = random_rect(&random, _i == 2 ? 6 : 90);

			damage_add(&damage, rect);
			add_to_region(&wanted, rect);
		}
		damage_subtract(&damage, cut);
		add_to_region(&hole, cut);
		pixman_region32_subtract(&wanted, &wanted, &hole);
		for (int i = 0; i < damage.count; i++)
			add_to_region(&got, damage.rects[i]);
		ck_assert_int_eq(damage_area(&damage), region_area(&got));
		ck_assert(count > 4 || region_area(&got) == region_area(&wanted));
		pixman_region32_subtract(&wanted, &wanted, &got);
		ck_assert_int_eq(region_area(&wanted), 0);
		pixman_region32_fini(&wanted);
		pixman_region32_fini(&got);
		pixman_region32_fini(&hole);
	}
}
END_TEST

START_TEST(a_transform_mirrors_first_and_turns_clockwise)
{
	/* Where 3x1 pixels at 1,2 of a 10x20 picture land. */
	static const struct rect expected[N_TRANSFORMS] = {
		{ 1, 2, 3, 1 }, { 17, 1, 1, 3 }, { 6, 17, 3, 1 }, { 2, 6, 1, 3 },
		{ 6, 2, 3, 1 }, { 17, 6, 1, 3 }, { 1, 17, 3, 1 }, { 2, 1, 1, 3 },
	};

	ck_assert(rect_equal(rect_transform(expected[0], _i, 10, 20), expected[_i]));
}
END_TEST

START_TEST(transforms_combine_and_invert)
{
	struct rect rect = { 1, 2, 3, 1 }, once = rect_transform(rect, _i, 10, 20);
	int32_t width = transform_swaps_axes(_i) ? 20 : 10, height = 30 - width;

	ck_assert(rect_equal(rect_transform(once, transform_invert(_i), width, height), rect));
	for (int second = 0; second < N_TRANSFORMS; second++)
		ck_assert(rect_equal(rect_transform(once, second, width, height),
				     rect_transform(rect, transform_combine(_i, second), 10, 20)));
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_loop_test(tests, damage_covers_what_pixman_says, 0, 3);
	tcase_add_loop_test(tests, a_transform_mirrors_first_and_turns_clockwise, 0, N_TRANSFORMS);
	tcase_add_loop_test(tests, transforms_combine_and_invert, 0, N_TRANSFORMS);
}
