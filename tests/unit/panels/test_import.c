#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "panels/import.h"
#include "tests/support/test_main.h"
#include "tests/unit/panels/spell.h"

#define TIMING \
	"display-timings { t { clock-frequency = <9000000>; hactive = <480>; vactive = <272>;" \
	"hfront-porch = <2>; hsync-len = <41>; hback-porch = <2>;" \
	"vfront-porch = <2>; vsync-len = <10>; vback-porch = <2>; }; };"
#define ROCKCHIP(bytes) "panel {\npanel-init-sequence = [\n" bytes "\n];\n" TIMING "};\n"
#define QUALCOMM(bytes) \
	"p { qcom,mdss-dsi-panel-width = <8>; qcom,mdss-dsi-panel-height = <8>;\n" \
	"qcom,mdss-dsi-on-command = [" bytes "]; };"
#define FIRMWARE "MIPI DBI\0\0\0\0\0\0\0"

static const struct import_options sized = { .width = 8, .height = 16 };

static struct panel *import(const char *source, const struct import_options *options)
{
	struct panel *panel;
	struct error error;
	char *text;
	int result = panel_import("in", source, strlen(source), options, &text, &error);

	ck_assert_msg(result == 0, "%s", error.text);
	ck_assert_int_eq(panel_parse("out", text, &panel, &error), 0);
	free(text);
	return panel;
}

static const char *const sequences[][2] = {
	{ "# a\ncommand 0x11#b\n\ndelay 120\ndelay 5\ncommand 0 7\ncommand 0\n",
	  "11 +120|+5|+7|00" },
	{ "command 0XB2 12 0b11 0o17 1_0 +5 00 0xa", "B2 0C 03 0F 0A 05 00 0A" },
	{ "\tCommand\t0xB2, 0x0C,\r\nDELAY 300\r\n", "B2 0C +300" },

	{ "init = <0x1000011 0x20000ff 0x30000b2 1 0X0C>, <0x1000029>;", "11 +255|B2 01 0C|29" },
	{ "a { compatible = \"sitronix,st7789v\"; rotate = <180>; bgr = <0>;\n"
	  "init = <(0x1000000 | 0x11) /* 0x1000010 */ // 5\n>; };",
	  "11|36 C8" },
	{ "a { compatible = \"ilitek,ili9325\"; init = <0x1000001 0x100>; };",
	  "01 01 00|03 00 30" },
	{ "s16 init[] = {\n/* -1, 0x10, */ -1, MIPI_DCS_EXIT_SLEEP_MODE, -2, 250,\n"
	  "-1, 0xC5, 010, 0, -3 };",
	  "11 +250|C5 08 00" },
	{ "{ -1, MIPI_DCS_SET_TEAR_ON, 0, -1, MIPI_DCS_SET_GAMMA_CURVE, 1, -3 }", "35 00|26 01" },
	{ "# init=-1,0x10,-3\noptions flexfb init=-1,0x11,-2,120,\\\n-1,0x29,-3", "11 +120|29" },

	{ ROCKCHIP("05 78 01 11 39 00\n03 b2 0c 0C 29 0a 03 f0 5a 5a 39 00 02 cc 0b 0a 00 01 11"),
	  "11 +120|B2 0C 0C|29:F0 5A 5A +10|39:CC 0B|0A:11" },
	{ ROCKCHIP("0x05, 0X78, 1, 0x11, 05000129"), "11 +120|29" },
	{ ROCKCHIP("#if 0\n05 00 01 10\n#else\n05 00 01 11\n#endif"), "11" },
	{ ROCKCHIP("00 00 01 b2 01 05 01 0c 01 00 02 0d 0e 00 78 02 13 11"),
	  "B2 0C 0D 0E +5|13|11 +120" },
	{ "mcu-panel { panel-init-sequence = [00 00 02 b2 ff 01 00 02 0c ff]; };", "B2 0C" },
	{ "panel { panel-init-sequence = <0x5780111 0x5000129>;" TIMING "};", "11 +120|29" },
	{ "a { status = \"disabled\"; panel-init-sequence = [05 00 01 10]; };\n" ROCKCHIP(
		  "05 00 01 11"),
	  "11" },

	{ QUALCOMM("05 01 00 00 78 00 02 11 00 29 00 00 40 00 00 03 f0 5a 5a 15 01"),
	  "11 +120|29:F0 5A 5A" },
	{ "p { lge,display-on-cmds = [05 01 00 00 00 00 01 29];"
	  "qcom,mdss-dsi-on-command = [05 01 00 00 00 00 01 11];"
	  "somc,mdss-dsi-init-command = [15 01 00 00 00 00 02 b0 00]; };",
	  "B0 00|11|29" },
	{ "p { qcom,mdss-spi-on-command = [96 01 11 00 02 3a 05]; };", "11 +150|3A 05" },

	{ "'''b\"\\x10\\x00\"'''\n_INIT = (\n b\"\\x01\\x80\\x96\"  # \"\\x\n b'\\x11\\x80\\xFF'\n"
	  " b\"\\x3A\\x01U\" b\"\\xb2\\x82\\n#\\0\")",
	  "01 +150|11 +500|3A 55 +10|B2 0A 23" },
	{ "init_sequence = bytes([0x11, 0x80, 120, 0x29, 0])", "11 +120|29 +10" },
	{ "uint8_t init_sequence[] = {\n0x3a, 1 | DELAY, 0x55, 20, // it's 16-bit\n};",
	  "3A 55 +20" },
};

