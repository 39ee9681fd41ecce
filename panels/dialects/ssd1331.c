/* The SSD1331 dialect: a colour OLED controller that takes all data as pixels. */
#include "panels/dialects/remap.h"

#define NORMAL_DISPLAY 0xa4
#define NOP 0xe3

/* Bit 0 would write column by column. Bits 7 and 6 select the depth, where 01 is RGB565. */
static const struct remap_register remap = {
	.usual = { 0x20 },
	.size = 1,
	.owned = 0xd7,
	.always = 0x40,
	.mirror_x = 0x02,
	.mirror_y = 0x10,
	.bgr = 0x04,
	.normal_display = NORMAL_DISPLAY,
};

const struct dialect_ops ssd1331_ops = {
	.name = "ssd1331",
	.word_size = 1,
	NO_RESET_OR_SLEEP,
	.display_on = SSD_DISPLAY_ON,
	.display_off = SSD_DISPLAY_OFF,
	.parameters_are_commands = true,
	.write = NOP,
	.nop = NOP,
	.omits_write = true,
	.features = REMAP_FEATURES | DIALECT_SWAPS_COLORS,
	.pixel_bits = 16,
	.max_width = 96,
	.max_height = 64,
	.column_step = 1,
	.row_step = 1,
	.defaults = SSD_DEFAULTS "[panel]\n formats = rgb565\n",
	.video_defaults = VIDEO_DEFAULTS,
	.remap = &remap,
	.window = remap_window,
	.setup = remap_setup,
	.read_setup = remap_read_setup,
};
