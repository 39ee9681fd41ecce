/* What source says about the panel. Every sequence here is invented. */
#include <stdio.h>
#include <string.h>

#include "tests/support/test_main.h"
#include "tests/unit/panels/import_example.h"
#include "tests/unit/panels/spell.h"

static const struct example other_dialects[] = {
	{ "/* SSD1306 */ cmd(0xAE); cmd(0x81); cmd(0xA7); cmd(0x21); cmd(0); cmd(127); cmd(0xAF);",
	  "AE|81 A7|21 00 7F|AF", "is the ssd1306" },
	{ "OLED_WR_Byte(0xAE, OLED_CMD); OLED_WR_Byte(0x8D, OLED_CMD); OLED_WR_Byte(0x14, "
	  "OLED_CMD);",
	  "AE|8D 14", "those of an ssd1306" },
	{ "u8 init[] = { 0xAE, 0xD5, 0x80, 0xAD, 0x8B, 0xA1, 0xAF };", "AE|D5 80|AD 8B|A1|AF",
	  "those of an sh1106" },
	{ "def init(self):\n  self.command(0xAE, 0xD5, 0x80, 0x8D, 0x14)\n", "AE|D5 80|8D 14" },
	{ "cmd(0xAE); cmd(0xA2); cmd(0xAF);", "!this controller does not speak DCS" },
	{ "/* SSD1306 */ void init(int v) { cmd(0xAE); cmd(0x8D); cmd(v ? 0x10 : 0x14); cmd(0xAF); "
	  "}",
	  "!v is not a constant" },
	{ "write_reg(0x28, 0x38); write_reg(0x36, 0); write_reg(0x1F, 0x88);", "28 38|36 00|1F 88",
	  "Command 28 has a parameter here" },
	{ "/* ILI9325 */ WriteReg(0x01, 0x0100); delay(5); WriteReg(0xE3, 0x08);",
	  "01 01 00 +5|E3 00 08", "is the ili9325" },
	{ "cmd(0x01); data(0x01); data(0x1C); cmd(0x07); data(0); data(0x37);", "01 01 1C|07 00 37",
	  .extends = "ili9225" },
	{ "u16 regs[] = { 0x0001, 0x011C, TFTLCD_DELAY16, 50, 0x0007, 0x0037 };",
	  "01 01 1C +50|07 00 37", .extends = "ili9225" },
	{ "/* SH1107 */ cmd(0xAE); cmd(0x21); cmd(0x81); cmd(0x21);", "AE|20|81 21",
	  "vertical addressing" },
};

#define WINDOW(x, y) \
	"void set_window(int x0, int y0, int x1, int y1) { cmd(0x2A); data16(x0 + " x \
	"); data16(x1);" \
	"cmd(0x2B); data16(y0 + " y "); data16(y1); }\n"

static const char *const geometries[][2] = {
	{ "#define LCD_W 200\n#define LCD_H 260\n#define FONT_WIDTH 48\ncmd(0x11);",
	  "200x260+0+0 0" },
	{ "class A:\n  width = 200\n  height = 260\n  def Init(self):\n    self.command(0x11)\n",
	  "200x260+0+0 0" },
	{ "enum { WIDTH = 200, HEIGHT = 260 };\n" WINDOW("20", "30") "void init() { cmd(0x11); }",
	  "200x260+20+30 0" },
	{ "/* ST7789 */ enum { WIDTH = 240, HEIGHT = 135 };\n" WINDOW(
		  "40", "53") "void init() { cmd(0x36); data(0x60); }",
	  "135x240+52+40 90" },
	{ "enum { WIDTH = 240, HEIGHT = 135 };\n" WINDOW(
		  "40", "53") "void init() { cmd(0x36); data(0x60); }",
	  "135x240+0+0 90" },
	{ "enum { WIDTH = 200, HEIGHT = 260 };\nvoid init() { _xstart = 2; _ystart = 3; cmd(0x11); "
	  "}",
	  "200x260+2+3 0" },
	{ "# SSD1306\ndef init(s):\n  for c in (0xAE, 0xA8, 31, 0xAF): s.cmd(c)\n",
	  "128x32+0+0 0" },
	{ "/* SH1107 */ cmd(0xAE); cmd(0xA8); cmd(63);", "64x128+0+0 0" },
	{ "/* SH1107 */ enum { WIDTH = 128, HEIGHT = 64 }; cmd(0xAE); cmd(0xA8); cmd(63);",
	  "64x128+0+0 90" },
	{ "/* SH1106 */ cmd(0xAE); cmd(0xAF);", "128x64+2+0 0" },
};

START_TEST(a_controller_that_is_not_dcs)
{
	check_example(&other_dialects[_i]);
}