START_TEST(a_sequence_keeps_its_bytes_and_waits)
{
	struct panel *panel = import(sequences[_i][0], &sized);

	ck_assert_str_eq(spell_sequence(&panel->written_init), sequences[_i][1]);
	panel_destroy(panel);
}

#define BAD(source, cause) \
	{ \
		source, sizeof(source) - 1, cause \
	}

static const struct {
	const char *source;
	size_t size;
	const char *cause;
} refusals[] = {
	BAD("", "in: the file holds no init sequence"),
	BAD("ids[] = { { .compatible = \"a,b\" } };\nint a = 1, b = 2;",
	    "in: no init sequence of a known"),
	BAD("uint8_t init_sequence[] = { 0xae, 0 };\na_display_construct(d, b, 128, 64, 0, 0, 0, "
	    "1, x);",
	    "in: this controller does not speak DCS"),
	BAD("hello", "in: no init sequence of a known format"),
	BAD("\x89PNG\r\n\x1a\n",
	    "in: it lacks the magic 'MIPI DBI' of firmware, and this is not a text"),
	BAD("\xd0\x0d\xfe\xed\0\0", "in: this is a compiled device tree"),
	BAD("[panel]\nversion = 1\n", "in: this is a panel file already"),
	BAD("command 0x11",
	    "in: this panel-mipi-dbi text does not give the panel's size; add --size"),
	BAD("command 0x11\ncommand 010", "in:2: '010' could be hex, octal or decimal"),
	BAD("command 0xB2 FF", "in:1: 'FF' is not a number"),
	BAD("command 0xB2 256", "in:1: 256 is more than 255"),
	BAD("command", "in:1: this command has no value"),
	BAD("delay 1 2", "in:1: delay takes exactly one value"),
	BAD("command 0x11\nsleep 5", "in:2: expected 'command'"),
	BAD(FIRMWARE "\1", "in: the firmware is cut short"),
	BAD(FIRMWARE "\2\x11\0", "in: the firmware has version 2"),
	BAD(FIRMWARE "\1\x11\0\x29", "in: the firmware is cut short: command 29 at byte 18"),
	BAD(FIRMWARE "\1\xb2\3\1\2", "in: the firmware is cut short: command B2"),
	BAD("init = <0x11>;", "in:1: the value 0x11 follows no command"),
	BAD("init = <0x1000011 0x2000005\n1>;", "in:2: the value 0x01 follows no command"),
	BAD("init = <0x1000001 0x100>;", "in:1: the value 0x100 does not fit a byte"),
	BAD("init = <0x1000011 WAIT>;", "in:1: init has 'WAIT>' where a plain number"),
	BAD("init = <>;", "in:1: init is empty"),
	BAD("/dts-v1/;\n/ { //init = <0x1000011>;\n};",
	    "in: the file holds no init sequence: it is commented out"),
	BAD("/dts-v1/;\n/* a", "in:2: this comment is never closed"),
	BAD("-1, 0x11, -2, 120", "in:2: the list is cut short"),
	BAD("-1, -2, 5, -3", "in:1: expected a plain number after the marker"),
	BAD(ROCKCHIP(""), "in:2: panel-init-sequence is empty"),
	BAD(ROCKCHIP("05 00 01 11\n39 00 04 b2 0c"), "in:4: this record's length is 4, but only 2"),
	BAD(ROCKCHIP("05 00 01 11 05 00 00"), "in:3: 3 bytes are left over"),
	BAD(ROCKCHIP("05 00 01 11 77 00 01 29"), "in:3: 77 is no DSI write type"),
	BAD(ROCKCHIP("05 120 01 11"), "in:3: panel-init-sequence has '120' where a hex byte"),
	BAD(ROCKCHIP("#ifdef A\n05 00 01 11\n#endif"),
	    "in:3: panel-init-sequence depends on this #if"),
	BAD("p { panel-init-sequence = [05 00 01 11]; panel-timing { hactive = <8>; }; };",
	    "in: the timing node panel-timing lacks vactive"),
	BAD("panel-init-sequence = [05 00 01 11", "in:2: panel-init-sequence is cut short"),
	BAD(QUALCOMM("39 01 00 00 00 01 00 b2"), "in:2: this record's length is 256"),
	BAD("b\"\\x11\\x80\"", "in:1: the sequence is cut short: command 11"),
	BAD("b\"\\x11\\x0\"", "in:1: '\\x0\"' is not a byte"),
	BAD("INIT = b\"\\x36\\x01\" + madctl", "in:1: the sequence is computed"),
	BAD("EPaperDisplay(b\"\\x12\\x00\")", "in: this is an e-paper display"),
	BAD("Display(b\"\\xae\\x00\", data_as_commands=True)",
	    "in: this controller does not speak DCS"),
	BAD("Display(b\"\\x3a\\x01\\x11\", width=8, height=8)",
	    "in: the sequence sets pixel format 11"),
	BAD("Display(b\"\\x36\\x01\\xa0\", width=8, height=8, colstart=4)",
	    "in: the offset cannot be turned"),
};

