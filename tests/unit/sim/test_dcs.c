#include <stdio.h>

#include "tests/unit/sim/bench.h"

#define RUNNING ((struct sim_options){ .running = true })
#define COLD ((struct sim_options){ 0 })
#define RED 0xff0000

static void write_at(int column, int row, const char *pixels)
{
	char text[128];

	snprintf(text, sizeof(text), "2A %x %x %x %x | 2B %x %x %x %x | 2C %s", column >> 8,
		 column & 0xff, (column + 1) >> 8, (column + 1) & 0xff, row >> 8, row & 0xff,
		 row >> 8, row & 0xff, pixels);
	command(text);
}

/* TFT_eSPI's offsets for each rotation, and the corner of the glass that they address. */
static const struct {
	const char *module, *madctl;
	int column, row, x, y, next_x, next_y;
} corners[] = {
	{ "st7789-135x240", "36 00", 52, 40, 0, 0, 1, 0 },
	{ "st7789-135x240", "36 60", 40, 53, 134, 0, 134, 1 },
	{ "st7789-135x240", "36 C0", 53, 40, 134, 239, 133, 239 },
	{ "st7789-135x240", "36 A0", 40, 52, 0, 239, 0, 238 },
	{ "st7789-240x240", "36 00", 0, 0, 0, 0, 1, 0 },
	{ "st7789-240x240", "36 60", 0, 0, 239, 0, 239, 1 },
	{ "st7789-240x240", "36 C0", 0, 80, 239, 239, 238, 239 },
	{ "st7789-240x240", "36 A0", 80, 0, 0, 239, 0, 238 },
	{ "ili9341", "36 48", 0, 0, 0, 0, 1, 0 },
};

START_TEST(offsets_reach_the_corners)
{
	plug_in(corners[_i].module, RUNNING);
	command(corners[_i].madctl);
	write_at(corners[_i].column, corners[_i].row, "F8 00 07 E0");
	ck_assert_uint_eq(glass_at(corners[_i].x, corners[_i].y), RED);
	ck_assert_uint_eq(glass_at(corners[_i].next_x, corners[_i].next_y), 0x00ff00);
	assert_no_violation();
}
END_TEST

static const struct {
	const char *format, *colmod, *bytes;
	uint32_t first, second;
} formats[] = {
	{ "rgb565", "3A 05", "F8 00 84 01", RED, 0x848208 },
	{ "bgr565", "3A 55", "F8 00 84 01", 0x0000ff, 0x088284 },
	{ "rgb565-le", "3A 55", "00 F8 01 84", RED, 0x848208 },
	{ "bgr565-le", "3A 55", "00 F8 01 84", 0x0000ff, 0x088284 },
	{ "rgb666", "3A 66", "FC 03 00 80 40 04", RED, 0x824104 },
	{ "rgb666-low", "3A 66", "3F C0 00 20 10 01", RED, 0x824104 },
	{ "rgb888", "3A 77", "FF 00 00 12 34 56", RED, 0x123456 },
	{ "rgb444", "3A 53", "12 34 56", 0x112233, 0x445566 },
	{ "rgb444-swapped", "3A 53", "21 43 65", 0x112233, 0x445566 },
	{ "rgb332", "3A 22", "E0 86", RED, 0x9224aa },
	{ "bgr233", "3A 22", "07 8C", RED, 0x9224aa },
};

START_TEST(formats_are_decoded_however_they_are_cut)
{
	struct bytes bytes = hex(formats[_i].bytes);
	char text[64];

	snprintf(text, sizeof(text), "st7789\nformats = %s", formats[_i].format);
	plug_in(text, RUNNING);
	command(formats[_i].colmod);
	write_at(0, 0, formats[_i].bytes);
	write_at(0, 1, "");
	for (size_t i = 0; i < bytes.size; i++) {
		snprintf(text, sizeof(text), "%x", bytes.data[i]);
		send_raw(true, text);
	}
	for (int y = 0; y < 2; y++) {
		ck_assert_uint_eq(glass_at(0, y), formats[_i].first);
		ck_assert_uint_eq(glass_at(1, y), formats[_i].second);
	}
	assert_no_violation();
}
END_TEST

START_TEST(wrong_settings_show_on_the_glass)
{
	plug_in("st7789", RUNNING);
	write_at(0, 0, "F8 00 7B F0");
	command("36 08");
	ck_assert_uint_eq(glass_at(0, 0), 0x0000ff);
	command("36 00 | 20");
	ck_assert_uint_eq(glass_at(0, 0), 0x00ffff);
	command("21 | 39");
	ck_assert_uint_eq(glass_at(1, 0), 0x0000ff);
	command("38 | 36 03");
	ck_assert_uint_eq(glass_at(239, 319), RED);
	command("28");
	ck_assert_uint_eq(glass_at(239, 319), 0);
}
END_TEST

