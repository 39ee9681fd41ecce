/* The SSD1306 dialect, also of the SSD1305 and SSD1309: monochrome, with a window of pages. */
#include "panels/dialects/mono.h"

enum {
	SET_ADDRESSING = 0x20,
	COLUMNS = 0x21,
	PAGES = 0x22,
};

#define HORIZONTAL_ADDRESSING 0

static void ssd1306_setup(const struct panel *panel, enum wire_format format,
			  struct dialect_commands *out)
{
	command_put(commands_add(out, SET_ADDRESSING), HORIZONTAL_ADDRESSING, 1);
	mono_setup(panel, format, out);
}

/* A whole window leaves the address back at its start, so a repeated range needs no command. */
static void ssd1306_window(const struct panel *panel, struct dialect_span columns,
			   struct dialect_span rows, struct dialect_commands *out)
{
	commands_add_span(out, COLUMNS, columns, 1, 1);
	commands_add_span(out, PAGES, rows, MONO_PAGE_ROWS, 1);
}

const struct dialect_ops ssd1306_ops = {
	.name = "ssd1306",
	MONO_FIELDS,
	/* Only the SSD1305 has more than 128. */
	.max_width = 132,
	.max_height = 64,
	.window = ssd1306_window,
	.setup = ssd1306_setup,
};
