/* C and Python source. Every sequence here is invented. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "panels/import.h"
#include "tests/support/test_main.h"
#include "tests/unit/panels/spell.h"

struct example {
	const char *source;
	/* The init sequence; or after a !, part of the refusal. */
	const char *result;
	/* Part of a note, if there must be one. */
	const char *note;
	const char *sequences, *define, *header, *extends;
};

static const struct example calls_per_byte[] = {
	{ "void lcd_window(int x) { WriteComm(0x2a); WriteData(x); }\n"
	  "void lcd_init(void) { RST(0); Delay(50); WriteComm(0x11); Delay(120);\n"
	  "WriteComm(0XB2); WriteData(0x0C); /* WriteData(1); */ WriteData(32); }",
	  "11 +120|B2 0C 20" },
	/* Pasted from an e-mail. */
	{ "Hi, here's the code (v2):\n> W_C(11h)\n> Delayms(120)\n> W_C(B2h)\n> W_D(0x0C)\nThanks "
	  ":)",
	  "11 +120|B2 0C" },
	{ "SPI_WriteCmd\xef\xbc\x88"
	  "0x36\xef\xbc\x89\xef\xbc\x9b SPI_WriteDat(0x08);",
	  "36 08" },
	{ "zap(0x11); nap(120); zap(0xB2); zip(0x11); zip(0x29); zap(0x29);", "11 +120|B2 11 29|29",
	  "zip() is taken to send parameters" },
	{ "zap(0xB2); zip(0x11); zip(0x29); zip(0x36); zap(0xC0); zip(1); zap(0x29);",
	  "B2 11 29 36|C0 01|29" },
	{ "void zap(u8 v) { DC = 0; shift(v); }\nvoid zip(u8 v) { DC = 1; shift(v); }\nvoid "
	  "nap(int n) { HAL_Delay(n); }\n"
	  "void go(void) { zap(0x3A); zip(0x55); nap(15); zap(0x29); }",
	  "3A 55 +15|29" },
	{ "kick(0xC0); feed(1); kick(0xC1); feed(2); snooze(120);", "C0 01|C1 02 +120",
	  "snooze() is taken to wait" },
	{ "tx_a(0x11); tx_a(0x36); tx_b(0xC0);", "11|36 C0" },
	{ "void init() { cmd(0x11); update_gamma(); set_window(); clear(); }\nvoid update_gamma() "
	  "{ cmd(0xE0); data(8); }\n"
	  "void set_window() { cmd(0x36); data(0); cmd(0x2C); }\nvoid clear() { cmd(0xB2); while "
	  "(n--) data(0); }",
	  "11|E0 08" },
	{ "lcd_cmd(0x3A); spi_write(0x55); lcd_cmd(0x29);", "3A 55|29" },
	{ "wr(0, 0x3A); wr(1, 0x55); wr(0, 0x29);", "3A 55|29" },
	{ "out(0x3A, LCD_CMD); out(0x55, LCD_DATA); out(0x29, LCD_CMD);", "3A 55|29" },
	{ "lcd_cmd_write(sel, 0x3A); lcd_para_write(sel, 5); lcd_delay_ms(7);", "3A 05 +7" },
	{ "lcd_cmd_write(0, 0x11); lcd_cmd_write(0, 0x3A); lcd_para_write(0, 5); lcd_cmd_write(0, "
	  "0x29);",
	  "11|3A 05|29" },
	{ "void init(void) { SPI_Cmd(SPI1, ENABLE); GPIO_SetBits(GPIOA, 4); cmd(0x11); "
	  "set_vcom(3); }",
	  "11", "calls of set_vcom() are left out" },
	{ "cmd(0x11); usleep(1500); cmd(0x13); delay_10ms(2); cmd(0x20); "
	  "vTaskDelay(pdMS_TO_TICKS(30));\n"
	  "cmd(0x29); vTaskDelay(40 / portTICK_PERIOD_MS);",
	  "11 +2|13 +20|20 +30|29 +40" },
	{ "cmd(0xB2); data(1); delay(5); data(2); cmd(0x29);", "B2 01 02 +5|29" },
	{ "cmd(0x11); Delay(0xFFFFF);", "11 +200", "too long" },
	/* The width of a data function. */
	{ "void WR_DATA8(u8 d); void WR_DATA(u16 d);\nvoid init() { WR_REG(0x3A); WR_DATA8(5); "
	  "WR_REG(0x44); WR_DATA(16); }",
	  "3A 05|44 00 10" },
	{ "void WR_DATA(u8 d) { bus(d); }\nvoid init() { WR_REG(0xB2); WR_DATA(16); WR_REG(0x29); "
	  "}",
	  "B2 10|29" },
	{ "void WR_DATA(u16 d) { bus(d >> 8); bus(d); }\nvoid init() { WR_REG(0x11); WR_REG(0xB2); "
	  "WR_DATA(0x0102); WR_DATA(3); }",
	  "11|B2 01 02 00 03" },
	{ "void WR_DATA(u16 d) { bus(d); }\nvoid init() { WR_REG(0x11); WR_REG(0xB2); "
	  "WR_DATA(0x0102); WR_REG(0x29); }",
	  "11|B2 01 02|29" },
	{ "void WR_DATA(u16 d) { RAM = d; }\nvoid init() { WR_REG(0x3A); WR_DATA(0x55); }",
	  "3A 55" },
	{ "void WR_DATA(u16 d) { bus(d >> 8); bus(d); }\nvoid init() { WR_REG(0x3A); "
	  "WR_DATA(0x55); }",
	  "3A 55", "interface = 16-bit" },
	{ "void init() { uint8_t d[4]; d[0] = 1; d[1] = 2; cmd(0xB2); data(d, 2); uint8_t v = 5; "
	  "cmd(0x3A); data(&v, 1); }",
	  "B2 01 02|3A 05" },
	{ "u8 curve[] = { 1, 2, 3 };\nvoid init() { cmd(0x11); cmd(0xE0); for (i = 0; i < 3; i++) "
	  "data(curve[i]); }",
	  "11|E0 01 02 03", "all 3 values" },
	{ "void init() { cmd(0x11); cmd(0x2D); for (i = 0; i < 32; i++) data(2 * i); }", "11",
	  "command 2D is left out" },
	{ "void init() { cmd(0x29); cmd(0x2C); for (i = 0; i < 99; i++) data(0); }", "29" },
	{ "import time\nCOLMOD = const(0x3A)\nclass A:\n  def init(self):\n\tself.rst(1); "
	  "time.sleep(1)\n"
	  "\tself.command(COLMOD)\n\tself.data(5)  # "
	  "self.data(6)\n\ttime.sleep(0.13)\n\tself.command(0x29)\n"
	  "  def show(self):\n\tself.command(0x2C)\n",
	  "3A 05 +130|29" },
	{ "cmd(0x11); cmd(0xB2); data(0x1FF); data(1);",
	  "!in:1: the value 0x1FF does not fit a byte" },
	{ "cmd(0x11);\ncmd(0xB2); data(08);", "!in:2: '08' is not a valid number" },
	{ "cmd(0x11);\ncmd(0xB2); data(0x0C", "!in:2: this ( is never closed" },
	{ "void init() {\ncmd(0x11); cmd(0x29);", "!in:1: this { is never closed" },
};

