/* Source that has a table. Every sequence here is invented. */
#include "tests/support/test_main.h"
#include "tests/unit/panels/import_example.h"

static const struct example rows[] = {
	{ "const cmd_t t[] = { {0xfe, (uint8_t []){0x00}, 0, 0}, {0xb6, (uint8_t []){1, 0x23}, 2, "
	  "0}, {0x11, (uint8_t []){0}, 0, 125} };",
	  "FE|B6 01 23|11 +125" },
	{ "cmd_t t[] = { {0xC0, {0x26}, 1}, {0x11, {0}, 0x80}, {0, {0}, 0xff}, {0xC1, {1}, 1} };",
	  "C0 26|11 +100", "bit 7" },
	{ "cmd_t t[] = { {0xC0, {0x26}, 1}, {0x11, {0}, 0x80} };\nvoid init() { while (t[i].n != "
	  "0xff) { lcd_cmd(t[i].c); lcd_data(t[i].d, t[i].n);\n"
	  "if (t[i].n & 0x80) delay(70); i++; } }",
	  "C0 26|11 +70" },
	{ "#define FLAG_DELAY 0xB1\n#define FLAG_END_OF_TABLE 0x11\nstruct t init[] = { {0xB1, 2, "
	  "{0x12, 0x34}}, {0x11, 0, {0x00}}, {FLAG_DELAY, 135, {}},\n"
	  "{FLAG_END_OF_TABLE, 0, {}} };\nstruct t set_window[] = { {0x2A, 4, {0, 0, 0, 9}} };",
	  "B1 12 34|11 +135" },
	{ "struct t init[] = { { .cmd = 0xB1, .len = 1, .data = {7, 8} }, { .cmd = 0x11, .delay_ms "
	  "= 9 } };",
	  "B1 07|11 +9" },
	{ "struct t init[] = { {LCD_CMD, 0x11}, {LCD_DELAY, 120}, {LCD_CMD, 0x3A}, {LCD_DAT, 5} };",
	  "11 +120|3A 05" },
	{ "u8 init[] = { CMD, 0x3A, DATA, 5, CMD, 0x29 };", "3A 05|29" },
	{ "u8 seq[] = { START(), X_C(0x11), X_DLY(120), X_CAA(0xB2, 1, 2), X_END() };",
	  "11 +120|B2 01 02" },
	{ "INIT = (\n (b'\\x11', b'\\x00', 130),\n (b'\\x3a', b'\\x55', 10),\n (b'\\x21', "
	  "b'\\x00', 0),\n)",
	  "11 00 +130|3A 55 +10|21 00" },
	{ "INIT = [\n (b'\\x3a', b'\\x55', 1),\n (b'\\x11', b'', 120),\n]", "3A 55 +1|11 +120" },
	{ "INIT = ((b'\\x3a', b'\\x55', 1),)", "3A 55 +1" },
	{ "def init(self):\n  for c, d in ((0x3A, b'\\x55'), (0x29, None)):\n    self._write(c, "
	  "d)\n",
	  "3A 55|29" },
	{ "INIT = [[0x11], ('delay', 120), [0xB2, 1, 2]]", "11 +120|B2 01 02" },
	{ "struct t init[] = { {0xB1, 3, {7}}, {0x3A, 1, {5}} };", "B1 07 00 00|3A 05",
	  "Zeros fill" },
	{ "struct t init[] = { {0xB1, 1, {7}},\n0x11, {0x29, 0, {}} };",
	  "!in:2: 'a number' stands among the rows" },
	{ "struct m modes[] = { { .clock = 9000, .hdisplay = 480 } }; u8 font[][2] = { {0x3e, "
	  "0x51}, {0x42, 0x7f} };",
	  "!no init sequence of a known format" },
	{ "struct c init[] = { {1, {0x11}}, {2, {0x3A, 0x55}}, {3, {0xB2, 1, 2}}, {1, {0x29}} };",
	  "11|3A 55|B2 01 02|29" },
	{ "struct c init[] = { {1, {0x11}},\n"
	  "{0, {120}}, {2, {0x3A, 0x55}}, {1, {0x29}} };",
	  "!in:2: most rows start with the number of their bytes" },
	{ "struct c init[] = { {0x11, {0, {0}}, 120}, {0x3A, {1, {0x55}}, 0}, {0xB2, {2, {1, 2}}, "
	  "0}, {0x29, {0, {0}}, 0} };",
	  "11 +120|3A 55|B2 01 02|29" },
	{ "std::array<Cmd, 4> init = {{ {0x11, {}}, {0x3A, {0x55}}, {0xB2, {1, 2}}, {0x29, {}} }};",
	  "11|3A 55|B2 01 02|29" },
	{ "import a\n"
	  "INIT = [[(0x11, []), (0x3A, [0x55])], [(0x11, []), (0x3A, [0x66])]]\n",
	  "!in:2: this table holds several tables" },
	{ "import a\n"
	  "INIT = [{'cmd': 0x11, 'delay': 120}, {'data': [0x55], 'cmd': 0x3A}]\n",
	  "11 +120|3A 55" },
	{ "struct c init[] = { { .data = {0x55}, .len = 1, .cmd = 0x3A }, { .delay = 9, .cmd = "
	  "0x11 } };",
	  "3A 55|11 +9" },
	{ "u8 t[][2] = { {0xB7, 0x35}, {0xFE, 120}, {0x3A, 0x55}, {0xFF, 0xFF} };\n"
	  "void init() { cmd(0x11); for (i = 0; t[i][0] != 0xFF; i++) {\n"
	  "if (t[i][0] == 0xFE) delay(t[i][1]); else { cmd(t[i][0]); data(t[i][1]); } } }",
	  "11|B7 35 +120|3A 55" },
	{ "T = [(0x11, None), (0xFF, 120), (0x3A, b'\\x55')]\n"
	  "def init(s):\n"
	  "  for c, d in T:\n"
	  "    if c == 0xFF:\n"
	  "      sleep_ms(d)\n"
	  "    else:\n"
	  "      s.write_cmd(c, d)\n",
	  "11 +120|3A 55" },
	{ "u8 t[][2] = { {0, 0x11}, {2, 120}, {0, 0x3A}, {1, 0x55}, {0, 0x29} };\n"
	  "void init() { for (i = 0; i < 5; i++) { if (t[i][0] == 2) delay(t[i][1]);\n"
	  "else if (t[i][0]) data(t[i][1]); else cmd(t[i][1]); } }",
	  "11 +120|3A 55|29" },
	{ "struct c t[] = { {0xFF, {0xA5}, 1}, {0x11, {0}, 0} };\n"
	  "void init() { for (i = 0; i < 2; i++) { cmd(t[i].c); data(t[i].d, t[i].len);\n"
	  "if (t[i].c == 0x11) delay(time); if (t[i].len == 0xFF) delay(time); } }",
	  "FF A5|11" },
	{ "u8 init[][2] = { {0, 0x11}, {0, 0x3A}, {1, 0x55}, {0, 0x29} };", "11|3A 55|29" },
	{ "u8 init[][2] = { {0x11, 0}, {0x3A, 0}, {0x55, 1}, {0xB2, 0}, {1, 1}, {2, 1}, {3, 1}, "
	  "{0x29, 0} };",
	  "11|3A 55|B2 01 02 03|29" },
	{ "u8 init[][2] = { {0, 0x11}, {2, 120}, {0, 0x3A}, {1, 0x55}, {0, 0x29} };",
	  "!in:1: every command here is a number from 0 to 3" },
};

