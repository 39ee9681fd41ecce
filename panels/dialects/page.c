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
	MONO_FIELDS,
	.omits_write = true,
	.max_width = 256,
	.max_height = 16 * MONO_PAGE_ROWS,
	.rows_per_write = MONO_PAGE_ROWS,
	.window = page_window,
	.setup = mono_setup,
};
