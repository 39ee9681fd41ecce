/* Commands 33 and 37, and which scans show one whole frame while they are used. */
#include <stdio.h>

#include "tests/unit/sim/bench.h"

#define PERIOD 16666667
#define LINES (320 + 24)

static void fill_rows(int first, int count, uint16_t pixel)
{
	int last = first + count - 1;
	char text[64];

	snprintf(text, sizeof(text), "2B %x %x %x %x | 2C", first >> 8, first & 0xff, last >> 8,
		 last & 0xff);
	command(text);
	send_pixels(pixel, (size_t)240 * count, 0);
}

/* Each row gets its address as its colour. */
static void plug_in_numbered(const char *module)
{
	plug_in(module, (struct sim_options){ .running = true });
	for (int row = 0; row < 320; row++)
		fill_rows(row, 1, row);
}

static int row_shown_at(int y)
{
	uint32_t pixel = glass_at(0, y);

	return (int)((pixel >> 10 & 0x3f) << 5 | (pixel >> 3 & 0x1f));
}

#define HEADER_AND_FOOTER "33 00 0A 01 22 00 14"

static const struct {
	const char *module, *commands;
	int y, row;
} views[] = {
	{ "st7789", "37 00 03", 0, 3 },
	{ "st7789", "37 00 03", 317, 0 },
	{ "st7789", HEADER_AND_FOOTER " | 37 00 0E", 9, 9 },
	{ "st7789", HEADER_AND_FOOTER " | 37 00 0E", 10, 14 },
	{ "st7789", HEADER_AND_FOOTER " | 37 00 0E", 296, 10 },
	{ "st7789", HEADER_AND_FOOTER " | 37 00 0E", 300, 300 },
	{ "st7789", "37 00 0E | " HEADER_AND_FOOTER, 10, 14 },
	/* With ML, the areas and the pointer count from the bottom. */
	{ "st7789", "36 10 | 37 00 03", 319, 316 },
	{ "st7789", "36 10 | " HEADER_AND_FOOTER " | 37 00 0E", 309, 305 },
	{ "st7789\nmirror-y = yes", "37 00 03", 0, 3 },
	/* Rows that have no glass come into view. */
	{ "st7789-240x240", "37 00 50", 239, 319 },
	{ "st7789-240x280", "37 00 03", 0, 23 },
	{ "st7789", "37 00 03 | 13", 0, 0 },
	{ "st7789", "37 00 03 | 12", 0, 0 },
};

START_TEST(the_pointer_names_the_first_row_of_the_area)
{
	plug_in_numbered(views[_i].module);
	command(views[_i].commands);
	now += 2 * PERIOD;
	ck_assert_int_eq(row_shown_at(views[_i].y), views[_i].row);
	assert_no_violation();
}
END_TEST

START_TEST(the_pointer_survives_sleep_and_not_reset)
{
	plug_in_numbered("st7789");
	command("37 00 03 | 10");
	now += NS_PER_S;
	command("11");
	now += NS_PER_S;
	ck_assert_int_eq(row_shown_at(0), 3);
	ck_assert_uint_eq(ask("0D", 1), 0xa0);
	sim_panel_inject(panel, SIM_FAULT_RESET_GLITCH, now, 0);
	command("11 | 21 | 29");
	ck_assert_int_eq(row_shown_at(0), 0);
}
END_TEST

static const char *const mistakes[][2] = {
	{ "33 00 00 00 F0 00 00", "do not add up" },
	{ "37 01 40", "outside the scrolling area" },
	{ HEADER_AND_FOOTER " | 37 00 09", "outside the scrolling area" },
	{ HEADER_AND_FOOTER " | 37 01 2C", "outside the scrolling area" },
	{ "12 | 37 00 03", "partial mode" },
	{ "37 00 | 00", "1 of its 2" },
};

START_TEST(the_rules_of_scrolling_are_enforced)
{
	plug_in("st7789-240x240", (struct sim_options){ .running = true });
	command(mistakes[_i][0]);
	now += PERIOD;
	assert_violation(mistakes[_i][1]);
}
END_TEST

/* Goes to just after gate line @line has been read, @scans after the one that began at @blank. */
static void go_to(int64_t blank, int scans, int line)
{
	now = blank + (int64_t)PERIOD * (scans * LINES + 24 + line) / LINES + 1000;
}

/*
 * A scroll by four rows, asked for at line 100 of scan 0. The new rows replace rows 0 to 3,
 * which scan 0 shows at the top and scan 1 at the bottom.
 */