static const struct example calls_per_command[] = {
	{ "#define PWR 0xc0\nvoid a_enable(struct mipi_dbi *dbi) {\nmipi_dbi_command(dbi, PWR, "
	  "0x17,\n2);\n"
	  "mipi_dbi_command(dbi, MIPI_DCS_SET_PIXEL_FORMAT, MIPI_DCS_PIXEL_FMT_16BIT); "
	  "usleep_range(7000, 8000);\n"
	  "mipi_dbi_command(dbi, MIPI_DCS_SET_ADDRESS_MODE, mode); }",
	  "C0 17 02|3A 05 +7",
	  "Line 6: command 36 is left out, because its value is unknown: mode" },
	{ "int on(struct a *a) { struct ctx c = { .dsi = a->dsi }; "
	  "mipi_dsi_dcs_write_seq_multi(&c, 0xB0, 4);\n"
	  "mipi_dsi_dcs_exit_sleep_mode_multi(&c); mipi_dsi_msleep(&c, 120);\n"
	  "ret = mipi_dsi_dcs_set_tear_on(a->dsi, MIPI_DSI_DCS_TEAR_MODE_VBLANK); if (ret < 0) "
	  "return ret; }",
	  "B0 04|11 +120|35 00" },
	{ "#define page(c, n) dcs_write(c, 0xFF, (n))\nvoid reload_cmds(struct c *c) { "
	  "dcs_write(c, 0xFB, 1); }\n"
	  "void init(struct c *c) { page(c, 2); reload_cmds(c); dcs_write(c, 0x11); }",
	  "FF 02|FB 01|11" },
	{ "SPI_TRANSFER(0x11); usleep(120 * 1000); SPI_TRANSFER(0x3A, 0x55);", "11 +120|3A 55" },
	{ "send_cmd(0x11, 0); send_cmd(0xB2, 2, 7, 8); send_cmd(0x3A, 1, 5);", "11|B2 07 08|3A 05",
	  "taken for a count" },
	{ "CHECK(io_tx_param(io, 0x11, NULL, 0), TAG); io_tx_param(io, 0xB2, (uint8_t[]){ 1, 2, 3 "
	  "}, 2);",
	  "11|B2 01 02" },
	{ "write_cmd(0xB2, \"\\x01\\x02\", 2); write_cmd(0x29, NULL, 0);", "B2 01 02|29" },
	{ "def init(self):\n  self._write(0x11, None)\n  sleep_ms(5)\n  self._write(0x3A, "
	  "b'\\x55')\n"
	  "  self._write(0x44, struct.pack('>H', 258))\n  self._write(0xB2, bytes([1] * 2) + "
	  "b'\\x03')",
	  "11 +5|3A 55|44 01 02|B2 01 01 03" },
	{ "def init(self):\n  self.write_cmd(0x11, delay_ms=120)\n  self.write_cmd(0xB2, *(1, 2))",
	  "11 +120|B2 01 02" },
	{ "class Base:\n  def __init__(self): pass\nclass Other:\n  def __init__(self): "
	  "self.cmd(0xE2); self.cmd(0x2F)\n"
	  "class A(Base2):\n  def __init__(self):\n    super().__init__()\n    self.cmd(0x11)\n",
	  "11", .sequences = "A.__init__" },
};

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
};

