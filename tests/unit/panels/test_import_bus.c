/* Source that drives the bus itself. Every sequence here is invented. */
#include "tests/support/test_main.h"
#include "tests/unit/panels/import_example.h"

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
	{ "import machine\n"
	  "i2c.writeto(addr, bytes([0x00, 0xAE]))\n"
	  "i2c.writeto(addr, b'\\x80\\x8d\\x80\\x14')\n"
	  "i2c.writeto(addr, b'\\x40\\xff')\n"
	  "i2c.writevto(addr, (b'\\x00', b'\\xaf'))\n",
	  "AE|8D 14|AF", "control bytes are left out" },
	{ "import smbus\n"
	  "for c in (0xAE, 0x8D, 0x14, 0xAF):\n"
	  "  i2c.writeto(0x3C, bytes([0, c]))\n",
	  "AE|8D 14|AF" },
	{ "import smbus\n"
	  "init = [0xAE, 0x8D, 0x14, 0xAF]\n"
	  "for c in init:\n"
	  "  bus.write_byte_data(0x3C, 0, c)\n"
	  "for i in range(64):\n"
	  "  bus.write_i2c_block_data(0x3C, 0x40, [0] * 16)\n",
	  "AE|8D 14|AF" },
	{ "def init():\n"
	  "  bus.write_byte_data(0x68, 0, 0xA7)\n"
	  "  bus.write_i2c_block_data(ADDRESS, 0, [0xAE, 0x8D, 0x14, 0xAF])\n",
	  "AE|8D 14|AF", "another chip" },
	{ "def init():\n"
	  "  i2c.writeto_mem(60, 0, 0xAE, addrsize=8)\n"
	  "  i2c.writeto_mem(60, 0, b'\\x8d\\x14\\xaf')\n",
	  "AE|8D 14|AF" },
	{ "def w(mode, byte):\n"
	  "  bus.write_byte_data(60, mode, byte)\n"
	  "def init():\n"
	  "  w(0, 0xAE); w(0, 0x8D); w(0, 0x14); w(0x40, 7); w(0, 0xAF)\n",
	  "AE|8D 14|AF" },
	{ "def init():\n"
	  "  i2c.writeto(60, b'\\x00\\xae\\x8d\\x14\\xaf')\n"
	  "  i2c.writeto(60, b'\\x00\\xa7', end=1)\n",
	  "AE|8D 14|AF", "writeto() is left out" },
	{ "def init():\n"
	  "  i2c.writeto(60, bytes([0xAE, 0xAF]))\n",
	  "!in:2: this is no I2C control byte" },
	{ "def init():\n"
	  "  bus.write_byte_data(60, 0, 0xAE)\n"
	  "  bus.write_byte_data(60, 0, PUMP)\n",
	  "!in:3: PUMP is not defined" },
	{ "void send_cmds(u8 *p, int n) { i2c_write_blocking(i2c0, 0x3C, p, n, false); }\n"
	  "void init() { u8 t[] = { 0, 0xAE, 0x8D, 0x14, 0xAF, 0xA7 }; send_cmds(t, 5); }",
	  "AE|8D 14|AF" },
	{ "u8 t[] = { 0xAE, 0x8D, 0x14, 0xAF };\n"
	  "void init() { HAL_I2C_Mem_Write(&bus, 0x78, 0, 1, t, sizeof(t), 100); }",
	  "AE|8D 14|AF" },
	{ "cmd(0x11 << 8); cmd(0x3A << 8); data(0x55 << 8); cmd(0x29 << 8);", "11|3A 55|29",
	  "high byte" },
	{ "cmd(0x1100); cmd(0x3A00); data(0x55); cmd(0x2900);", "!0x1100 does not fit a byte" },
	{ "cmd(0x11); cmd(0x3A, 0, 0x66); cmd(0xC0, 0, 9, 0, 0);", "11|3A 66|C0 09 00",
	  "interface = 16-bit" },
	{ "cmd(0x11); cmd(0x3A, 0, 0x66); cmd(0xC0, 9);", "11|3A 00 66|C0 09",
	  "3A has 2 parameters" },
	{ "void init() { u32 w[16]; w[0] = 0x00110500; dsi_set_cmdq(w, 1, 1); MDELAY(120);\n"
	  "w[0] = 0x553A1500; dsi_set_cmdq(&w, 1, 1);\n"
	  "w[0] = 0x00053902; w[1] = 0x030201B2; w[2] = 0xFF04; dsi_set_cmdq(w, 3, 1); }",
	  "11 +120|3A 55|B2 01 02 03 04" },
	{ "void init() { u32 w[16]; cmd(0x11);\n"
	  "w[0] = 0x00093902; w[1] = 0x030201B2; dsi_set_cmdq(w, 2, 1); }",
	  "11", "dsi_set_cmdq() is left out" },
	{ "def init(s):\n"
	  "  s.i2c_device.write(bytes([0, 0xAE, 0x8D]))\n"
	  "  i2c.write(0x3C, b'\\x00\\x14')\n"
	  "  i2c.mem_write(0xAF, 0x3C, 0)\n",
	  "AE|8D 14|AF" },
	{ "def init():\n"
	  "  bus.write_byte_data(0x27, 0, 0xAE)\n",
	  "!in:2: no commands were found in I2C writes" },
	{ "def init():\n"
	  "  i2c.writeto(0x3C, buffer)\n",
	  "!in:2: no commands were found in I2C writes" },
};

START_TEST(the_dc_pin_and_other_bus_signals)
{
	check_example(&bus_signals[_i]);
}

void add_tests(TCase *tests)
{
	tcase_add_loop_test(tests, the_dc_pin_and_other_bus_signals, 0, ARRAY_SIZE(bus_signals));
}
