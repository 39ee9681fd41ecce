/* The SSD1351 dialect: a colour OLED controller with a write command. */
#include "panels/dialects/remap.h"

#define STOP_SCROLLING 0x9e

static const struct remap_register remap = {
	COLOR_REMAP_BITS,
	.normal_display = SSD_INVERSION_OFF,
};

const struct dialect_ops ssd1351_ops = {
	.name = "ssd1351",
	REMAP_FIELDS,
	.write = REMAP_WRITE,
	/* displayd never starts the scrolling. */
	.nop = STOP_SCROLLING,
	.features = REMAP_FEATURES | DIALECT_SWAPS_COLORS,
	.pixel_bits = 16,
	.max_width = 128,
	.max_height = 128,
	.column_step = 1,
	.defaults = SSD_DEFAULTS "[panel]\n formats = rgb565\n",
	.remap = &remap,
};