static const struct example constants[] = {
	{ "#define A (1 << 4) + 2\nenum { B = A * 2, C };\nconst int D = ~0 & 0x0F;\ncmd(0x11); "
	  "cmd(0xB2); data(B); data(C); data(D ? 010 : 9); data((u8)0x1FE); data('A');",
	  "11|B2 14 15 08 FE 41" },
	{ "#define HI(x) ((x) >> 8)\nint lo(int x) { return x % 256; }\nvoid init() { cmd(0x11); "
	  "cmd(0x44); data(HI(300)); data(lo(300)); }",
	  "11|44 01 2C" },
	{ "#ifndef OTHER\ncmd(0x11);\n#else\ncmd(0x10);\n#endif", "11",
	  "Line 1: OTHER is not defined" },
	{ "#ifndef OTHER\ncmd(0x11);\n#else\ncmd(0x29);\n#endif", "29", .define = "OTHER" },
	{ "#ifdef RGB\n#define ORDER 0\n#else\n#define ORDER 8\n#endif\nvoid init() { cmd(0x36); "
	  "data(ORDER); }",
	  "36 08", "Line 1: RGB is not defined" },
	{ "#define M 1\n#if M == 2\ncmd(0x20);\n#elif defined(M) && "
	  "M\ncmd(0x21);\n#else\ncmd(0x13);\n#endif",
	  "20", .define = "M=2" },
	{ "#if 0\ncmd(0x10);\n#if 1\ncmd(0x28);\n#endif\n#else\ncmd(0x11);\n#endif", "11" },
	{ "#ifdef USE_LCD\nvoid init() { cmd(0x11); }\n#endif", "11",
	  "USE_LCD is taken to be defined" },
	{ "#if T == 1\ncmd(0x11);\n#elif T == 2\ncmd(0x29);\n#endif",
	  "!in:1: no init sequence is here unless this #if holds one, and T is not defined" },
	{ "cmd(0x11);\n#ifdef A\ncmd(0x29);", "!in:2: this #ifdef has no #endif" },
	{ "cmd(0x11);\ncmd(XY_VCOM); data(1);", "!in:2: XY_VCOM is not defined; add --header" },
	{ "cmd(0x36);\ndata(TFT_MAD_COLOR_ORDER);", "!in:2: TFT_MAD_COLOR_ORDER is not defined" },
	{ "cmd(0x11); cmd(XY_VCOM); data(1);", "11|BB 01",
	  .header = "#ifndef H\n#define H\n#define XY_VCOM 0xBB\n#endif\n" },
	{ "#define V 0xBB\ncmd(0x11); cmd(0xB7); data(LEVEL);", "11|B7 BB", .define = "LEVEL=V" },
	{ "cmd(0x36);\nif (TURN == 0) data(0); else data(0xC0);", "!in:2: TURN is not defined" },
	{ "cmd(0x36); if (TURN == 0) data(0); else if (TURN == 1) data(0xC0); else data(8);",
	  "36 C0", .define = "TURN=1" },
	{ "void turn(int r) { switch (r) { case 0: cmd(0x36); data(8); break; case 1: cmd(0x36); "
	  "data(0xC8); break; } }\n"
	  "void init() { cmd(0x11); turn(1); }",
	  "11|36 C8" },
	{ "void init() { cmd(0x11); if (inverted) cmd(0x21); else cmd(0x20); }", "11",
	  "inverted is not a constant" },
	{ "void init() {\nif (dev.id == 0x9341) { cmd(0xC0); data(1); } else { cmd(0xC1); data(2); "
	  "} }",
	  "!in:2: the commands depend on a condition: id" },
	{ "void init() { dev.id = read_id(); cmd(0x11); if (dev.id == 0x9341) { cmd(0xC0); "
	  "data(1); } else cmd(0xC1); }",
	  "11|C0 01", .define = "dev.id=0x9341" },
	{ "void init() { if (open_bus() == 0) { cmd(0x11); cmd(0xC0); data(1); } }", "11|C0 01",
	  "is taken, although" },
	{ "def init(self, bgr=True, size=(1, 2)):\n  if size not in [(1, 2)]: return\n  "
	  "self.cmd(0x36)\n  self.data(8 if bgr and not None else 0)\n",
	  "36 08", "default values" },
	{ "def init(self, bgr=True):\n  self.cmd(0x36)\n  self.data({True: 8, False: 0}[bgr])\n",
	  "36 00", .define = "bgr=False" },
	/* In GBK and Shift-JIS, a character may end in a backslash. */
	{ "cmd(0x11); // \x95\x5c\ncmd(0x29); /* \xb3\xf5 */", "11|29" },
	{ "cmd(0x11); // joined \\\ncmd(0x10);\ncmd(0x29);", "11|29" },
	{ "#define A B\n#define B A\ncmd(A);", "!A is not defined" },
	{ "void init() { cmd(0x11); init(); }", "11" },
	{ "void init() { cmd(0x11); if (1) goto on; cmd(0x10); on: cmd(0x29); }", "11|29" },
};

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
};

