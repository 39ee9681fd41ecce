#include "panels/timing.h"
#include "tests/support/test_main.h"
#include "tests/unit/panels/spell.h"

static struct dialect_commands out;

static const struct {
	const char *panel;
	struct rect window;
	const char *whole, *after_same_columns;
	uint16_t write;
} windows[] = {
	{ "extends = st7789-135x240",
	  { 0, 0, 135, 240 },
	  "2A 00 34 00 BA|2B 00 28 01 17",
	  "2B 00 28 01 17",
	  0x2c },
	{ "extends = ili9325",
	  { 1, 256, 10, 64 },
	  "50 00 01|51 00 0A|52 01 00|53 01 3F|20 00 01|21 01 00",
	  "52 01 00|53 01 3F|20 00 01|21 01 00",
	  0x22 },
	{ "extends = hd66773r\noffset = 4,0",
	  { 0, 2, 128, 158 },
	  "16 83 04|17 9F 02|21 02 04",
	  "17 9F 02|21 02 04",
	  0x22 },
	{ "extends = ssd1788", { 0, 0, 98, 68 }, "15 00 30|75 00 43", "75 00 43", 0x5c },
	{ "extends = ssd1306", { 3, 8, 5, 56 }, "21 03 07|22 01 07", "22 01 07", 0xe3 },
};

START_TEST(a_window_is_addressed_in_the_controllers_terms)
{
	struct panel *panel = panel_from(windows[_i].panel);
	struct rect window = windows[_i].window, previous = { window.x, 16, window.width, 8 };

	dialect_window(panel, window, NULL, &out);
	ck_assert_str_eq(spell_commands(&out), windows[_i].whole);
	dialect_window(panel, window, &previous, &out);
	ck_assert_str_eq(spell_commands(&out), windows[_i].after_same_columns);
	ck_assert_uint_eq(dialect_write_command(panel), windows[_i].write);
	panel_destroy(panel);
}

static const char *const setups[][2] = {
	{ "extends = ili9341\nrotate = 90", "36 48|3A 55|20|35 00" },
	{ "extends = ili9488", "36 48|3A 66|20|35 00" },
	{ "extends = st7735-80x160\nte = no", "36 D8|3A 55|21" },
	{ "size = 8x8\n[init]\ncommand = 37 00 50", "36 00|3A 55|20|35 00|37 00 00" },
	{ "extends = ssd1306", "20 00|A1|C8|A6" },
	{ "extends = ssd1788", "A7" },
	{ "extends = ili9325", "" },
};

START_TEST(setup_states_the_modules_facts)
{
	struct panel *panel = panel_from(setups[_i][0]);

	dialect_setup(panel, panel_formats(panel, PANEL_SPI_4_WIRE)->list[0], &out);
	ck_assert_str_eq(spell_commands(&out), setups[_i][1]);
	panel_destroy(panel);
}

static const struct {
	const char *panel, *name;
	int32_t value;
	const char *bytes;
} controls[] = {
	{ "extends = ili9488", "vcom", 0x22, "C5 00 22 80" },
	{ "extends = st7789", "vcom", 1000, "BB 3F" },
	{ "extends = ssd1788", "contrast", 4, "81 0C 07" },
	{ "extends = hd66773r", "contrast", 15, "0E 30 18" },
	{ "extends = ili9325", "vcom", 10, "29 00 0A" },
};

START_TEST(a_control_sends_its_value_or_level)
{
	struct panel *panel = panel_from(controls[_i].panel);

	dialect_control(panel, panel_find_control(panel, controls[_i].name), &controls[_i].value,
			&out);
	ck_assert_str_eq(spell_commands(&out), controls[_i].bytes);
	panel_destroy(panel);
}

START_TEST(rate_partial_mode_and_backlight)
{
	struct panel *panel = panel_from("extends = st7789-240x280\n[backlight]\ncommand = 51\n"
					 "bytes = 2\nmax = 1023\nlow-byte-first = yes");

	dialect_rate(panel, panel_nearest_rate(panel, 45.2), &out);
	ck_assert_str_eq(spell_commands(&out), "C6 19");
	dialect_partial(panel, (struct rect){ 0, 0, 240, 280 }, &out);
	ck_assert_str_eq(spell_commands(&out), "30 00 14 01 2B|12");
	dialect_partial(panel, (struct rect){ 0 }, &out);
	ck_assert_str_eq(spell_commands(&out), "13");
	dialect_backlight(panel, 255, &out);
	ck_assert_str_eq(spell_commands(&out), "51 FF 03");
	panel_destroy(panel);
}

