/* The SSD1327 dialect: 16 greys, with two pixels at each column address. */
#include "panels/dialects/remap.h"

#define STOP_SCROLLING 0x2e
#define NORMAL_DISPLAY 0xa4

/*
 * Bit 2 would write column by column. Bit 1 exchanges the two pixels of a byte, which puts the
 * left one in the high four bits. Mirroring has that effect by itself.
 */
static const struct remap_register remap = {
	.usual = { 0x40 },
	.size = 1,
	.owned = 0x17,
	.mirror_x = 0x01,
	.unmirrored_x = 0x02,
	.mirror_y = 0x10,
	.normal_display = NORMAL_DISPLAY,
};

const struct dialect_ops ssd1327_ops = {
	.name = "ssd1327",
	REMAP_FIELDS,
	.parameters_are_commands = true,
	/* displayd never starts the scrolling. */
	.write = STOP_SCROLLING,
	.nop = STOP_SCROLLING,
	.omits_write = true,
	.features = REMAP_FEATURES,
	.pixel_bits = 4,
	.max_width = 128,
	.max_height = 128,
	.column_step = 2,
	.defaults =
		SSD_DEFAULTS "[panel]\n formats = grey4\n align = 2x1\n [bus]\n i2c-address = 3C\n",
	.remap = &remap,
};