static const struct example bus_signals[] = {
	{ "CD_COMMAND; write8(0xB2); CD_DATA; write8(0x11); DC_C; write8(0x29);", "B2 11|29" },
	{ "command_mode(); spi(0xB2); data_mode(); spi(0x11); command_mode(); spi(0x29);",
	  "B2 11|29" },
	{ "u8 c = 0x3A, d = 5;\nDC(0); SPI_Transmit(&spi, &c, 1, 100); DC(1); SPI_Transmit(&spi, "
	  "&d, 1, 100);",
	  "3A 05" },
	{ "pin(8, 0); spi(0x11); spi(0xB2); pin(8, 1); spi(0x0C); pin(8, 0); spi(0x29);",
	  "!no command has a parameter" },
	/* A pin without a telling name. */
	{ "digitalWrite(9, LOW); SPI.transfer(0x11); SPI.transfer(0xB7);\n"
	  "digitalWrite(9, HIGH); SPI.transfer(0x35);",
	  "!the pin that line 2 sets" },
	{ "digitalWrite(9, LOW); SPI.transfer(0x36); digitalWrite(9, HIGH); SPI.transfer(0x48);",
	  "!the pin that line 1 sets" },
	{ "GPIO_ResetBits(GPIOA, 4); put(0xB7); GPIO_SetBits(GPIOA, 4); put(0x35);",
	  "!the pin that" },
	{ "PORTB &= ~2; put(0x21); PORTB |= 2; put(0x35);", "!the pin that" },
	{ "P1_0 = 0; spi_data(0xB7); P1_0 = 1; spi_data(0x35);", "!the pin that" },
	{ "def init():\n  GPIO.output(25, 0)\n  spi.xfer([0xB7])\n"
	  "  GPIO.output(25, 1)\n  spi.xfer([0x35])\n",
	  "!the pin that" },
	{ "put(0x11); put(0xB7); digitalWrite(9, HIGH); put(0x35);", "!the pin that" },
	/* A chip select has the same level for every byte. */
	{ "pin(7, 0); pin(7, 1); pin(8, 0); put(0x11); pin(8, 1); pin(8, 0); put(0x29); pin(8, 1);",
	  "11|29" },
	/* I2C. */
	{ "Wire.beginTransmission(0x3C); Wire.write(0x00); Wire.write(0xAE); "
	  "Wire.endTransmission();\n"
	  "Wire.beginTransmission(0x3C); Wire.write(0x80); Wire.write(0xD3); Wire.write(0x80);\n"
	  "Wire.write(0); Wire.write(0x40); Wire.write(0xFF); Wire.endTransmission();",
	  "AE|D3 00", "pixel data", .extends = "ssd1306" },
	{ "IIC_Start(); IIC_Send(0x78); IIC_Send(0); IIC_Send(0xAE); IIC_Send(0xA1); IIC_Stop();",
	  "AE|A1", "control byte", .extends = "ssd1306" },
	{ "u8 t[] = { 0, 0xAE, 0xA1, 0xFF };\n"
	  "void init() { Wire.beginTransmission(a); Wire.write(t, 3); Wire.endTransmission(); }",
	  "AE|A1", .extends = "ssd1306" },
	{ "cmd(0xB2); Wire.beginTransmission(0x34); Wire.write(0); Wire.write(0x4D);\n"
	  "Wire.endTransmission(); cmd(0x11);",
	  "B2|11", "another chip" },
	{ "Wire.beginTransmission(0x3C); Wire.write(0xAE); Wire.write(0xA1);",
	  "!no I2C control byte" },
	{ "i2c_write(0x00); i2c_write(0xAE); i2c_write(0x00); i2c_write(0xAF);",
	  "!I2C address or control" },
	{ "i2c_write_reg(fd, 0x00, 0xAE); i2c_write_reg(fd, 0x00, 0xAF);",
	  "!I2C address or control" },
	{ "void init() { LCD_DC_LOW(); spi_send(0x11); delay(120); spi_send(0xB2);\n"
	  "LCD_DC_HIGH(); spi_send(12); spi_send(13); LCD_DC_LOW(); spi_send(0x29); }",
	  "11 +120|B2 0C 0D|29", "D/C pin" },
	{ "#define TFT_DC 9\n"
	  "void setup() { pinMode(TFT_DC, OUTPUT); digitalWrite(TFT_DC, LOW);\n"
	  "SPI.transfer(0x3A); digitalWrite(TFT_DC, HIGH); SPI.transfer(0x55); }",
	  "3A 55" },
	{ "def init(s):\n"
	  "  s.dc.off()\n"
	  "  s.spi.write(b'\\x11\\xb2')\n"
	  "  s.dc.value(1)\n"
	  "  s.spi.write(b'\\x0c\\x0d')\n"
	  "  s.dc.value = False\n"
	  "  s.spi.write([0x29])\n",
	  "11|B2 0C 0D|29" },
	{ "RS = 0; wr8(0x11); wr8(0xC0); RS = 1; wr8(0x21); RS = 0; wr8(0x29);", "11|C0 21|29" },
	{ "DC(0); put(0x11); put(0x3A); DC(1); put(0x55); DC(0); put(0x29);", "11|3A 55|29" },
	{ "PORTB &= ~(1 << A0); put(0xC0); PORTB |= 1 << A0; put(0x21);", "C0 21" },
	{ "GPIO_ResetBits(GPIOA, DC_PIN); spi_write_data(0xC0);\n"
	  "GPIO_SetBits(GPIOA, DC_PIN); spi_write_data(0x21);",
	  "C0 21" },
	{ "#define LCD_RS_CLR P1 &= 0xFE\n"
	  "#define LCD_RS_SET P1 |= 1\n"
	  "LCD_RS_CLR; put(0xC0); LCD_RS_SET; put(0x21);",
	  "C0 21" },
	{ "DC = 0; put(0x11); put(0xC0);\n"
	  "DC = !DC_WAS; put(0x21); put(0x29);",
	  "!in:2: the level of the D/C pin is not known" },
	{ "gpio_set(DC, 0); put(0x11); put(0xC0); gpio_set(DC, level); put(0x21);",
	  "!the level of the D/C pin is not known" },
	{ "void init() { *tft_cmd = 0x11; delay(120); *tft_cmd = 0x3A; *tft_dat = 0x55; }",
	  "11 +120|3A 55" },
	{ "void init() { LCD->LCD_REG = 0x11; WR_REG(0xB2); WR_DATA(1); LCD->LCD_RAM = 2; }",
	  "11|B2 01 02" },
	{ "#define LCD_CMD (*(vu16 *)0x60000000)\n"
	  "#define LCD_DATA (*(vu16 *)0x60020000)\n"
	  "void init() { TIMER_REG = 4; LCD_CMD = 0x3A; LCD_DATA = 5; }",
	  "3A 05" },
	{ "spi9(0x011); mdelay(120); spi9(0x0B2); spi9(0x10C); spi9(0x029);", "11 +120|B2 0C|29",
	  "3-wire" },
	{ "u16 init[] = { 0x011, 0x03A, 0x155, 0x0B2, 0x10C, 0x10D, 0x029, 0x021 };",
	  "11|3A 55|B2 0C 0D|29|21" },
	{ "void power() { u16 t[] = { 0x70C0, 0x7201, 0x7211, 0x70C5, 0x726F }; write_all(s, t, "
	  "5); }\n"
	  "void enable() { power(); write_dcs(s, 0x11); write_dcs(s, 0x29); }",
	  "C0 01 11|C5 6F|11|29", "start-byte" },
	{ "u8 init[] = { UCG_CFG_CD(0, 1), UCG_RST(1), UCG_DLY_MS(5), UCG_CS(0), UCG_C10(0x011),\n"
	  "UCG_DLY_MS(10), UCG_C11(0x03a, 0x066), UCG_C10(0xe0), UCG_A2(1, 2), UCG_CS(1), "
	  "UCG_END() };",
	  "11 +10|3A 66|E0 01 02" },
};