static const struct example flat_tables[] = {
	{ "u8 t[] = { 0xC0, 1, 0x19, ILI9341_SLPOUT, 0x80, ILI9341_DISPON, 0x80, 0x00 };",
	  "C0 19|11 +150|29 +150" },
	{ "u8 t[] = { 0x11, 0x80, 0x29, 0x80, 0 };\nvoid begin() { u8 *p = t; while ((c = *p++) > "
	  "0) { x = *p++;\n"
	  "sendCommand(c, p, x & 0x7F); if (x & 0x80) delay(120); } }",
	  "11 +120|29 +120" },
	{ "u8 a[] = { 2, ST77XX_SLPOUT, ST_CMD_DELAY, 255, 0x3A, 1+ST_CMD_DELAY, 5, 12 }, b[] = { "
	  "1, 0xC5, 1, 0x0A+0x01 };",
	  "C5 0B|11 +500|3A 05 +12", .sequences = "b,a" },
	{ "u8 a[] = { 1, 0x11, 0 },\nb[] = { 1, 0xC5, 1, 9 };",
	  "!--sequence NAME,NAME: a (line 1), b (line 2)" },
	{ "u8 a[] = { 1, 0x11, 0 };", "!no sequence is named c. Choose from: a (line 1)",
	  .sequences = "c" },
	{ "u8 a[] = { 1, 0x11, 0 }, b[] = { 1, 0xC5, 1, 9 }, c[] = { 1, 0xC6, 1, 9 };\nvoid init() "
	  "{ run(a); run(c); }",
	  "11|C6 09", "Left out, unless --sequence names them: b (line 1)" },
	{ "static constexpr uint8_t V = 0xC5;\nuint8_t list0[] = { 0xFF, 1, 0xA5, V, "
	  "1+CMD_INIT_DELAY, 0x1C, 40, 0xFF, 0xFF };",
	  "FF A5|C5 1C +40" },
	{ "struct A { enum { V = 0xC1 }; const u8 *get() { static u8 list0[] = { V, 1, 7, 0x11, 0, "
	  "0xFF, 0xFF }; } };\n"
	  "struct B { enum { V = 0xC2 }; const u8 *get() { static u8 list0[] = { V, 1, 8, 0x11, 0, "
	  "0xFF, 0xFF }; } };",
	  "C1 07|11", .sequences = "A.list0" },
	{ "u8 ops[] = { BEGIN_WRITE, WRITE_C8_D16, 0xD0, 1, 2, WRITE_COMMAND_8, 0xE0, WRITE_BYTES, "
	  "2, 3, 4,\n"
	  "WRITE_C8_BYTES, 0xE1, 1, 5, WRITE_DATA_16, 6, 7, WRITE_COMMAND_8, 0x11, END_WRITE, "
	  "DELAY, 140 };",
	  "D0 01 02|E0 03 04|E1 05 06 07|11 +140" },
	{ "u8 ops[] = { BEGIN_WRITE, WRITE_C8_BYTES, 0xE1, 1, 5,\n6, END_WRITE };",
	  "!in:2: expected a whole operation" },
	{ "u8 ops[] = { BEGIN_WRITE, WRITE_COMMAND_8, 0x11, DELAY, XY_SLPOUT_DELAY };",
	  "!XY_SLPOUT_DELAY is not defined" },
	{ "u8 regs[] PROGMEM = { 0x11, 0, TFTLCD_DELAY8, 130, 0xC1, 2, 0x12, 0x03, };",
	  "11 +130|C1 12 03" },
	{ "u8 seq[] = { 1, 20, 0x11, 2, 0, 0x3a, 0x55, 0 };\nvoid run(u8 *p) { while (*p) { "
	  "write_cmd(p + 2, *p); sleep_ms(p[1] * 5); } }\n"
	  "int main() { run(seq); }",
	  "11 +100|3A 55" },
	{ "u8 init[] = { 0x11, 0,\n5 0xC0, 1, 9 };", "!in:2: the expression at" },
	{ "u8 init[] = { 1, 0x11, 2, 0x3a, 0x55, 1, 0x29, 0 };", "11|3A 55|29" },
	{ "u8 init[] = { 3, 0x11, 0, 0xC1, 7, 0x12, 0x03 };",
	  "!in:1: no known layout of commands and counts ends exactly at the end of init" },
	{ "A = b'\\x11\\x80\\x05'\nINIT = b'\\x3a\\x01\\x55'\n", "11 +5|3A 55 +10",
	  .sequences = "A,INIT" },
	{ "#define CMD(x) (0x100 | (x))\n"
	  "#define DLY(x) (0x200 | (x))\n"
	  "u16 init[] = { CMD(0x11), DLY(120), CMD(0x3A), 0x55, CMD(0xB2), 1, 2, CMD(0x29) };",
	  "11 +120|3A 55|B2 01 02|29", "0x100 marks a command" },
	{ "enum { IS_DATA = 0x8000, WAIT = 0x4000, END = 0xFFFF };\n"
	  "u16 init[] = { 0x11, WAIT | 300, 0x3A, 0x55 | IS_DATA, 0x29, END };",
	  "11 +300|3A 55|29" },
	{ "u16 init[] = { 0x111, 0x13A, 0x55, 0x1B2, 1, 2, 0x129, 0x121 };",
	  "11|3A 55|B2 01 02|29|21" },
	{ "u16 init[] = { 0x111,\n"
	  "0x278, 0x13A, 0x55, 0x1B2, 1, 2, 0x129 };",
	  "!in:2: the meaning of 0x200 in this word is not known" },
	{ "u16 init[] = { 0x3A55, 0x3648, 0xC023 };", "!the words of init are wider than a byte" },
	{ "u8 t[] = { 0xB7, 2, 0xBB, 0x19 };\n"
	  "void init() { cmd(0x11); for (i = 0; i < 4; i += 2) { cmd(t[i]); data(t[i + 1]); } }",
	  "11|B7 02|BB 19" },
	{ "u8 t[] = { 0x11, 0, 0xFE, 1, 0x3A, 1, 0x55 };\n"
	  "void init() { u8 *p = t; while (p < e) { c = *p++; n = *p++;\n"
	  "if (c == 0xFE) { delay(n); continue; } cmd(c); while (n--) data(*p++); } }",
	  "11 +1|3A 55" },
};

START_TEST(a_row_per_command)
{
	check_example(&rows[_i]);
}

START_TEST(a_flat_table)
{
	check_example(&flat_tables[_i]);
}

void add_tests(TCase *tests)
{
	tcase_add_loop_test(tests, a_row_per_command, 0, ARRAY_SIZE(rows));
	tcase_add_loop_test(tests, a_flat_table, 0, ARRAY_SIZE(flat_tables));
}
