/* Source that sends with calls. Every sequence here is invented. */
#include "tests/support/test_main.h"
#include "tests/unit/panels/import_example.h"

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
	{ "class A:\n"
	  "  def __init__(self):\n"
	  "    self._wcmd(b'\\x11')\n"
	  "    self._wcd(b'\\x3a', b'\\x55')\n"
	  "  def _wcd(self, command, data):\n"
	  "    self.spi.write(command)\n"
	  "    self.spi.write(data)\n",
	  "11|3A 55" },
	{ "def init(s):\n"
	  "  s.write(command=0x11)\n"
	  "  s.write(data=b'\\x55', command=0x3A)\n"
	  "  s.write(command=0xB2)\n"
	  "  s.write(data=b'\\x01\\x02')\n"
	  "  s.write(command=0x29)\n",
	  "11|3A 55|B2 01 02|29" },
	{ "bus->writeCommand(0x11); bus->writeC8D8(0x3A, 0x55); bus->writeC8D16(0xB2, 2);",
	  "11|3A 55|B2 00 02" },
	{ "writeCommand(0x11); writeCommand(0xB2); SPI_WRITE32(0x3F); writeCommand(0x29);",
	  "11|B2 00 00 00 3F|29" },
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
	{ "cmd(0x11); for (i = 0; i < 12; i++) delay_ms(10); cmd(0x29);", "11 +120|29" },
	{ "def init(s):\n"
	  "  a = bytearray(2)\n"
	  "  b = a\n"
	  "  a[0] = 12\n"
	  "  s.cmd(0x11)\n"
	  "  s.cmd(0xB2, b)\n",
	  "11", "command B2 is left out" },
	{ "u8 a[2] = { 1, 2 };\n"
	  "void init() { u8 *p = a + 1; p[0] = 5; cmd(0x11); cmd(0xB2); data(a, 2); }",
	  "11", "command B2 is left out" },
	{ "class T:\n"
	  "  def __init__(self):\n"
	  "    self.b = bytearray([5])\n"
	  "  def initr(self):\n"
	  "    self.cmd(0x11)\n"
	  "    self.cmd(0x3A, self.b)\n"
	  "def make():\n"
	  "  t = T()\n"
	  "  t.initr()\n",
	  "11|3A 05" },
	{ "def init(s):\n"
	  "  d = bytearray(2)\n"
	  "  struct.pack_into('>H', d, 0, 258)\n"
	  "  s.cmd(0x11)\n"
	  "  s.cmd(0xB2, d)\n",
	  "11", "command B2 is left out" },
	{ "def init(s):\n"
	  "  d = bytearray(2)\n"
	  "  d.reverse()\n"
	  "  s.cmd(0x11)\n"
	  "  s.cmd(0xB2, d)\n",
	  "11", "command B2 is left out" },
	{ "def init(s):\n"
	  "  d = bytearray(2)\n"
	  "  d[0], d[1] = 1, 2\n"
	  "  s.cmd(0x11)\n"
	  "  s.cmd(0xB2, d)\n",
	  "11", "command B2 is left out" },
	{ "u8 g[] = { 1, 2 };\n"
	  "void init() { cmd(0x11); cmd(0xB2); for (i = 1; i >= 0; i--) data(g[i]); }",
	  "11", "command B2 is left out" },
	{ "u8 g[] = { 1, 2 };\n"
	  "void init() { cmd(0x11); cmd(0xB2); for (i = 0; i < 2; i++) data(g[i] | 0x80); }",
	  "11", "command B2 is left out" },
	{ "u8 g[] = { 1, 2 };\n"
	  "void init() { cmd(0x11); cmd(0xB2); for (i = 0; i < 2; i++) { data(0); data(g[i]); } }",
	  "11", "command B2 is left out" },
	{ "u8 g[2][2] = { {1, 2}, {3, 4} };\n"
	  "void init() { cmd(0x11); cmd(0xB2); for (i = 0; i < 2; i++) data(g[0][i]); }",
	  "11", "command B2 is left out" },
	{ "G = [1, 2]\n"
	  "def init(s):\n"
	  "  s.cmd(0x11)\n"
	  "  s.cmd(0xB2)\n"
	  "  for b in reversed(G):\n"
	  "    s.data(b)\n",
	  "11", "command B2 is left out" },
	{ "u8 g[] = { 1, 2 };\n"
	  "void init() { cmd(0x11); cmd(0xB2); for (i = 0; i < 2; i++) data(g[i] & 0xFF); }",
	  "11|B2 01 02" },
};

START_TEST(a_call_per_byte)
{
	check_example(&calls_per_byte[_i]);
}

START_TEST(a_call_per_command)
{
	check_example(&calls_per_command[_i]);
}

START_TEST(indirect_code_is_read_or_noted)
{
	check_example(&indirect_code[_i]);
}

void add_tests(TCase *tests)
{
	tcase_add_loop_test(tests, a_call_per_byte, 0, ARRAY_SIZE(calls_per_byte));
	tcase_add_loop_test(tests, indirect_code_is_read_or_noted, 0, ARRAY_SIZE(indirect_code));
	tcase_add_loop_test(tests, a_call_per_command, 0, ARRAY_SIZE(calls_per_command));
}
