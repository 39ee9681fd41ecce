/* The SSD1788 dialect: 12-bit colour, with two pixels at each column address. */
#include "panels/dialects/builder.h"
#include "panels/sequence.h"

enum {
	COLUMNS = 0x15,
	WRITE = 0x5c,
	ROWS = 0x75,
	SLEEP_OUT = 0x94,
	SLEEP_IN = 0x95,
};

static void ssd1788_setup(const struct panel *panel, enum wire_format format,
			  struct dialect_commands *out)
{
	commands_add(out, panel->invert ? SSD_INVERSION_ON : SSD_INVERSION_OFF);
}

static void ssd1788_read_setup(struct panel *panel, const struct panel_sequence *init)
{
	panel->invert = sequence_leaves_on(init, SSD_INVERSION_ON, SSD_INVERSION_OFF);
}

static void ssd1788_window(const struct panel *panel, struct dialect_span columns,
			   struct dialect_span rows, struct dialect_commands *out)
{
	commands_add_span(out, COLUMNS, columns, 2, 1);
	commands_add_span(out, ROWS, rows, 1, 1);
}

const struct dialect_ops ssd1788_ops = {
	.name = "ssd1788",
	.word_size = 1,
	.soft_reset = DIALECT_NO_COMMAND,
	.sleep_in = SLEEP_IN,
	.sleep_out = SLEEP_OUT,
	.display_on = SSD_DISPLAY_ON,
	.display_off = SSD_DISPLAY_OFF,
	.write = WRITE,
	.features = DIALECT_INVERTS,
	.pixel_bits = 12,
	.max_width = 256,
	.max_height = 256,
	.column_step = 2,
	.row_step = 1,
	.defaults = SSD_DEFAULTS
	"[panel]\n formats = rgb444\n align = 2x1\n [bus]\n interface = 3-wire\n"
	"[sleep]\n command = 95\n [wake]\n command = 94\n",
	.video_defaults = VIDEO_DEFAULTS,
	.window = ssd1788_window,
	.setup = ssd1788_setup,
	.read_setup = ssd1788_read_setup,
};
