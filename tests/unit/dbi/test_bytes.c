/* What goes over the bus, against bytes worked out from the controllers' descriptions. */
#include <stdio.h>
#include <string.h>

#include "panels/panel.h"
#include "tests/unit/dbi/fixture.h"

static void paint(struct rect rect, uint32_t color)
{
	for (int32_t y = rect.y; y < rect.y + rect.height; y++)
		for (int32_t x = rect.x; x < rect.x + rect.width; x++)
			memcpy(image_pixel(&rig.picture, x, y), &color, sizeof(color));
}

/* Claims the whole screen, as a careless client would. */
static const char *send(void)
{
	forget_bus();
	rig_commit(&rig, image_rect(&rig.picture));
	settle(&rig);
	return watch.bus;
}

static void clear(void)
{
	paint(image_rect(&rig.picture), 0);
	send();
}

START_TEST(only_changes_and_new_addresses_are_sent)
{
	start("panel=st7789");
	clear();
	ck_assert_str_eq(send(), "");
	ck_assert_int_eq(rig_stats(&rig).frames, 2);

	paint((struct rect){ 3, 300, 2, 1 }, 0xff0000);
	ck_assert_str_eq(send(), "2A 00 03 00 04|2B 01 2C 01 2C|2C F8 00 F8 00|");
	paint((struct rect){ 3, 300, 2, 1 }, 0x0000ff);
	ck_assert_str_eq(send(), "2C 00 1F 00 1F|");
	paint((struct rect){ 3, 7, 2, 1 }, 0x00ff00);
	ck_assert_str_eq(send(), "2B 00 07 00 07|2C 07 E0 07 E0|");
	paint((struct rect){ 9, 7, 1, 1 }, 0xffffff);
	ck_assert_str_eq(send(), "2A 00 09 00 09|2C FF FF|");
}
END_TEST

START_TEST(dear_calls_merge_windows_that_cheap_ones_keep_apart)
{
	start("panel=st7789 sim-call-us=%d", _i ? 200 : 2);
	clear();
	paint((struct rect){ 0, 0, 16, 16 }, 0xffffff);
	paint((struct rect){ 200, 0, 16, 16 }, 0xffffff);
	send();
	ck_assert_int_eq(watch.pixel_bytes, (_i ? 216 : 16) * 16 * 2);
}
END_TEST

START_TEST(each_wire_format_has_its_bytes)
{
	/* For the pixels F1 82 43 and 24 D5 B6. */
	static const char *const cases[][2] = {
		{ "rgb332", "2C F1 3A|" },
		{ "bgr233", "2C 67 B1|" },
		{ "rgb444", "2C F8 42 DB|" },
		{ "rgb444-swapped", "2C 8F 24 BD|" },
		{ "rgb565", "2C F4 08 26 B6|" },
		{ "bgr565", "2C 44 1E B6 A4|" },
		{ "rgb565-le", "2C 08 F4 B6 26|" },
		{ "bgr565-le", "2C 1E 44 A4 B6|" },
		{ "rgb666", "2C F0 80 40 24 D4 B4|" },
		{ "rgb666-low", "2C 3C 20 10 09 35 2D|" },
		{ "rgb888", "2C F1 82 43 24 D5 B6|" },
	};
	char formats[64];

	snprintf(formats, sizeof(formats), "formats = %s", cases[_i][0]);
	start("panel=%s", panel_like("st7789-135x240", formats));
	for (int i = 0; i < 5; i++) {
		rig_update(&rig, rig_random_rect(&rig));
		settle(&rig);
	}
	expect_picture(&rig);
	stop();

	start("panel=%s", panel_like("st7789", formats));
	clear();
	paint((struct rect){ 4, 0, 1, 1 }, 0xf18243);
	paint((struct rect){ 5, 0, 1, 1 }, 0x24d5b6);
	send();
	expect_on_bus(cases[_i][1], NULL);
}
END_TEST

START_TEST(each_bus_gets_a_format_that_it_can_carry)
{
	static const char *const cases[][2] = {
		{ "panel=ili9488", "3A 66" },
		{ "panel=ili9486-waveshare", "3A 55" },
		{ "panel=st7789 interface=3-wire", "3A 55" },
		{ "panel=st7789 format=rgb444", "3A 53" },
		{ "panel=ili9481 interface=parallel-8", "3A 55" },
		{ "panel=ili9481 interface=parallel-9", "3A 66" },
		{ "panel=ili9481 interface=parallel-16", "3A 55" },
		{ "panel=ili9481 interface=parallel-18", "3A 66" },
	};

	start("%s", cases[_i][0]);
	expect_on_bus(cases[_i][1], NULL);
	ck_assert(_i > 0 || watch.pixel_bytes == 460800);
	rig_update(&rig, (struct rect){ 11, 13, 33, 7 });
	settle(&rig);
	expect_picture(&rig);
}
END_TEST