START_TEST(a_refusal_names_the_true_cause)
{
	const char *cause = refusals[_i].cause;
	struct error error;
	char *text;

	ck_assert_int_lt(panel_import("in", refusals[_i].source, refusals[_i].size,
				      &(struct import_options){ 0 }, &text, &error),
			 0);
	ck_assert_msg(strncmp(error.text, cause, strlen(cause)) == 0, "%s", error.text);
	ck_assert_ptr_null(text);
}

/* The cell of a 240x320 GRAM that an address reaches, by the data sheet's reading of MADCTL. */
static int32_t cell(uint8_t madctl, int32_t x, int32_t y)
{
	int32_t column = madctl & 0x20 ? y : x, row = madctl & 0x20 ? x : y;

	return (madctl & 0x80 ? 319 - row : row) * 240 + (madctl & 0x40 ? 239 - column : column);
}

START_TEST(each_pixel_lands_where_the_author_meant)
{
	uint8_t madctl = _i << 5;
	struct import_options options = { .width = 100,
					  .height = 60,
					  .offset_x = 7,
					  .offset_y = 31,
					  .has_offset = true,
					  .gram_width = 240,
					  .gram_height = 320 };
	char source[32];

	snprintf(source, sizeof(source), "command 0x36 %d", madctl);
	struct panel *panel = import(source, &options);

	ck_assert(!(dialect_madctl(panel) & MADCTL_MV));
	ck_assert_int_eq(dialect_turned_madctl(panel), madctl);
	for (int corner = 0; corner < 4; corner++) {
		struct rect seen = { corner % 2 * 99, corner / 2 * 59, 1, 1 };
		struct rect glass = rect_transform(seen, panel->default_rotation, 100, 60);

		ck_assert_int_eq(cell(dialect_madctl(panel), panel->offset_x + glass.x,
				      panel->offset_y + glass.y),
				 cell(madctl, 7 + seen.x, 31 + seen.y));
	}
	panel_destroy(panel);
}

