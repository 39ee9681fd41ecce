/* Models of colour and grey OLED controllers. */
#include "backends/sim/model.h"

/* luma.oled sends remap 74 with its bgr option, and 70 without. */
static const struct sim_glass ssd1351_glasses[] = {
	{ "ssd1351", { 0, 0, 128, 128 }, .mirror_y = true, .bgr = true },
	{ "", { 0, 0, 128, 128 }, .mirror_y = true },
	{ 0 },
};

/* luma.oled sends remap 72. */
static const struct sim_glass ssd1331_glasses[] = {
	{ "ssd1331", { 0, 0, 96, 64 }, .mirror_x = true, .mirror_y = true },
	{ 0 },
};

/* luma.oled sends remap 14, and starts at column address 28. */
static const struct sim_glass ssd1322_glasses[] = {
	{ "ssd1322", { 112, 0, 256, 64 }, .mirror_y = true },
	{ 0 },
};

/* luma.oled sends remap 53. */
static const struct sim_glass ssd1327_glasses[] = {
	{ "ssd1327", { 0, 0, 128, 128 }, .mirror_x = true, .mirror_y = true },
	{ 0 },
};

const struct sim_model oled_models[] = {
	{
		/* LovyanGFX Panel_SSD1351.hpp. */
		.name = "ssd1351",
		.gram_width = 128,
		.gram_height = 128,
		.formats = SIM_FORMATS(WIRE_RGB565),
		.glasses = ssd1351_glasses,
	},
	{
		/* luma.oled. */
		.name = "ssd1331",
		.gram_width = 96,
		.gram_height = 64,
		.formats = SIM_FORMATS(WIRE_RGB565),
		.glasses = ssd1331_glasses,
	},
	{
		/* U8g2 u8x8_d_ssd1322.c. */
		.name = "ssd1322",
		.gram_width = 480,
		.gram_height = 128,
		.formats = SIM_FORMATS(WIRE_GREY4),
		.align_x = 4,
		.glasses = ssd1322_glasses,
	},
	{
		/* luma.oled. */
		.name = "ssd1327",
		.gram_width = 128,
		.gram_height = 128,
		.formats = SIM_FORMATS(WIRE_GREY4),
		.align_x = 2,
		.glasses = ssd1327_glasses,
	},
	{ 0 },
};
