#include <stdio.h>
#include <string.h>

#include "common/clock.h"
#include "panels/check.h"
#include "tests/support/test_main.h"
#include "tests/unit/panels/spell.h"

#define HEAD "[panel]\nversion = 1\n"
#define SIZED HEAD "size = 8x8\n"

struct findings {
	int count;
	char last[600];
};

static void note(void *data, const struct panel_finding *finding)
{
	struct findings *findings = data;

	findings->count++;
	snprintf(findings->last, sizeof(findings->last), "%d %s%s", finding->line,
		 finding->is_warning ? "warning: " : "", finding->message);
}

/* Each has one finding, which begins so. */
static const char *const mistakes[][2] = {
	{ "command 0x11\n", "0 this is not a panel file" },
	{ "[panel]\nsize = 8x8\n", "0 [panel] needs 'version = 1'" },
	{ "[panel]\nversion = 2\nnew = 1\n", "2 this file has version 2" },
	{ HEAD, "0 [panel] needs size" },
	{ HEAD "extends = st7798\n", "3 there is no panel or file 'st7798'; the nearest is 'st77" },
	{ HEAD "extends = st7789\nmode = video\n", "4 a file keeps the mode" },
	{ HEAD "extends = st7789\nsize = 320x240\n",
	  "4 a 320x240 glass at offset 0,0 does not fit" },
	{ HEAD "extends = ili9325\nmirror-x = yes\n", "4 the index dialect has no command" },
	{ HEAD "extends = ssd1306\nformats = rgb565\n", "4 the ssd1306 dialect cannot send" },
	{ HEAD "extends = ssd1306\nsize = 128x60\n", "4 size and offset must be multiples" },
	{ HEAD "extends = hd66773r\ngram = 240x320\n", "4 this controller's addresses reach only" },
	{ HEAD "extends = rgb-480x272\n[timing]\nclock-khz = 9\n", "5 this clock gives" },
	{ SIZED "size = 9x9\n", "4 size is set on line 3 already" },
	{ SIZED "ofset = 1,1\n", "4 [panel] has no key 'ofset'; the nearest is 'offset'" },
	{ SIZED "spi-mode = 3\n", "4 spi-mode belongs in [bus]" },
	{ SIZED "[inti]\ncommand = 11\n", "4 there is no section [inti]; the nearest is [init]" },
	{ SIZED "rotate = 45\n", "4 rotate is '45', but takes one of 0, 90, 180, 270" },
	{ SIZED "formats = rgb566\n", "4 there is no format 'rgb566'" },
	{ SIZED "id = 04 85\n", "4 id is '04 85', but takes 'COMMAND: ANSWER'" },
	{ SIZED "[init]\ncommand = B2 0G\n", "5 '0G' is not a hex byte" },
	{ SIZED "[init]\ncommand = B2 100\n", "5 '100' is not a hex byte" },
	{ SIZED "[init]\ncommand =\n", "5 hex values are missing" },
	{ SIZED "[init]\ndelay = 10001\n", "5 delay is '10001'" },
	{ SIZED "[init]\ninherit = yes\n", "5 there are no steps to inherit" },
	{ SIZED "[init]\n[init]\n", "5 [init] stands on line 4 already" },
	{ SIZED "[refresh]\nrate = 60: 0F\n", "0 [refresh] needs command" },
	{ SIZED "[refresh]\nhz = 59,9\n", "5 hz is '59,9'" },
	{ SIZED "[backlight]\ncommand = 51\nmax = 1023\n", "6 a max above 255 needs" },
	{ SIZED "[control]\n", "4 a control needs a name" },
	{ SIZED "[control a]\nmax = 3\n", "4 the control a needs a command" },
	{ SIZED "[control a]\ncommand = 81\nmax = 256\n",
	  "4 the control a needs min <= max <= 255" },
	{ SIZED "[control a]\ncommand = 81\nlevel = 1\nlevel = 1 2\n", "7 this level has 2 bytes" },
	{ SIZED "[init]\ncommand = 11\ndelay = 4\ncommand = 13\n",
	  "5 warning: the wait from sleep-out to the next command is too short: 4 ms" },
	{ SIZED "[init]\ncommand = 01\ndelay = 50\ndelay = 69\ncommand = 11\ndelay = 5\n",
	  "5 warning: the wait from soft reset to sleep-out is too short: 119 ms" },
	{ SIZED "[sleep]\ncommand = 10\n", "5 warning: the wait from sleep-in" },
	{ SIZED "[power]\nreset-pulse = 0.01\n", "5 warning: the reset pulse is too short" },
	{ SIZED "[init]\ncommand = 36 48\n", "5 warning: command 36 is overridden" },
	{ SIZED "[init]\ncommand = 3A 66\n", "5 warning: command 3A is overridden" },
	{ SIZED "[init]\ncommand = 21\n", "5 warning: command 21 is overridden" },
	{ SIZED "source = caf\xe9\n", "4 warning: source has bytes that are not UTF-8" },
	{ SIZED "[timing]\nh-sync = 1\n", "5 warning: h-sync counts only with 'mode = video'" },
	{ SIZED "[registers]\ndata = 22\n", "5 warning: data counts only with 'dialect = index'" },
	{ HEAD "extends = rgb-480x272\ninvert = yes\n",
	  "4 warning: invert counts only with 'mode = command'" },
	{ HEAD "extends = ili9488\nformats = bgr565\n",
	  "4 warning: on this interface the inherited serial-formats" },
	{ HEAD "extends = ssd1306\nsize = 128x32\n",
	  "4 warning: [init] drives 64 rows. Add 'command = A8 1F'" },
};

