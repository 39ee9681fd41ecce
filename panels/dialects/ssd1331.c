/* The SSD1331 dialect: a colour OLED controller that takes all data as pixels. */
#include "panels/dialects/remap.h"

#define NORMAL_DISPLAY 0xa4
#define NOP 0xe3

static const struct remap_register remap = {
	COLOR_REMAP_BITS,
	.normal_display = NORMAL_DISPLAY,
};

const struct dialect_ops ssd1331_ops = {
	.name = "ssd1331",
	REMAP_FIELDS,
	.parameters_are_commands = true,
	.write = NOP,
	.nop = NOP,
	.omits_write = true,
	.features = REMAP_FEATURES | DIALECT_SWAPS_COLORS,
	.pixel_bits = 16,
	.max_width = 96,
	.max_height = 64,
	.column_step = 1,
	.defaults = SSD_DEFAULTS "[panel]\n formats = rgb565\n",
	.remap = &remap,
};
