/* Models of the ST7735, ST7789 and ST7796. GRAM sizes are LovyanGFX's, IDs MCUFRIEND_kbv's. */
#include "backends/sim/models/dcs.h"

#define ST7735_FRAME_RATE 0xb1
#define ST7789_PORCHES 0xb2
#define ST7789_FRAME_RATE 0xc6
#define ST7789_RATE_AFTER_RESET 0x0f

/* 850 kHz / ((2 x RTNA + 40) x (LINE + FPA + BPA + 2)), as drivers quote the ST7735S datasheet. */
static void follow_st7735(struct chip *chip, uint16_t command, const uint8_t *parameters,
			  size_t size)
{
	if (command != ST7735_FRAME_RATE || size != 3)
		return;
	chip_set_porches(chip, parameters[1] & 0x3f, (parameters[2] & 0x3f) + 2);
	chip->scan.hz = 850000.0 / ((2 * (parameters[0] & 0x0f) + 40) * chip->scan.lines);
}

/* The table is LibDriver's, and holds for porches of 12 lines each. */
static void follow_st7789(struct chip *chip, uint16_t command, const uint8_t *parameters,
			  size_t size)
{
	static const uint8_t rates[32] = { 119, 111, 105, 99, 94, 90, 86, 82, 78, 75, 72,
					   69,	67,  64,  62, 60, 58, 57, 55, 53, 52, 50,
					   49,	48,  46,  45, 44, 43, 42, 41, 40, 39 };
	int code = chip->state.register_sizes[ST7789_FRAME_RATE]
			   ? chip_register(chip, ST7789_FRAME_RATE)[0] & 0x1f
			   : ST7789_RATE_AFTER_RESET;

	if (command == ST7789_PORCHES && size == 2)
		chip_set_porches(chip, parameters[1] & 0x7f, parameters[0] & 0x7f);
	else if (command != ST7789_FRAME_RATE)
		return;
	chip->scan.hz = rates[code] * (320.0 + 24) / (320 + chip->scan.lines - chip->height);
}

/* TFT_eSPI ST7735_Rotation.h at rotation 0, and ST7735_Init.h; by the colour of the tab. */
static const struct sim_glass st7735_glasses[] = {
	/* Green, and green 2. */
	{ "st7735", { 2, 1, 128, 160 }, true, true, .bgr = true },
	{ "", { 2, 1, 128, 160 }, true, true },
	/* Red, and black. */
	{ "", { 0, 0, 128, 160 }, true, true, .bgr = true, .gram_width = 128, .gram_height = 160 },
	{ "", { 0, 0, 128, 160 }, true, true, .gram_width = 128, .gram_height = 160 },
	/* Green 128, and green 3 either way up. */
	{ "st7735-128x128",
	  { 0, 32, 128, 128 },
	  true,
	  true,
	  .bgr = true,
	  .gram_width = 128,
	  .gram_height = 160 },
	{ "", { 2, 3, 128, 128 }, true, true, .bgr = true, .gram_width = 132, .gram_height = 132 },
	{ "st7735-waveshare",
	  { 2, 1, 128, 128 },
	  .bgr = true,
	  .gram_width = 132,
	  .gram_height = 132 },
	/* Green 160x80, and red 160x80. */
	{ "st7735-80x160", { 26, 1, 80, 160 }, true, true, .bgr = true, .invert = true },
	{ "", { 24, 0, 80, 160 }, true, true, .bgr = true, .gram_width = 128, .gram_height = 160 },
	{ 0 },
};

/* Offsets: TFT_eSPI ST7789_Rotation.h at rotation 0. The rest: Linux fb_st7789v.c. */
static const struct sim_glass st7789_glasses[] = {
	{ "st7789", { 0, 0, 240, 320 }, .invert = true },
	{ "st7789-135x240", { 52, 40, 135, 240 }, .invert = true },
	{ "st7789-170x320", { 35, 0, 170, 320 }, .invert = true },
	{ "st7789-172x320", { 34, 0, 172, 320 }, .invert = true },
	{ "st7789-240x240", { 0, 0, 240, 240 }, .invert = true },
	{ "st7789-240x280", { 0, 20, 240, 280 }, .invert = true },
	{ 0 },
};

/* LovyanGFX Panel_ST7796.hpp at rotation 0. */
static const struct sim_glass st7796_glasses[] = {
	{ "st7796", { 0, 0, 320, 480 }, .bgr = true },
	{ 0 },
};

const struct sim_model sitronix_models[] = {
	{
		.name = "st7735",
		.gram_width = 132,
		.gram_height = 162,
		DCS_FACTS,
		/* The ST7735R manual, page 54. */
		.formats = SIM_FORMATS(WIRE_RGB565, WIRE_RGB666, WIRE_RGB444),
		.ids = { { 0x04, 3, { 0x7c, 0x89, 0xf0 } } },
		.follow_timing = follow_st7735,
		.glasses = st7735_glasses,
	},
	{
		.name = "st7789",
		.gram_width = 240,
		.gram_height = 320,
		DCS_FACTS,
		/* Linux panel-sitronix-st7789v.c. */
		.front_porch = 12,
		.back_porch = 12,
		/* NuttX and LovyanGFX. */
		.formats = SIM_FORMATS(WIRE_RGB565, WIRE_RGB666, WIRE_RGB444),
		.ids = { { 0x04, 3, { 0x85, 0x85, 0x52 } } },
		/* LovyanGFX Panel_LCD.cpp. */
		.has_scanline = true,
		.scanline_dummy_bits = 1,
		.follow_timing = follow_st7789,
		.glasses = st7789_glasses,
	},
	{
		.name = "st7796",
		.gram_width = 320,
		.gram_height = 480,
		DCS_FACTS,
		.formats = SIM_FORMATS(WIRE_RGB565, WIRE_RGB666),
		/* Marlin's tft_spi.cpp reads the same on SPI, after one dummy bit. */
		.ids = { { 0xd3, 3, { 0x00, 0x77, 0x96 } } },
		/* TFT_eSPI issues 743 and 3610. */
		.waits.after_read = 4 * NS_PER_MS,
		.glasses = st7796_glasses,
	},
	{ 0 },
};