START_TEST(a_mistake_is_named_with_its_line)
{
	const char *expected = mistakes[_i][1];
	struct findings findings = { 0 };
	struct panel *panel =
		panel_check("test", mistakes[_i][0], &(struct panel_listener){ note, &findings });

	ck_assert_msg(strncmp(findings.last, expected, strlen(expected)) == 0, "%s", findings.last);
	ck_assert_int_eq(findings.count, 1);
	ck_assert_int_eq(panel != NULL, strstr(expected, "warning") != NULL);
	panel_destroy(panel);
}

START_TEST(only_commands_outside_a_vendor_page_are_checked)
{
	static const char *const pages[][2] = { { "FF 98 81 03", "FF 98 81 00" },
						{ "FF 20", "FF 10" },
						{ "FE 01", "FE 00" },
						{ "E0 02", "E0 00" },
						{ "DE 01", "DE 00" } };
	struct findings findings = { 0 };
	char text[512];

	snprintf(text, sizeof(text),
		 SIZED "[init]\ncommand = 3A 66\ncommand = %s\ncommand = 01 00\ncommand = 11 00\n"
		       "command = 21 00\ncommand = 36 48\ncommand = 3A 03\ncommand = %s\n"
		       "command = 11\ndelay = 120\n",
		 pages[_i][0], pages[_i][1]);
	panel_destroy(panel_check("test", text, &(struct panel_listener){ note, &findings }));
	ck_assert_int_eq(findings.count, 1);
	ck_assert_msg(strstr(findings.last, "5 warning: command 3A") == findings.last, "%s",
		      findings.last);
}

START_TEST(every_shipped_panel_is_clean_and_names_its_source)
{
	char **names = panel_list();
	size_t count = 0;

	for (; names[count]; count++) {
		struct findings findings = { 0 };
		struct panel *panel = panel_check(names[count], NULL,
						  &(struct panel_listener){ note, &findings });

		ck_assert_msg(findings.count == 0, "%s: %s", names[count], findings.last);
		ck_assert_str_eq(panel->name, names[count]);
		ck_assert_str_ne(panel->source, "");
		panel_destroy(panel);
	}
	ck_assert_uint_ge(count, 26);
	panel_list_free(names);
}