static const struct example indirect_code[] = {
	{ "void WR_DATA(u8 d); void WriteReg(u8 r, u16 v) { WR_REG(r); WR_DATA(v); }\n"
	  "void init() { WR_REG(0xB2); WR_DATA(1); WriteReg(0xB7, 7); WriteReg(0x36, 8); }",
	  "B2 01|B7 07|36 08" },
	{ "void WR_DATA(u8 d); void WriteReg(u8 r, u16 v);\n"
	  "void init() { WR_REG(0xB2); WR_DATA(1); WriteReg(0x36, 8); }",
	  "B2 01|36 08" },
	{ "GEN_WR(0xB9, 1, 2); DCS_Short_Write_NP(0x11); Generic_Long_Write_2P(0xB2, 1, 2);",
	  "B9 01 02|11|B2 01 02" },
	{ "long_write(0xB9, 1, 2); cmd(0x11);", "11", "long_write() are left out" },
	{ "#define CMD2_MASK MASK(7, 4)\nvoid init() { cmd(0x11); cmd(0xB2, FIELD(CMD2_MASK, 1)); "
	  "}",
	  "11", "command B2 is left out" },
	{ "void power() { u16 t[] = { 0x51C0, 0x6201, 0x7311 }; write_all(s, t, 3); }\n"
	  "void enable() { power(); write_dcs(s, 0x11); write_dcs(s, 0x29); }",
	  "11|29", "the table t is left out" },
	{ "u32 t[] = { 0x5100C0, 0x6201, 0x7311 };\n"
	  "void init() { for (i = 0; i < 3; i++) put(t[i]); cmd(0x11); }",
	  "11", "the table t is left out" },
	{ "int write_all(u16 *t, int n) { for (i = 0; i < n; i++) sync(t[i]); return 0; }\n"
	  "int enable() { u16 t[] = { 0x70C0, 0x7201, 0x7211 }; write_all(t, 3); write_dcs(0x11); "
	  "}",
	  "C0 01 11|11" },
	{ "struct desc d = { .gamma = { REG(1, 2), REG(3, 4), REG(5, 6), REG(7, 8), REG(9, 1) } "
	  "};\n"
	  "void prepare() { cmd(0x11); }",
	  "11" },
	{ "void init() { cmd(0x11); lcd_power_setup(); cmd(0x29); }", "11|29",
	  "lcd_power_setup() is left out" },
	{ "void init() { cmd(0x11); lcd_init_regs(2); cmd(0x29); }", "11|29", "lcd_init_regs()" },
	{ "cmd(0x11); Delay120ms(); cmd(0x13); delay_5ms(2); cmd(0x29); Delay();",
	  "11 +120|13 +10|29", "Delay() is left out" },
	{ "cmd(0x11); wait(0.12); cmd(0x29); k_sleep(K_SECONDS(1));", "11 +120|29 +1000" },
	{ "cmd(0x11); vTaskDelay(12); cmd(0x29);", "11 +120|29", "ticks" },
	{ "u8 g[] = { 1, 2, 3, 4, 5 };\n"
	  "void init() { cmd(0xE0); for (int i = 0; i < 2; i++) data(g[i]);\n"
	  "cmd(0xE1); for (i = 2; i <= 4; ++i) data(g[i]); }",
	  "E0 01 02|E1 03 04 05" },
	{ "G = [1, 2, 3]\n"
	  "def init(s):\n"
	  "  s.cmd(0xE0)\n"
	  "  for i in range(1, 3):\n"
	  "    s.data(G[i])\n",
	  "E0 02 03" },
	{ "u8 g[] = { 1, 2, 3, 4 };\n"
	  "void init() { cmd(0x11); cmd(0xE1); for (i = 0; i < 2; i++) data(g[i + 2]); }",
	  "11", "command E1 is left out" },
	{ "void init() { u8 d[3] = { 1, 2, 3 }; memset(d, 0, 2); cmd(0xB2); data(d, 3);\n"
	  "memcpy(d, (u8[]){ 7, 8 }, 2); cmd(0xB3); data(d, 3); }",
	  "B2 00 00 03|B3 07 08 03" },
	{ "void init() { u8 v = 5; cmd(0x11); get_mode(s, &v); cmd(0xB2); data(v); }", "11",
	  "command B2 is left out" },
	{ "cmd(0xB2); data(B00001100); data(highByte(319)); data(lowByte(319));", "B2 0C 01 3F" },
	{ "cmd(0x11); cmd(0x3A); cmd(0x55);", "!command 3A has no parameter" },
};