static const struct {
	const char *source;
	struct import_options options;
	/* Size, offset, GRAM, rotation, MADCTL, inversion and format. */
	const char *facts;
} modules[] = {
	{ "command 0x36 0x28\ncommand 0x3a 0x66\ncommand 0x21 0",
	  { .width = 480, .height = 320 },
	  "320x480+0+0 320x480 90 48 1 rgb666" },
	{ "command 0x36 0x28",
	  { .width = 320, .height = 480 },
	  "320x480+0+0 320x480 90 48 0 rgb565" },
	{ "# ILI9341\ncommand 0x36 0x48",
	  { .width = 320, .height = 240 },
	  "240x320+0+0 240x320 90 48 0 rgb565" },
	{ "command 0x2a 0 2 0 129\ncommand 0x2b 0 1 0 160\ncommand 0x21\ncommand 0x20",
	  { 0 },
	  "128x160+2+1 130x161 0 00 0 rgb565" },
	{ "command 0x36 0xc0\ncommand 0x33 0 0 1 0x40 0 0\ncommand 0x37 0 80",
	  { .width = 240, .height = 240 },
	  "240x240+0+80 240x320 0 D0 0 rgb565" },
	{ "command 0x3a 0x55",
	  { .extends = "ili9488",
	    .has_format = true,
	    .format = WIRE_RGB666,
	    .has_color_order = true,
	    .bgr = true },
	  "320x480+0+0 320x480 0 08 0 rgb666" },
	{ "a { compatible = \"ilitek,ili9486\"; rotate = <270>; bgr; init = <0x100003a 0x55>; };",
	  { 0 },
	  "320x480+0+0 320x480 270 48 0 rgb565" },
	{ "a { compatible = \"ilitek,ili9325\"; rotate = <270>; init = <0x1000001 0x100>; };",
	  { 0 },
	  "240x320+0+0 240x320 90 00 0 rgb565" },
	{ "#define WIDTH 128\n#define HEIGHT 160\n{ -1, 0x3A, 3, -3 }",
	  { 0 },
	  "128x160+0+0 128x160 0 00 0 rgb444" },
	{ "ST7789(b'\\x21\\x00', width=240, height=135, rotation=270, colstart=53, rowstart=40)",
	  { 0 },
	  "135x240+53+40 240x320 270 00 1 rgb565" },
	{ "uint8_t init_sequence[] = { 0x36, 1, 0x60 }; // ST7789\n"
	  "a_display_construct(d, bus, 240, // width (after rotation)\n135, 40, 53, 0, 16, false);",
	  { 0 },
	  "135x240+52+40 240x320 90 00 0 rgb565" },
	{ "a { compatible = \"ilitek,ili9340\"; rotate = <90>; bgr; init = <0x100003a 0x55>; };",
	  { 0 },
	  "240x320+0+0 240x320 270 48 0 rgb565" },
	{ "a { compatible = \"samsung,s6d02a1\"; width = <320>; height = <480>; rotate = <270>;"
	  "bgr; init = <0x1000036 0xa0>; };",
	  { 0 },
	  "320x480+0+0 320x480 270 08 0 rgb565" },
	{ "width = <320>; height = <480>; rotate = <270>;\ninit = <0x1000036 0xa0>;",
	  { 0 },
	  "320x480+0+0 320x480 270 00 0 rgb565" },
	{ "width = <160>; height = <128>;\ninit = <0x1000036 0x60>;",
	  { 0 },
	  "128x160+0+0 128x160 90 00 0 rgb565" },
	{ "a { compatible = \"sitronix,st7735r\"; rotate = <90>; init = <0x100003a 5>; };",
	  { 0 },
	  "128x160+0+0 128x160 90 00 0 rgb565" },
	{ "# ST7735\ncommand 0x36 0xa0",
	  { .width = 160, .height = 80, .offset_y = 24, .has_offset = true },
	  "80x160+24+0 128x160 270 00 0 rgb565" },
	{ "# ST7735\ncommand 0x36 0x60",
	  { .width = 160, .height = 128, .offset_x = 1, .offset_y = 2, .has_offset = true },
	  "128x160+2+1 132x162 90 00 0 rgb565" },
	{ "SSD1306(b'\\xa1\\x00', width=128, height=32, data_as_commands=True)",
	  { 0 },
	  "128x32+0+0 128x64 0 40 0 mono" },
};

START_TEST(a_modules_facts_come_from_its_source)
{
	struct panel *panel = import(modules[_i].source, &modules[_i].options);
	char facts[128];

	snprintf(facts, sizeof(facts), "%dx%d+%d+%d %dx%d %d %02X %d %s", panel->width,
		 panel->height, panel->offset_x, panel->offset_y, panel->gram_width,
		 panel->gram_height, 90 * (int)panel->default_rotation, dialect_madctl(panel),
		 panel->invert, wire_format_info(panel->serial_formats.list[0])->name);
	ck_assert_str_eq(facts, modules[_i].facts);
	panel_destroy(panel);
}

START_TEST(an_st7789s_porches_are_its_blank_lines)
{
	struct panel *panel = import("command 0xb2 0x1f 0x1f 0 0x33 0x33",
				     &(struct import_options){ .extends = "st7789" });

	ck_assert_int_eq(panel->blank_lines, 62);
	panel_destroy(panel);
}

void add_tests(TCase *tests)
{
	tcase_add_test(tests, an_st7789s_porches_are_its_blank_lines);
	tcase_add_loop_test(tests, a_sequence_keeps_its_bytes_and_waits, 0, ARRAY_SIZE(sequences));
	tcase_add_loop_test(tests, a_refusal_names_the_true_cause, 0, ARRAY_SIZE(refusals));
	tcase_add_loop_test(tests, each_pixel_lands_where_the_author_meant, 0, 8);
	tcase_add_loop_test(tests, a_modules_facts_come_from_its_source, 0, ARRAY_SIZE(modules));
}