static const char *const starts[][2] = {
	{ "size = 8x8", "11 +120" },
	{ "size = 8x8\n[init]\ncommand = 0x11, 0x00\ndelay = 5\ncommand = 29\ndelay = 20\n"
	  "command = 2A 0 0 1 3f\ncommand = 2C",
	  "11 +5|+20" },
	{ "size = 8x8\nmirror-y = yes\n[init]\ncommand = 11\ncommand = 36 60\ncommand = 01",
	  "11|36 90|01|11 +120" },
	{ "size = 8x8\n[init]\ncommand = 29 07\ncommand = 11", "29 07|11" },
	{ "size = 8x8\n[init]\ncommand = FF 98 81 03\ncommand = 36 48\ncommand = 29 00\n"
	  "command = 10 00\ncommand = 2A 1 2 3 4\ncommand = FF 98 81 00\ncommand = 36 48\n"
	  "command = 11\ncommand = 29 00",
	  "FF 98 81 03|36 48|29 00|10 00|2A 01 02 03 04|FF 98 81 00|36 00|11" },
	{ "extends = ili9325\n[init]\ncommand = 7 133\ncommand = 3 1030", "03 10 30" },
	{ "extends = ssd1306\n[init]\ncommand = AF\ncommand = 81 7F", "81 7F" },
	{ "extends = rgb-480x272\n[init]\ngeneric = B7 41\npacket = 07 01\ncommand = 29",
	  "23:B7 41|07:01|29" },
};

START_TEST(init_wakes_the_panel_and_leaves_it_dark)
{
	struct panel *panel = panel_from(starts[_i][0]);

	ck_assert_str_eq(spell_sequence(&panel->sequences[SEQUENCE_INIT]), starts[_i][1]);
	panel_destroy(panel);
}

START_TEST(a_file_changes_only_what_it_names)
{
	struct panel *panel = panel_from("Invert = No\nEXTENDS = ST7789_135x240\n[wake]\n"
					 "command = 38\ninherit = yes\ncommand = 13\n"
					 "[init]\ninherit = yes\ncommand = C6 15\ncommand = BB 2B\n"
					 "[power]\nreset-pulse = 0.5");

	ck_assert(!panel->invert);
	ck_assert_int_eq(panel->offset_x, 52);
	ck_assert_int_eq(panel->gram_height, 320);
	ck_assert_int_eq(panel->power.reset_pulse, 500 * NS_PER_US);
	ck_assert_str_eq(spell_sequence(&panel->sequences[SEQUENCE_WAKE]), "38|11 +120|13");
	ck_assert_double_eq(panel->refresh.hz, 50);
	ck_assert_int_eq(panel_find_control(panel, "vcom")->defaults[0], 0x2b);
	panel_destroy(panel);
}

START_TEST(a_template_loads_only_when_it_is_filled_in)
{
	struct panel *panel;
	struct error error;

	ck_assert_int_lt(panel_load("hx8306a", &panel, &error), 0);
	ck_assert_ptr_nonnull(strstr(error.text, "template"));
	ck_assert_int_lt(panel_parse("t", HEAD "extends = hx8306a\nsize = 8x8", &panel, &error), 0);
	ck_assert_ptr_nonnull(strstr(error.text, "[registers] needs window"));
	panel_destroy(panel_from("extends = hx8306a\nsize = 8x8\n"
				 "[registers]\nwindow = 1 2\naddress = 3\ndata = 4"));
}

START_TEST(a_video_panel_wakes_through_its_init)
{
	struct panel *panel =
		panel_from("extends = rgb-480x272\n[init]\ncommand = 11\n[sleep]\ncommand = 10");

	ck_assert_str_eq(spell_sequence(&panel->sequences[SEQUENCE_WAKE]), "11");
	panel_destroy(panel);
}

START_TEST(an_id_may_leave_bytes_open)
{
	struct panel *panel = panel_from("extends = ili9488");

	ck_assert(panel_reading_matches(&panel->id, (uint8_t[]){ 0x54, 0x94, 0x88 }));
	ck_assert(!panel_reading_matches(&panel->id, (uint8_t[]){ 0x00, 0x94, 0x86 }));
	panel_destroy(panel);
}

void add_tests(TCase *tests)
{
	tcase_add_loop_test(tests, a_mistake_is_named_with_its_line, 0, ARRAY_SIZE(mistakes));
	tcase_add_loop_test(tests, only_commands_outside_a_vendor_page_are_checked, 0, 5);
	tcase_add_test(tests, every_shipped_panel_is_clean_and_names_its_source);
	tcase_add_loop_test(tests, init_wakes_the_panel_and_leaves_it_dark, 0, ARRAY_SIZE(starts));
	tcase_add_test(tests, a_file_changes_only_what_it_names);
	tcase_add_test(tests, a_template_loads_only_when_it_is_filled_in);
	tcase_add_test(tests, a_video_panel_wakes_through_its_init);
	tcase_add_test(tests, an_id_may_leave_bytes_open);
}