static const struct {
	int scan, line;
	bool is_torn;
} new_rows[] = {
	{ -1, 200, true }, { 0, 2, true },   { 0, 3, false },  { 0, 200, false },
	{ 1, 315, false }, { 1, 316, true }, { 2, 100, true },
};

START_TEST(new_rows_have_one_interval)
{
	bool is_early = new_rows[_i].scan * LINES + new_rows[_i].line < 100;
	int64_t blank;

	plug_in_numbered("st7789");
	blank = sim_panel_next_blank(panel, now) + PERIOD;
	sim_panel_begin_update(panel);
	for (int step = 0; step < 2; step++) {
		if (step == is_early) {
			go_to(blank, 0, 100);
			command("37 00 04");
		} else {
			go_to(blank, new_rows[_i].scan, new_rows[_i].line);
			fill_rows(0, 4, 0xffff);
		}
	}
	sim_panel_end_update(panel);
	ck_assert_uint_eq(verdict().torn_updates, new_rows[_i].is_torn);
}
END_TEST

START_TEST(an_edit_must_wait_for_the_scroll_before_it)
{
	int64_t blank;

	plug_in_numbered("st7789");
	blank = sim_panel_next_blank(panel, now);
	go_to(blank, 0, 100);
	sim_panel_begin_update(panel);
	command("37 00 04");
	sim_panel_end_update(panel);
	sim_panel_begin_update(panel);
	fill_rows(_i ? 200 : 50, 4, 0xffff);
	sim_panel_end_update(panel);
	ck_assert_uint_eq(verdict().torn_updates, _i);
}
END_TEST

START_TEST(a_scroll_that_moves_equal_rows_cannot_tear)
{
	plug_in("st7789", (struct sim_options){ .running = true });
	go_to(sim_panel_next_blank(panel, now), 0, 100);
	sim_panel_begin_update(panel);
	command(HEADER_AND_FOOTER " | 37 00 0E");
	fill_rows(300, 20, 0xffff);
	sim_panel_end_update(panel);
	ck_assert_uint_eq(verdict().torn_updates, 0);
}
END_TEST

/* The glass has 240 of GRAM's 320 rows. */
START_TEST(a_scroll_must_not_show_rows_that_were_never_written)
{
	plug_in("st7789-240x240", (struct sim_options){ 0 });
	command("11");
	now += NS_PER_S;
	command("3A 55");
	fill_rows(0, 240, 0);
	command("29");
	sim_panel_begin_update(panel);
	command("37 00 04");
	fill_rows(240, 4, 0);
	sim_panel_end_update(panel);
	assert_no_violation();
	sim_panel_begin_update(panel);
	command("37 00 08");
	fill_rows(244, 3, 0);
	sim_panel_end_update(panel);
	assert_violation("before all of it had been written");
}
END_TEST

/* Row 10 changes between two updates, so the second one's scroll moves unequal rows. */
START_TEST(a_write_outside_an_update_counts_in_the_next_one)
{
	plug_in("st7789", (struct sim_options){ .running = true });
	for (int update = 0; update < 2; update++) {
		go_to(sim_panel_next_blank(panel, now), 0, 100);
		sim_panel_begin_update(panel);
		command(update ? "37 00 0F" : HEADER_AND_FOOTER " | 37 00 0E");
		fill_rows(300, 20, 1 + update);
		sim_panel_end_update(panel);
		ck_assert_uint_eq(verdict().torn_updates, update);
		fill_rows(10, 1, 0xffff);
	}
}
END_TEST

void add_scroll_tests(TCase *tests)
{
	tcase_add_test(tests, a_scroll_must_not_show_rows_that_were_never_written);
	tcase_add_test(tests, a_write_outside_an_update_counts_in_the_next_one);
	tcase_add_loop_test(tests, the_pointer_names_the_first_row_of_the_area, 0,
			    ARRAY_SIZE(views));
	tcase_add_test(tests, the_pointer_survives_sleep_and_not_reset);
	tcase_add_loop_test(tests, the_rules_of_scrolling_are_enforced, 0, ARRAY_SIZE(mistakes));
	tcase_add_loop_test(tests, new_rows_have_one_interval, 0, ARRAY_SIZE(new_rows));
	tcase_add_loop_test(tests, an_edit_must_wait_for_the_scroll_before_it, 0, 2);
	tcase_add_test(tests, a_scroll_that_moves_equal_rows_cannot_tear);
}
