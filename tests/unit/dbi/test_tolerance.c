/* The `tolerance` key: what it puts off, and for how long. On the virtual clock. */
#include <stdlib.h>
#include <string.h>

#include "tests/unit/dbi/fixture.h"
#include "tests/unit/dbi/scenes.h"

/* In 8-bit levels, over the bits of each channel that @mask says are sent. */
static int worst_error(uint32_t mask)
{
	struct image glass;
	int worst = 0;

	ck_assert_int_eq(image_init(&glass, FORMAT_XRGB8888, rig.picture.width, rig.picture.height),
			 0);
	ck_assert_int_eq(rig.backend->ops->read_glass(rig.backend, &glass), 0);
	for (size_t i = 0; i < (size_t)glass.strides[0] * glass.height; i++) {
		int bits = (int)(mask >> 8 * (i % 4) & 0xff);

		worst = MAX(worst,
			    abs((glass.planes[0][i] & bits) - (rig.picture.planes[0][i] & bits)));
	}
	image_finish(&glass);
	return worst;
}

/* Each channel of each pixel keeps drifting its own way, a level a frame. */
static void drift(void)
{
	uint8_t *bytes = rig.picture.planes[0];

	for (size_t i = 0; i < (size_t)rig.picture.strides[0] * rig.picture.height; i++)
		bytes[i] = (uint8_t)CLAMP(bytes[i] + (int)(i % 7 % 3) - 1, 0, 255);
	rig_commit(&rig, image_rect(&rig.picture));
	settle(&rig);
}

START_TEST(errors_never_add_up_beyond_the_tolerance)
{
	static const struct {
		const char *format;
		uint32_t mask;
		int tolerance;
	} cases[] = {
		{ "formats = rgb565", 0xf8fcf8, 8 },  { "formats = bgr565-le", 0xf8fcf8, 16 },
		{ "formats = rgb666", 0xfcfcfc, 4 },  { "formats = rgb666-low", 0xfcfcfc, 8 },
		{ "formats = rgb888", 0xffffff, 3 },  { "formats = rgb444", 0xf0f0f0, 16 },
		{ "formats = rgb332", 0xe0e0c0, 32 }, { "formats = rgb565", 0xf8fcf8, 0 },
	};
	int worst = 0;

	start("panel=%s tolerance=%d", panel_like("st7789-135x240", cases[_i].format),
	      cases[_i].tolerance);
	for (int frame = 0; frame < 40; frame++) {
		drift();
		worst = MAX(worst, worst_error(cases[_i].mask));
	}
	ck_assert_int_eq(worst, cases[_i].tolerance);
	rig_run_for(&rig, 250 * MS);
	expect_picture(&rig);
}
END_TEST

START_TEST(noise_is_not_sent_until_the_picture_stands_still)
{
	uint64_t bytes, wakeups;
	int64_t stopped;

	start("panel=%s spi-hz=32000000 tolerance=8 health-check-ms=0",
	      _i ? "ili9488" : "st7789 sim-te=no sim-miso=no");
	scene_show_camera(&rig, 0);
	settle(&rig);
	bytes = rig_stats(&rig).bus_bytes;
	for (int frame = 1; frame <= 5; frame++) {
		scene_show_camera(&rig, frame);
		stopped = clock_now();
		rig_run_for(&rig, 40 * MS);
	}
	ck_assert_int_lt(rig_stats(&rig).bus_bytes - bytes, 5 * 12000);
	ck_assert_int_gt(rig_count_wrong_pixels(&rig), 1000);

	/* Frames that only repeat the picture do not put it off any longer. */
	for (int i = 0; i < 3; i++) {
		rig_commit(&rig, image_rect(&rig.picture));
		rig_run_for(&rig, 15 * MS);
	}
	rig_run_for(&rig, 60 * MS);
	rig_run_for(&rig, MAX(stopped + 245 * MS - clock_now(), 0));
	ck_assert_int_le(clock_now() - stopped, 250 * MS);
	expect_picture(&rig);
	virtual_run_for(SECOND);
	wakeups = virtual_wakeups();
	virtual_run_for(60 * SECOND);
	ck_assert_int_eq(virtual_wakeups(), wakeups);
}
END_TEST

START_TEST(what_was_put_off_survives_scrolling_and_sleep)
{
	struct page page = { .position = 16000, .header = 20 };

	start("panel=st7789-135x240 tolerance=16");
	for (int i = 0; i < 6; i++) {
		page.position += 5;
		scene_show_page(&rig, &page);
		settle(&rig);
		ck_assert_int_le(worst_error(0xf8fcf8), 16);
	}
	expect_on_bus("37 ", NULL);
	drift();
	ck_assert_int_gt(rig_count_wrong_pixels(&rig), 0);
	set_power(&rig, _i ? POWER_SLEEP : POWER_SCREEN_OFF);
	set_power(&rig, POWER_ON);
	rig_run_for(&rig, 250 * MS);
	expect_picture(&rig);
}
END_TEST

void add_tests(TCase *tests)
{
	fixture_add(tests);
	tcase_add_loop_test(tests, errors_never_add_up_beyond_the_tolerance, 0, 8);
	tcase_add_loop_test(tests, noise_is_not_sent_until_the_picture_stands_still, 0, 2);
	tcase_add_loop_test(tests, what_was_put_off_survives_scrolling_and_sleep, 0, 2);
}
