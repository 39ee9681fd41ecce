/* Models of monochrome controllers, apart from the SSD1306. */
#include "backends/sim/model.h"

/* Linux fb_sh1106.c and luma.oled send A1 and C8, and start at column 2. */
static const struct sim_glass sh1106_glasses[] = {
	{ "sh1106", { 2, 0, 128, 64 }, .mirror_x = true, .mirror_y = true },
	{ 0 },
};

/* luma.oled mirrors nothing, and starts at column 0. */
static const struct sim_glass sh1107_glasses[] = {
	{ "sh1107", { 0, 0, 128, 128 } },
	{ "sh1107-64x128", { 0, 0, 64, 128 } },
	{ 0 },
};

/* U8g2's JLX12864 sends A1 and C0, and starts at column 4. */
static const struct sim_glass st7567_glasses[] = {
	{ "st7567", { 4, 0, 128, 64 }, .mirror_x = true },
	{ 0 },
};

/* luma.lcd sends A1 and C0, and starts at column 4. */
static const struct sim_glass uc1701_glasses[] = {
	{ "uc1701", { 4, 0, 128, 64 }, .mirror_x = true },
	{ 0 },
};

/* Adafruit's CircuitPython driver sends A1 and C8, and starts 32 rows at column 4. */
static const struct sim_glass ssd1305_glasses[] = {
	{ "ssd1305", { 0, 0, 128, 64 }, .mirror_x = true, .mirror_y = true },
	{ "ssd1305-128x32", { 4, 0, 128, 32 }, .mirror_x = true, .mirror_y = true },
	{ 0 },
};

/* U8g2 u8x8_d_ssd1309.c sends A1 and C8. */
static const struct sim_glass ssd1309_glasses[] = {
	{ "ssd1309", { 0, 0, 128, 64 }, .mirror_x = true, .mirror_y = true },
	{ 0 },
};

#define MONO_MODEL(chip, width, height) \
	{ \
		.name = #chip, .gram_width = (width), .gram_height = (height), \
		.formats = SIM_FORMATS(WIRE_MONO), .glasses = chip##_glasses \
	}

const struct sim_model mono_models[] = {
	/* Linux fb_sh1106.c. */
	MONO_MODEL(sh1106, 132, 64),
	/* luma.oled. */
	MONO_MODEL(sh1107, 128, 128),
	/* U8g2 u8x8_d_st7567.c. The 65th row, for icons, is left out. */
	MONO_MODEL(st7567, 132, 64),
	/* Linux fb_uc1701.c: 102 columns, which start at 30 when turned. */
	MONO_MODEL(uc1701, 132, 64),
	/* Adafruit's CircuitPython driver writes up to column 131. */
	MONO_MODEL(ssd1305, 132, 64),
	/* luma.oled drives it as an SSD1306. */
	MONO_MODEL(ssd1309, 128, 64),
	{ 0 },
};