START_TEST(registers_of_a_vendor_page_are_no_dcs_commands)
{
	static const char *const pages[][2] = { { "0xFF, 0x98, 0x81, 3", "0xFF, 0x98, 0x81, 0" },
						{ "0xFF, 0x20", "0xFF, 0x10" },
						{ "0xFE, 1", "0xFE, 0" },
						{ "0xE0, 2", "0xE0, 0" } };
	struct error error;
	char source[256];

	snprintf(source, sizeof(source),
		 "cmd(0x36, 8); cmd(%s); cmd(0x21, 0); cmd(0x36, 0xC0); cmd(0x3A, 0x48);"
		 "cmd(%s); cmd(0x11); cmd(0x29);",
		 pages[_i][0], pages[_i][1]);
	struct panel *panel =
		import(source, (struct import_options){ .width = 8, .height = 8 }, &error);

	ck_assert_msg(panel, "%s", error.text);
	ck_assert(panel->bgr && !panel->mirror_x && !panel->mirror_y && !panel->invert);
	ck_assert_ptr_nonnull(strstr(spell_sequence(&panel->written_init), "21 00|36 C0|3A 48"));
	panel_destroy(panel);
}

START_TEST(size_and_offset_come_from_the_code_around_the_sequence)
{
	struct error error;
	struct panel *panel = import(geometries[_i][0], (struct import_options){ 0 }, &error);
	char facts[64];

	ck_assert_msg(panel, "%s", error.text);
	snprintf(facts, sizeof(facts), "%dx%d+%d+%d %d", panel->width, panel->height,
		 panel->offset_x, panel->offset_y, 90 * (int)panel->default_rotation);
	ck_assert_str_eq(facts, geometries[_i][1]);
	panel_destroy(panel);
}

START_TEST(a_sleep_sequence_is_taken_only_if_sleep_out_undoes_it)
{
	static const char *const sources[] = {
		"void init() { cmd(0x11); }\nvoid lcd_exit() { cmd(0x28); cmd(0x10); delay(130); }",
		"void init() { cmd(0x11); }\nvoid lcd_exit() { cmd(0x10); cmd(0x4F); data(1); }",
	};
	struct error error;
	struct panel *panel =
		import(sources[_i], (struct import_options){ .width = 8, .height = 8 }, &error);

	ck_assert_ptr_nonnull(panel);
	ck_assert_ptr_nonnull(strstr(import_notes(), _i ? "names them: lcd_exit"
							: "[sleep] is the sequence lcd_exit"));
	ck_assert_int_eq(
		strstr(spell_sequence(&panel->sequences[SEQUENCE_SLEEP]), "10 +130") != NULL, !_i);
	panel_destroy(panel);
}

START_TEST(a_window_function_completes_the_hx8306a_template)
{
	static const char source[] =
		"void cursor(int x, int y) { reg_write(0x4E, x); reg_write(0x4F, y); }\n"
		"void set_area(int x, int y, int w, int h) { cursor(x, y); reg_write(0x36, x + w - "
		"1);\n"
		"reg_write(0x37, x); reg_write(0x38, y + h - 1); reg_write(0x39, y); "
		"index_write(0x22); }\n"
		"void init() { reg_write(0x01, 0x011B); reg_write(0x07, 0x37); }";
	struct error error;
	struct panel *panel =
		import(source,
		       (struct import_options){ .width = 176, .height = 220, .extends = "hx8306a" },
		       &error);

	ck_assert_msg(panel, "%s", error.text);
	ck_assert_str_eq(spell_sequence(&panel->written_init), "01 01 1B|07 00 37");
	ck_assert_mem_eq(panel->registers.window, ((uint16_t[]){ 0x37, 0x36, 0x39, 0x38 }), 8);
	ck_assert_mem_eq(panel->registers.address, ((uint16_t[]){ 0x4e, 0x4f }), 4);
	ck_assert_int_eq(panel->registers.data, 0x22);
	panel_destroy(panel);
}

void add_tests(TCase *tests)
{
	tcase_add_loop_test(tests, registers_of_a_vendor_page_are_no_dcs_commands, 0, 4);
	tcase_add_loop_test(tests, a_controller_that_is_not_dcs, 0, ARRAY_SIZE(other_dialects));
	tcase_add_loop_test(tests, size_and_offset_come_from_the_code_around_the_sequence, 0,
			    ARRAY_SIZE(geometries));
	tcase_add_loop_test(tests, a_sleep_sequence_is_taken_only_if_sleep_out_undoes_it, 0, 2);
	tcase_add_test(tests, a_window_function_completes_the_hx8306a_template);
}