START_TEST(a_write_wraps_in_its_window_and_continues)
{
	plug_in("st7789", RUNNING);
	command("2A 00 05 00 06 | 2B 01 00 01 01 | 2C 00 00 00 00 F8 00 | 00 | 3C 00 1F");
	ck_assert_uint_eq(glass_at(5, 257), RED);
	ck_assert_uint_eq(glass_at(6, 257), 0x0000ff);
	assert_no_violation();
}
END_TEST

START_TEST(partial_mode_lights_only_its_lines)
{
	plug_in("st7789", RUNNING);
	command("2C");
	send_pixels(0xf800, 240 * 320, 0);
	command("30 00 0A 00 13 | 12");
	ck_assert_uint_eq(glass_at(0, 9) | glass_at(0, 20), 0);
	ck_assert_uint_eq(glass_at(0, 10) & glass_at(0, 19), RED);
	ck_assert_uint_eq(ask("0A", 1), 0xb4);
	command("13");
	ck_assert_uint_eq(glass_at(0, 9), RED);
}
END_TEST

static const struct {
	const char *module, *commands, *words;
} mistakes[] = {
	{ "st7789", "2A 00 00 00 F0 | 2C", "not inside GRAM" },
	{ "st7789", "2B 00 05 00 04 | 2C", "not inside GRAM" },
	{ "st7789", "2A 00 00 00 | 2C", "3 of its 4" },
	{ "st7789", "2A 00 00 00 00 00 01 00 3F", "more than its 4" },
	{ "st7789", "2A 00 00 00 00 | 2B 00 00 00 00 | 2C 00 00 00 00", "more pixels" },
	{ "st7789", "2C 00 | 00", "inside a pixel" },
	{ "st7789", "00 12", "no-operation" },
	{ "st7789", "30 00 00 01 40", "partial rows" },
	{ "ili9488", "3A 55 | 2C 00 00", "no 16-bit pixels" },
	{ "st7789\nalign = 2x2", "2A 00 03 00 0A | 2B 00 05 00 08 | 2C", "not aligned" },
	{ "st7789\nalign = 2x2", "2A 00 02 00 0B | 2B 00 04 00 09 | 2C", "" },
};

START_TEST(mistakes_are_named)
{
	plug_in(mistakes[_i].module, RUNNING);
	command(mistakes[_i].commands);
	assert_violation(mistakes[_i].words);
	ck_assert_uint_eq(verdict().violations, *mistakes[_i].words != '\0');
}
END_TEST

static const struct {
	const char *first, *second;
	int milliseconds;
} waits[] = {
	{ "01", "36 00", 5 }, { "01", "11", 120 }, { "11", "36 00", 5 }, { "11", "10", 120 }
};

START_TEST(waits_are_kept_to_the_nanosecond)
{
	for (int early = 0; early < 2; early++) {
		plug_in("st7789", COLD);
		command(waits[_i].first);
		now += waits[_i].milliseconds * NS_PER_MS - early;
		command(waits[_i].second);
		ck_assert_uint_eq(verdict().violations, early);
	}
}
END_TEST

START_TEST(pins_are_checked)
{
	plug_in("st7789", RUNNING);
	sim_panel_set_reset(panel, now, true);
	command("00");
	assert_violation("reset was held");
	sim_panel_set_reset(panel, now += 9 * NS_PER_US, false);
	assert_violation("10 microseconds");
	ck_assert(!verdict().awake && verdict().resets == 1);
	sim_panel_set_supply(panel, now, false);
	command("00");
	assert_violation("supply was off");
}
END_TEST

START_TEST(noise_must_not_be_lit)
{
	plug_in("st7789-240x240", (struct sim_options){ .has_backlight = true });
	command("11");
	now += 120 * NS_PER_MS;
	command("3A 55 | 21 | 2C");
	send_pixels(0, 240 * 240 - _i, 0);
	command("29");
	assert_no_violation();
	sim_panel_set_backlight(panel, now, 1);
	ck_assert_uint_eq(verdict().violations, _i);
	ck_assert_int_eq(glass_at(239, 239) != 0, _i);
}
END_TEST

START_TEST(backlight_is_first_down_and_last_up)
{
	plug_in("st7789", (struct sim_options){ .running = true, .has_backlight = true });
	command("28");
	assert_violation("while the backlight was on");
	sim_panel_set_backlight(panel, now, 0);
	sim_panel_set_backlight(panel, now, 9);
	assert_violation("before the display");
}
END_TEST