START_TEST(offsets_hold_and_rotation_never_reaches_the_controller)
{
	rig.transform = _i % 4;
	start("panel=%s", _i / 4 ? "st7789-135x240" : "st7789-240x280");
	if (_i / 4)
		expect_on_bus("36 00|", "2A 00 34 00 BA|", "2B 00 28 01 17|", NULL);
	else
		expect_on_bus("36 00|", "2A 00 00 00 EF|", "2B 00 14 01 2B|", NULL);
}
END_TEST

static bool is_dbi(const char *name)
{
	struct panel *panel;
	struct error error;
	bool result;

	if (panel_load(name, &panel, &error) < 0)
		return false;
	result = panel->mode == PANEL_COMMAND_MODE;
	panel_destroy(panel);
	return result;
}

START_TEST(every_glass_shows_the_picture_before_and_after_sleep)
{
	char **names = panel_list();
	int tried = 0;

	for (char **name = names; *name; name++) {
		if (!is_dbi(*name))
			continue;
		rig.transform = _i;
		rig.seed = tried++;
		start("panel=%s", *name);
		for (int i = 0; i < 6; i++) {
			rig_update(&rig, rig_random_rect(&rig));
			settle(&rig);
		}
		ck_assert_msg(rig_count_wrong_pixels(&rig) == 0, "%s", *name);
		set_power(&rig, POWER_SLEEP);
		ck_assert_msg(!rig_report(&rig).lit, "%s", *name);
		set_power(&rig, POWER_ON);
		rig_run_for(&rig, 5 * SECOND);
		ck_assert_msg(rig_stats(&rig).recoveries == 0, "%s: %s", *name, watch.warning);
		expect_picture(&rig);
		stop();
	}
	ck_assert_int_ge(tried, 20);
	panel_list_free(names);
}
END_TEST

START_TEST(windows_keep_the_panels_alignment)
{
	start("panel=%s", panel_like("st7789", "align = 2x2"));
	clear();
	paint((struct rect){ 3, 5, 8, 4 }, 0xffffff);
	send();
	expect_on_bus("2A 00 02 00 0B|", "2B 00 04 00 09|", NULL);
}
END_TEST

START_TEST(an_ssd1306_gets_pages_with_the_top_row_in_bit_0)
{
	start("panel=ssd1306");
	clear();
	paint((struct rect){ 5, 9, 1, 1 }, 0xffffff);
	paint((struct rect){ 6, 15, 1, 2 }, 0xffffff);
	ck_assert_str_eq(send(), "21 05 06|22 01 02|E3 02 80 00 01|");
}
END_TEST

START_TEST(an_ssd1788_gets_two_pixels_an_address)
{
	start("panel=ssd1788");
	clear();
	paint((struct rect){ 5, 9, 1, 1 }, 0x1020f0);
	send();
	expect_on_bus("15 02 02|", "75 09 09|", "5C 00 01 2F|", NULL);
}
END_TEST

START_TEST(an_hd66773r_gets_its_window_and_address_registers)
{
	start("panel=hd66773r");
	clear();
	paint((struct rect){ 5, 9, 2, 1 }, 0xff0000);
	ck_assert_str_eq(send(), "16 06 05|17 09 09|21 09 05|22 F8 00 F8 00|");
}
END_TEST

START_TEST(a_mistake_in_the_settings_names_its_cure)
{
	static const char *const cases[][2] = {
		{ "panel=st7798", "st7789" },
		{ "panel=rgb-480x272", "backend=drm" },
		{ "panel=ili9341 format=rgb444", "auto, rgb565, rgb666" },
		{ "panel=ili9341 format=pink", "auto, rgb565, rgb666" },
		{ "panel=auto panel-candidates=st7789,ssd1306", "no ID" },
		{ "panel=auto panel-candidates=,", "no panel to choose from" },
		{ "panel=ili9341 backlight=panel", "no backlight register" },
	};
	struct error error;

	ck_assert_int_lt(rig_try_start(&rig, loop, cases[_i][0], &error), 0);
	ck_assert_msg(strstr(error.text, cases[_i][1]), "%s", error.text);
}
END_TEST

void add_tests(TCase *tests)
{
	fixture_add(tests);
	tcase_add_test(tests, only_changes_and_new_addresses_are_sent);
	tcase_add_loop_test(tests, dear_calls_merge_windows_that_cheap_ones_keep_apart, 0, 2);
	tcase_add_loop_test(tests, each_wire_format_has_its_bytes, 0, 11);
	tcase_add_loop_test(tests, each_bus_gets_a_format_that_it_can_carry, 0, 8);
	tcase_add_loop_test(tests, offsets_hold_and_rotation_never_reaches_the_controller, 0, 8);
	tcase_add_loop_test(tests, every_glass_shows_the_picture_before_and_after_sleep, 0, 4);
	tcase_add_test(tests, windows_keep_the_panels_alignment);
	tcase_add_test(tests, an_ssd1306_gets_pages_with_the_top_row_in_bit_0);
	tcase_add_test(tests, an_ssd1788_gets_two_pixels_an_address);
	tcase_add_test(tests, an_hd66773r_gets_its_window_and_address_registers);
	tcase_add_loop_test(tests, a_mistake_in_the_settings_names_its_cure, 0, 7);
}