static char notes[4096];

static void keep_note(void *data, const char *text)
{
	snprintf(notes + strlen(notes), sizeof(notes) - strlen(notes), "%s\n", text);
}

static struct panel *import(const char *source, struct import_options options, struct error *error)
{
	struct panel *panel = NULL;
	char *text;

	notes[0] = '\0';
	options.note = keep_note;
	if (panel_import("in", source, strlen(source), &options, &text, error) == 0)
		ck_assert_msg(panel_parse("out", text, &panel, error) == 0, "%s", error->text);
	free(text);
	return panel;
}

static void check_example(const struct example *example)
{
	struct import_header header = { "in.h", example->header };
	struct import_options options = { .width = 64,
					  .height = 64,
					  .extends = example->extends,
					  .sequences = example->sequences,
					  .headers = &header,
					  .n_headers = example->header != NULL,
					  .defines = &example->define,
					  .n_defines = example->define != NULL };
	struct error error = { "" };
	struct panel *panel = import(example->source, options, &error);

	if (example->result[0] == '!') {
		ck_assert_msg(!panel, "imported as %s", spell_sequence(&panel->written_init));
		ck_assert_msg(strstr(error.text, example->result + 1), "%s", error.text);
		return;
	}
	ck_assert_msg(panel, "%s", error.text);
	ck_assert_str_eq(spell_sequence(&panel->written_init), example->result);
	ck_assert_msg(!example->note || strstr(notes, example->note), "%s", notes);
	panel_destroy(panel);
}

