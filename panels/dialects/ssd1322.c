/* The SSD1322 dialect: 16 greys, with four pixels at each column address. */
#include "panels/dialects/remap.h"

#define EXIT_PARTIAL_DISPLAY 0xa9

/* Bit 0 would write column by column. Bit 2 puts the left pixel in the high four bits. */
static const struct remap_register remap = {
	.usual = { 0x00, 0x11 },
	.size = 2,
	.owned = 0x17,
	.always = 0x04,
	.mirror_x = 0x02,
	.mirror_y = 0x10,
	.normal_display = SSD_INVERSION_OFF,
};

const struct dialect_ops ssd1322_ops = {
	.name = "ssd1322",
	REMAP_FIELDS,
	.write = REMAP_WRITE,
	/* displayd never enters partial display. */
	.nop = EXIT_PARTIAL_DISPLAY,
	.features = REMAP_FEATURES,
	.pixel_bits = 4,
	.max_width = 480,
	.max_height = 128,
	.column_step = 4,
	.defaults = SSD_DEFAULTS "[panel]\n formats = grey4\n align = 4x1\n",
	.remap = &remap,
};
