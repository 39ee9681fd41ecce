/* Models of Ilitek's controllers. GRAM sizes and formats are LovyanGFX's, IDs MCUFRIEND_kbv's. */
#include "backends/sim/models/dcs.h"

#define ILI9341_FRAME_RATE 0xb1
#define ILI9341_PORCHES 0xb5

/* On SPI these take no 16-bit pixels: LovyanGFX Panel_ILI948x.hpp. */
#define ILI948X_FACTS \
	.gram_width = 320, .gram_height = 480, DCS_FACTS, \
	.formats = SIM_FORMATS(WIRE_RGB565, WIRE_RGB666), \
	.serial_formats = SIM_FORMATS(WIRE_RGB666)

/* 615 kHz / (2^DIVA x lines x RTNA): fbcp-ili9341. */
static void follow_ili9341(struct chip *chip, uint16_t command, const uint8_t *parameters,
			   size_t size)
{
	int lines = chip->scan.lines;

	if (command == ILI9341_PORCHES && size == 2) {
		chip_set_porches(chip, parameters[0] & 0x7f, parameters[1] & 0x7f);
		chip->scan.hz *= (double)lines / chip->scan.lines;
	} else if (command == ILI9341_FRAME_RATE && size == 2) {
		chip->scan.hz =
			615000.0 / ((320 + lines - chip->height) * MAX(parameters[1] & 0x1f, 16)
				    << (parameters[0] & 3));
	}
}

/* Linux tiny/ili9163.c at rotation 0. */
static const struct sim_glass ili9163_glasses[] = {
	{ "ili9163", { 0, 0, 128, 160 }, .mirror_x = true, .mirror_y = true, .bgr = true },
	{ 0 },
};

/* Linux tiny/ili9225.c, whose init sequence gives a true picture. */
static const struct sim_glass ili9225_glasses[] = {
	{ "ili9225", { 0, 0, 176, 220 } },
	{ 0 },
};

/* Linux fb_ili9340.c at rotation 0. */
static const struct sim_glass ili9340_glasses[] = {
	{ "ili9340", { 0, 0, 240, 320 }, .mirror_x = true, .bgr = true },
	{ 0 },
};

/* Linux fb_ili9325.c, whose init sequence gives a true picture. */
static const struct sim_glass ili9325_glasses[] = {
	{ "ili9325", { 0, 0, 240, 320 } },
	{ 0 },
};

/* Linux tiny/ili9341.c at rotation 0. */
static const struct sim_glass ili9341_glasses[] = {
	{ "ili9341", { 0, 0, 240, 320 }, .mirror_x = true, .bgr = true },
	{ 0 },
};

/* Linux fb_ili9481.c at rotation 0. */
static const struct sim_glass ili9481_glasses[] = {
	{ "ili9481", { 0, 0, 320, 480 }, .bgr = true, .flips = 0x01 },
	{ 0 },
};

/* LovyanGFX at rotation 0; and Linux tiny/ili9486.c at 270 degrees, where rows follow the scan. */
static const struct sim_glass ili9486_glasses[] = {
	{ "ili9486", { 0, 0, 320, 480 }, .bgr = true },
	{ "ili9486-waveshare", { 0, 0, 320, 480 }, .mirror_x = true, .bgr = true },
	{ 0 },
};

/* TFT_eSPI ILI9488_Rotation.h at rotation 0. */
static const struct sim_glass ili9488_glasses[] = {
	{ "ili9488", { 0, 0, 320, 480 }, .mirror_x = true, .bgr = true },
	{ 0 },
};

const struct sim_model ilitek_models[] = {
	{
		/* Linux tiny/ili9163.c. */
		.name = "ili9163",
		.gram_width = 128,
		.gram_height = 160,
		DCS_FACTS,
		.formats = SIM_FORMATS(WIRE_RGB565),
		.glasses = ili9163_glasses,
	},
	{
		/* Linux tiny/ili9225.c. Its register 08 sets porches of 8 lines each. */
		.name = "ili9225",
		.gram_width = 176,
		.gram_height = 220,
		.front_porch = 8,
		.back_porch = 8,
		.formats = SIM_FORMATS(WIRE_RGB565),
		.registers = { { 0x37, 0x36, 0x39, 0x38 }, 4, { 0x20, 0x21 }, 2, 0x22 },
		.entry_register = 0x03,
		.power_register = 0x10,
		.glasses = ili9225_glasses,
	},
	{
		/* Linux fb_ili9340.c, whose 79 Hz for B1 00 18 fits the ILI9341's formula. */
		.name = "ili9340",
		.gram_width = 240,
		.gram_height = 320,
		DCS_FACTS,
		.follow_timing = follow_ili9341,
		.glasses = ili9340_glasses,
	},
	{
		/* Linux fb_ili9325.c. Its register 08 sets porches of 2 and 7 lines. */
		.name = "ili9325",
		.gram_width = 240,
		.gram_height = 320,
		.front_porch = 2,
		.back_porch = 7,
		.formats = SIM_FORMATS(WIRE_RGB565),
		.ids = { { 0x0000, 2, { 0x93, 0x25 } } },
		.registers = { { 0x50, 0x51, 0x52, 0x53 }, 4, { 0x20, 0x21 }, 2, 0x22 },
		.entry_register = 0x03,
		.power_register = 0x10,
		.glasses = ili9325_glasses,
	},
	{
		.name = "ili9341",
		.gram_width = 240,
		.gram_height = 320,
		DCS_FACTS,
		/* fbcp-ili9341. */
		.front_porch = 2,
		.back_porch = 2,
		.formats = SIM_FORMATS(WIRE_RGB565, WIRE_RGB666),
		/* 04 reads zeros, and 0C only three bits: MCUFRIEND_kbv issue 119. */
		.ids = { { 0xd3, 3, { 0x00, 0x93, 0x41 } } },
		.hides_rgb_format = true,
		/* TFT_eSPI's readcommand8(). */
		.index_command = 0xd9,
		/* ILI9341_T4 clocks 17 bits and keeps the last 9. */
		.has_scanline = true,
		.scanline_dummy_bits = 1,
		.follow_timing = follow_ili9341,
		.glasses = ili9341_glasses,
	},
	{
		.name = "ili9481",
		ILI948X_FACTS,
		.ids = { { 0xbf, 5, { 0x02, 0x04, 0x94, 0x81, 0xff } } },
		.glasses = ili9481_glasses,
	},
	{
		.name = "ili9486",
		ILI948X_FACTS,
		/* 04: MCUFRIEND_kbv issues 73 and 132. Both IDs are unconfirmed on SPI. */
		.ids = { { 0xd3, 3, { 0x00, 0x94, 0x86 } }, { 0x04, 3, { 0x54, 0x80, 0x66 } } },
		.glasses = ili9486_glasses,
	},
	{
		.name = "ili9488",
		ILI948X_FACTS,
		/* 04, and D3 on SPI: the register dump in Arduino forum thread 376670. */
		.ids = { { 0xd3, 3, { 0x00, 0x94, 0x88 } }, { 0x04, 3, { 0x54, 0x80, 0x66 } } },
		.serial_ids = { { 0xd3, 4, { 0xff, 0xff, 0xff, 0xff } } },
		.glasses = ili9488_glasses,
	},
	{ 0 },
};