START_TEST(health_follows_the_state)
{
	struct panel *panel = panel_from("extends = ili9341");
	struct panel_reading lit = dialect_health(panel, true, false);
	struct panel_reading dark_partial = dialect_health(panel, false, true);

	ck_assert(panel_reading_matches(&lit, (uint8_t[]){ 0x9c }));
	ck_assert(!panel_reading_matches(&lit, (uint8_t[]){ 0x08 }));
	ck_assert(panel_reading_matches(&dark_partial, (uint8_t[]){ 0xb0 }));
	ck_assert(!panel_reading_matches(&dark_partial, (uint8_t[]){ 0x9c }));
	panel_destroy(panel);
}

START_TEST(a_video_panels_registers_are_read_in_its_dialect)
{
	struct panel *panel = panel_from("extends = rgb-480x272\n[bus]\ninterface = 3-wire");

	ck_assert_int_eq(dialect_dummy_bits(panel, DCS_READ_ID, 3), 1);
	ck_assert_int_eq(dialect_dummy_bits(panel, DCS_READ_POWER_MODE, 1), 0);
	panel_destroy(panel);
	panel = panel_from("mode = video\ndialect = index\nsize = 8x8\n[timing]\n"
			   "h-front-porch = 1\nh-sync = 1\nh-back-porch = 1\n"
			   "v-front-porch = 1\nv-sync = 1\nv-back-porch = 1");
	ck_assert_int_eq(panel->bus.interface, PANEL_NO_INTERFACE);
	ck_assert_int_eq(dialect_dummy_bits(panel, 0, 2), 8);
	ck_assert_int_eq(panel->bus.start_byte, 0x70);
	ck_assert_int_eq(panel->bus.spi_mode, 3);
	panel_destroy(panel);
}

START_TEST(video_timing_does_not_wrap)
{
	struct panel *panel = panel_from("extends = dsi-480x960");

	ck_assert_int_eq(panel->timing.clock_khz, 31546);
	ck_assert_uint_eq(timing_lane_mbps(panel), 379);
	panel_destroy(panel);
	/* 2210 x 3872 x 120 x 24 is 24.6 Gbit/s. */
	panel = panel_from("extends = dsi-480x960\nsize = 2160x3840\n[refresh]\nhz = 120\n"
			   "[timing]\ndsi-lanes = 4");
	ck_assert_int_eq(panel->timing.clock_khz, 1026855);
	ck_assert_uint_eq(timing_lane_mbps(panel), 6162);
	panel_destroy(panel);
}

START_TEST(a_frame_may_take_just_under_two_periods)
{
	struct panel *panel = panel_from("extends = st7789");
	uint64_t clocks = timing_frame_clocks(panel, PANEL_SPI_4_WIRE, WIRE_RGB565);

	ck_assert_uint_eq(clocks, 1228800);
	ck_assert_uint_eq(timing_frame_clocks(panel, PANEL_SPI_3_WIRE, WIRE_RGB444), 1036800);
	/* 344 + 319 lines of 48.45 us. */
	ck_assert_double_eq_tol(timing_tear_free_hz(panel, clocks, 60), 38.254e6, 1e3);
	panel_destroy(panel);
}

void add_tests(TCase *tests)
{
	tcase_add_loop_test(tests, a_window_is_addressed_in_the_controllers_terms, 0,
			    ARRAY_SIZE(windows));
	tcase_add_loop_test(tests, setup_states_the_modules_facts, 0, ARRAY_SIZE(setups));
	tcase_add_loop_test(tests, a_control_sends_its_value_or_level, 0, ARRAY_SIZE(controls));
	tcase_add_test(tests, rate_partial_mode_and_backlight);
	tcase_add_test(tests, health_follows_the_state);
	tcase_add_test(tests, a_video_panels_registers_are_read_in_its_dialect);
	tcase_add_test(tests, video_timing_does_not_wrap);
	tcase_add_test(tests, a_frame_may_take_just_under_two_periods);
}
