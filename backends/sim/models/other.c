/* Models of the GC9A01, HD66773R, SSD1306 and SSD1788. */
#include "backends/sim/models/dcs.h"

/* LovyanGFX Panel_GC9A01.hpp at rotation 0; inversion from TFT_eSPI GC9A01_Init.h. */
static const struct sim_glass gc9a01_glasses[] = {
	{ "gc9a01", { 0, 0, 240, 240 }, .bgr = true, .invert = true },
	{ 0 },
};

/* Rockbox lcd-x5.c, whose init sequence gives a true picture. */
static const struct sim_glass hd66773r_glasses[] = {
	{ "hd66773r", { 0, 0, 128, 160 } },
	{ 0 },
};

/* Linux fb_ssd1306.c sends A1 and C8. */
static const struct sim_glass ssd1306_glasses[] = {
	{ "ssd1306", { 0, 0, 128, 64 }, .mirror_x = true, .mirror_y = true },
	{ "ssd1306-128x32", { 0, 0, 128, 32 }, .mirror_x = true, .mirror_y = true },
	{ 0 },
};

/* Texas Instruments' omap3_spi_seclcd.h: 49 columns of two pixels, and A7. */
static const struct sim_glass ssd1788_glasses[] = {
	{ "ssd1788", { 0, 0, 98, 68 }, .invert = true },
	{ 0 },
};

const struct sim_model other_models[] = {
	{
		/* LovyanGFX; formats from NuttX. */
		.name = "gc9a01",
		.gram_width = 240,
		.gram_height = 240,
		DCS_FACTS,
		.formats = SIM_FORMATS(WIRE_RGB565, WIRE_RGB444, WIRE_RGB666),
		/* TFT_eSPI issue 1013, and LovyanGFX's setWindow(). */
		.needs_whole_window = true,
		.glasses = gc9a01_glasses,
	},
	{
		/* The datasheet's page 63, and Rockbox lcd-x5.c. */
		.name = "hd66773",
		.gram_width = 132,
		.gram_height = 176,
		.formats = SIM_FORMATS(WIRE_RGB565),
		.registers = { { 0x16, 0x17 }, 2, { 0x21 }, 1, 0x22 },
		.entry_register = 0x05,
		.power_register = 0x03,
		.glasses = hd66773r_glasses,
	},
	{
		/* Linux drm/solomon. */
		.name = "ssd1306",
		.gram_width = 128,
		.gram_height = 64,
		.formats = SIM_FORMATS(WIRE_MONO),
		.glasses = ssd1306_glasses,
	},
	{
		/* Texas Instruments' omap3_spi_seclcd.h. */
		.name = "ssd1788",
		.gram_width = 98,
		.gram_height = 68,
		.formats = SIM_FORMATS(WIRE_RGB444),
		.align_x = 2,
		.glasses = ssd1788_glasses,
	},
	{ 0 },
};