START_TEST(registers_read_as_on_real_chips)
{
	plug_in("st7789", COLD);
	ck_assert_uint_eq(ask("0A", 1), 0x08);
	ck_assert_uint_eq(ask("04", 4) << 1 >> 8, 0x858552);
	ck_assert_uint_eq(ask("DC", 1), 0x52);
	ck_assert_uint_eq(ask("09", 5) << 1 >> 8, 0x00610000);
	plug_in("ili9341", COLD);
	ck_assert_uint_eq(ask("0C", 1), 0x06);
	plug_in("ili9341", RUNNING);
	ck_assert_uint_eq(ask("0A", 1), 0x9c);
	ck_assert_uint_eq(ask("0C", 1), 0x05);
	ck_assert_uint_eq(ask("04", 4) | ask("D3", 4), 0);
	command("D9 12");
	ck_assert_uint_eq(ask("D3", 1), 0x93);
	assert_no_violation();
}
END_TEST

START_TEST(a_glitch_keeps_gram_and_power_loss_does_not)
{
	plug_in("st7789", RUNNING);
	write_at(0, 0, "F8 00");
	sim_panel_inject(panel, _i ? SIM_FAULT_POWER_LOSS : SIM_FAULT_RESET_GLITCH, now + 1, 10);
	ck_assert_uint_eq(ask("0A", 1), 0x9c);
	now += 20;
	ck_assert_uint_eq(ask("0A", 1), 0x08);
	command("11 | 21 | 29");
	ck_assert_int_eq(glass_at(0, 0) == RED, !_i);
	assert_no_violation();
	command("01 | 11");
	assert_violation("after reset");
}
END_TEST

START_TEST(an_unplugged_panel_reads_ones)
{
	plug_in("st7789", RUNNING);
	sim_panel_inject(panel, SIM_FAULT_UNPLUGGED, now, TIME_NEVER);
	ck_assert_uint_eq(ask("0A", 1), 0xff);
	sim_panel_heal(panel, now);
	ck_assert_uint_eq(ask("0A", 1), 0x08);
}
END_TEST

START_TEST(a_write_cannot_be_continued_in_another_window)
{
	plug_in("st7789", (struct sim_options){ .running = true });
	command("2C F8 00 | 3C F8 00");
	assert_no_violation();
	command("2A 00 05 00 06 | 3C F8 00");
	assert_violation("command 3C");
}
END_TEST

START_TEST(a_bootloader_is_not_blamed_for_its_soft_reset)
{
	plug_in("st7789\n[init]\ncommand = 01\ndelay = 150\ncommand = 11\ndelay = 150",
		(struct sim_options){ .running = true });
	ck_assert(verdict().lit);
	assert_no_violation();
}
END_TEST

/* The register dumps in MCUFRIEND_kbv's issues 73 and 132. */
START_TEST(an_ili9486_has_the_module_id_of_an_ili9488)
{
	plug_in("ili9486", (struct sim_options){ .running = true });
	ck_assert_uint_eq(ask("04", 4) >> 7, 0x548066);
}
END_TEST

void add_dcs_tests(TCase *tests)
{
	tcase_add_test(tests, a_write_cannot_be_continued_in_another_window);
	tcase_add_test(tests, a_bootloader_is_not_blamed_for_its_soft_reset);
	tcase_add_test(tests, an_ili9486_has_the_module_id_of_an_ili9488);
	tcase_add_loop_test(tests, offsets_reach_the_corners, 0, ARRAY_SIZE(corners));
	tcase_add_loop_test(tests, formats_are_decoded_however_they_are_cut, 0,
			    ARRAY_SIZE(formats));
	tcase_add_test(tests, wrong_settings_show_on_the_glass);
	tcase_add_test(tests, a_write_wraps_in_its_window_and_continues);
	tcase_add_test(tests, partial_mode_lights_only_its_lines);
	tcase_add_loop_test(tests, mistakes_are_named, 0, ARRAY_SIZE(mistakes));
	tcase_add_loop_test(tests, waits_are_kept_to_the_nanosecond, 0, ARRAY_SIZE(waits));
	tcase_add_test(tests, pins_are_checked);
	tcase_add_loop_test(tests, noise_must_not_be_lit, 0, 2);
	tcase_add_test(tests, backlight_is_first_down_and_last_up);
	tcase_add_test(tests, registers_read_as_on_real_chips);
	tcase_add_loop_test(tests, a_glitch_keeps_gram_and_power_loss_does_not, 0, 2);
	tcase_add_test(tests, an_unplugged_panel_reads_ones);
}
