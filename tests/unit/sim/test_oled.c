/* The page-addressed, colour and grey models, driven with the bytes that other drivers send. */
#include <stdio.h>

#include "tests/unit/sim/bench.h"

#define RUNNING ((struct sim_options){ .interface = SIM_SPI_4_WIRE, .running = true })
#define WHITE 0xffffff

/* Linux fb_sh1106.c. */
START_TEST(an_sh1106_shows_column_2_at_its_left_edge)
{
	plug_in("sh1106", RUNNING);
	send_raw(false, "B1 02 10");
	send_raw(true, "01 80");
	ck_assert_uint_eq(glass_at(0, 8) & glass_at(1, 15), WHITE);
	ck_assert_uint_eq(glass_at(0, 9) | glass_at(2, 8), 0);
	assert_no_violation();
	send_raw(false, "03 18");
	send_raw(true, "00 00");
	assert_violation("column 132 of page 1");
}
END_TEST

START_TEST(an_sh1107_has_16_pages_and_an_st7567_8)
{
	plug_in("sh1107", RUNNING);
	send_raw(false, "17 0F BF");
	send_raw(true, "80");
	ck_assert_uint_eq(glass_at(127, 127), WHITE);
	assert_no_violation();
	unplug();
	plug_in("st7567", RUNNING);
	send_raw(false, "10 04 BF");
	send_raw(true, "80");
	assert_violation("page 15");
}
END_TEST

/* luma.oled. */
START_TEST(an_ssd1351_follows_its_remap_and_its_lock)
{
	plug_in("ssd1351", RUNNING);
	command("A0 74 | 15 03 03 | 75 05 05 | 5C F8 00");
	ck_assert_uint_eq(glass_at(3, 5), 0xff0000);
	command("A0 60");
	ck_assert_uint_eq(glass_at(3, 122), 0x0000ff);
	command("FD B1 | FD 12 | C1 10 10 10");
	assert_no_violation();
	command("FD B0 | FD 12 | C1 10 10 10");
	assert_violation("locked");
}
END_TEST

START_TEST(an_ssd1331_takes_pixels_without_a_command)
{
	plug_in("ssd1331", RUNNING);
	send_raw(false, "A0 72 15 5E 5F 75 3F 3F");
	send_raw(true, "F8 00 07");
	send_raw(true, "E0");
	ck_assert_uint_eq(glass_at(94, 63), 0xff0000);
	ck_assert_uint_eq(glass_at(95, 63), 0x00ff00);
	/* Unlike on the other chips, A6 turns every pixel off. */
	send_raw(false, "A6");
	ck_assert_uint_eq(glass_at(94, 63), 0);
	assert_no_violation();
}
END_TEST

START_TEST(an_ssd1322_has_four_pixels_a_column)
{
	plug_in("ssd1322", RUNNING);
	command("A0 14 11 | 15 1C 1C | 75 00 00 | 5C F1 28");
	ck_assert_uint_eq(glass_at(0, 0), WHITE);
	ck_assert_uint_eq(glass_at(1, 0), 0x111111);
	ck_assert_uint_eq(glass_at(3, 0), 0x888888);
	assert_no_violation();
}
END_TEST

/* luma.oled's remap, and then U8g2's. */
START_TEST(an_ssd1327_follows_its_nibble_order)
{
	plug_in("ssd1327", RUNNING);
	send_raw(false, _i ? "A0 51 15 01 01 75 02 02" : "A0 53 15 01 01 75 02 02");
	send_raw(true, _i ? "F3" : "3F");
	ck_assert_uint_eq(glass_at(2, 2), WHITE);
	ck_assert_uint_eq(glass_at(3, 2), 0x333333);
	assert_no_violation();
}
END_TEST

START_TEST(an_ssd1327_takes_a_table_of_15_greys)
{
	plug_in("ssd1327", RUNNING);
	send_raw(false, "15 00 00 75 00 00 B8 01 02 03 04 05 06 07 08 09 0A 0C 0E 10 12 15 AE");
	ck_assert(!verdict().display_on);
	assert_no_violation();
}
END_TEST

START_TEST(an_ssd1306_objects_to_a_column_outside_gram)
{
	plug_in("ssd1306", RUNNING);
	send_raw(false, "20 02 B0 0F 17");
	send_raw(true, "FF");
	assert_no_violation();
	send_raw(false, "00 18");
	send_raw(true, "FF");
	assert_violation("column 128 of page 0");
}
END_TEST

static const char *const without_sleep[] = { "ssd1306", "sh1106",  "ssd1322",
					     "ssd1327", "ssd1331", "ssd1351" };

START_TEST(every_dialect_needs_its_wait_after_reset)
{
	char module[64];

	snprintf(module, sizeof(module), "%s\n[waits]\nafter-reset = 3", without_sleep[_i]);
	plug_in(module, RUNNING);
	sim_panel_set_reset(panel, now, true);
	sim_panel_set_reset(panel, now += NS_PER_MS, false);
	now += 2 * NS_PER_MS;
	command("AE");
	assert_violation("after reset, which needs 3 ms");
	now += NS_PER_MS;
	command("AE");
	ck_assert_uint_eq(verdict().violations, 1);
}
END_TEST

void add_oled_tests(TCase *tests)
{
	tcase_add_test(tests, an_ssd1327_takes_a_table_of_15_greys);
	tcase_add_test(tests, an_ssd1306_objects_to_a_column_outside_gram);
	tcase_add_loop_test(tests, every_dialect_needs_its_wait_after_reset, 0,
			    ARRAY_SIZE(without_sleep));
	tcase_add_test(tests, an_sh1106_shows_column_2_at_its_left_edge);
	tcase_add_test(tests, an_sh1107_has_16_pages_and_an_st7567_8);
	tcase_add_test(tests, an_ssd1351_follows_its_remap_and_its_lock);
	tcase_add_test(tests, an_ssd1331_takes_pixels_without_a_command);
	tcase_add_test(tests, an_ssd1322_has_four_pixels_a_column);
	tcase_add_loop_test(tests, an_ssd1327_follows_its_nibble_order, 0, 2);
}