START_TEST(a_call_per_byte)
{
	check_example(&calls_per_byte[_i]);
}

START_TEST(the_dc_pin_and_other_bus_signals)
{
	check_example(&bus_signals[_i]);
}

START_TEST(indirect_code_is_read_or_noted)
{
	check_example(&indirect_code[_i]);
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

START_TEST(a_call_per_command)
{
	check_example(&calls_per_command[_i]);
}

START_TEST(a_row_per_command)
{
	check_example(&rows[_i]);
}

START_TEST(a_flat_table)
{
	check_example(&flat_tables[_i]);
}

START_TEST(constants_and_conditions)
{
	check_example(&constants[_i]);
}

START_TEST(a_controller_that_is_not_dcs)
{
	check_example(&other_dialects[_i]);
}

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
	{ "/* SH1106 */ cmd(0xAE); cmd(0xAF);", "128x64+2+0 0" },
};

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
	ck_assert_ptr_nonnull(
		strstr(notes, _i ? "names them: lcd_exit" : "[sleep] is the sequence lcd_exit"));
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
	tcase_add_loop_test(tests, a_call_per_byte, 0, ARRAY_SIZE(calls_per_byte));
	tcase_add_loop_test(tests, the_dc_pin_and_other_bus_signals, 0, ARRAY_SIZE(bus_signals));
	tcase_add_loop_test(tests, indirect_code_is_read_or_noted, 0, ARRAY_SIZE(indirect_code));
	tcase_add_loop_test(tests, registers_of_a_vendor_page_are_no_dcs_commands, 0, 4);
	tcase_add_loop_test(tests, a_call_per_command, 0, ARRAY_SIZE(calls_per_command));
	tcase_add_loop_test(tests, a_row_per_command, 0, ARRAY_SIZE(rows));
	tcase_add_loop_test(tests, a_flat_table, 0, ARRAY_SIZE(flat_tables));
	tcase_add_loop_test(tests, constants_and_conditions, 0, ARRAY_SIZE(constants));
	tcase_add_loop_test(tests, a_controller_that_is_not_dcs, 0, ARRAY_SIZE(other_dialects));
	tcase_add_loop_test(tests, size_and_offset_come_from_the_code_around_the_sequence, 0,
			    ARRAY_SIZE(geometries));
	tcase_add_loop_test(tests, a_sleep_sequence_is_taken_only_if_sleep_out_undoes_it, 0, 2);
	tcase_add_test(tests, a_window_function_completes_the_hx8306a_template);
}
