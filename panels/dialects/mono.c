/* Monochrome controllers, whose data bytes each hold eight rows (a page) of one column. */
#include "panels/dialects/builder.h"
#include "panels/sequence.h"

enum {
	SET_ADDRESSING = 0x20,
	COLUMNS = 0x21,
	PAGES = 0x22,
	COLUMNS_FORWARD = 0xa0,
	COLUMNS_MIRRORED = 0xa1,
	ROWS_FORWARD = 0xc0,
	ROWS_MIRRORED = 0xc8,
	NOP = 0xe3,
};

#define HORIZONTAL_ADDRESSING 0
#define PAGE_ROWS 8

static void mono_setup(const struct panel *panel, enum wire_format format,
		       struct dialect_commands *out)
{
	commands_add(out, panel->mirror_x ? COLUMNS_MIRRORED : COLUMNS_FORWARD);
	commands_add(out, panel->mirror_y ? ROWS_MIRRORED : ROWS_FORWARD);
	commands_add(out, panel->invert ? SSD_INVERSION_ON : SSD_INVERSION_OFF);
}

static void mono_read_setup(struct panel *panel, const struct panel_sequence *init)
{
	panel->mirror_x = sequence_leaves_on(init, COLUMNS_MIRRORED, COLUMNS_FORWARD);
	panel->mirror_y = sequence_leaves_on(init, ROWS_MIRRORED, ROWS_FORWARD);
	panel->invert = sequence_leaves_on(init, SSD_INVERSION_ON, SSD_INVERSION_OFF);
}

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
	commands_add_span(out, PAGES, rows, PAGE_ROWS, 1);
}

const struct dialect_ops ssd1306_ops = {
	.name = "ssd1306",
	.word_size = 1,
	.parameters_are_commands = true,
	NO_RESET_OR_SLEEP,
	.display_on = SSD_DISPLAY_ON,
	.display_off = SSD_DISPLAY_OFF,
	.write = NOP,
	.nop = NOP,
	.features = DIALECT_MIRRORS | DIALECT_INVERTS,
	.pixel_bits = 1,
	.max_width = 128,
	.max_height = 64,
	.column_step = 1,
	.row_step = PAGE_ROWS,
	.defaults =
		SSD_DEFAULTS "[panel]\n formats = mono\n align = 1x8\n [bus]\n i2c-address = 3C\n",
	.video_defaults = VIDEO_DEFAULTS,
	.window = ssd1306_window,
	.setup = ssd1306_setup,
	.read_setup = mono_read_setup,
};
