/*
 * The page dialect: SH1106, SH1107, ST7567 and UC1701. These have no window. The host sets
 * a page and a column, and the column advances with each byte.
 */
#include "panels/dialects/mono.h"

/* The low four bits of each command are its value. */
enum {
	COLUMN_LOW = 0x00,
	COLUMN_HIGH = 0x10,
	PAGE = 0xb0,
};

static void page_window(const struct panel *panel, struct dialect_span columns,
			struct dialect_span rows, struct dialect_commands *out)
{
	commands_add(out, PAGE | rows.first / MONO_PAGE_ROWS);
	commands_add(out, COLUMN_LOW | (columns.first & 0x0f));
	commands_add(out, COLUMN_HIGH | columns.first >> 4);
}

const struct dialect_ops page_ops = {
	.name = "page",
	.word_size = 1,
	.parameters_are_commands = true,
	NO_RESET_OR_SLEEP,
	.display_on = SSD_DISPLAY_ON,
	.display_off = SSD_DISPLAY_OFF,
	.write = MONO_NOP,
	.nop = MONO_NOP,
	.omits_write = true,
	.features = DIALECT_MIRRORS | DIALECT_INVERTS,
	.pixel_bits = 1,
	.max_width = 256,
	.max_height = 16 * MONO_PAGE_ROWS,
	.column_step = 1,
	.row_step = MONO_PAGE_ROWS,
	.rows_per_write = MONO_PAGE_ROWS,
	.defaults = MONO_DEFAULTS,
	.video_defaults = VIDEO_DEFAULTS,
	.window = page_window,
	.setup = mono_setup,
	.read_setup = mono_read_setup,
};
