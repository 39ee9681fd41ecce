/* The index dialect: 16-bit registers, which the panel file names. ILI9325, ILI9225, HD66773R. */
#include <string.h>

#include "panels/dialects/builder.h"

#define BUS_DEFAULTS "[bus]\n start-byte = 70\n spi-mode = 3\n read-hz = 2000000\n dummy-bits = 8\n"

static void add_register(struct dialect_commands *out, uint16_t index, uint32_t value)
{
	command_put(commands_add(out, index), value, 2);
}

static void add_span(const struct panel_registers *registers, size_t axis, struct dialect_span span,
		     struct dialect_commands *out)
{
	if (!span.is_new)
		return;
	if (registers->n_window == 2) {
		add_register(out, registers->window[axis], span.last << 8 | span.first);
	} else {
		add_register(out, registers->window[2 * axis], span.first);
		add_register(out, registers->window[2 * axis + 1], span.last);
	}
}

static void index_window(const struct panel *panel, struct dialect_span columns,
			 struct dialect_span rows, struct dialect_commands *out)
{
	const struct panel_registers *registers = &panel->registers;

	add_span(registers, 0, columns, out);
	add_span(registers, 1, rows, out);
	if (registers->n_address == 1) {
		add_register(out, registers->address[0], rows.first << 8 | columns.first);
	} else {
		add_register(out, registers->address[0], columns.first);
		add_register(out, registers->address[1], rows.first);
	}
}

/* There is no display-on command, so the last step of [on] counts as one. */
static bool index_skips_in_init(const struct panel *panel, const struct panel_step *step)
{
	const struct panel_sequence *on = &panel->sequences[SEQUENCE_ON];

	if (!on->count)
		return false;
	const struct panel_step *last = &on->steps[on->count - 1];

	return last->has_command && step->command == last->command && step->size == last->size &&
	       memcmp(step->data, last->data, step->size) == 0;
}

const struct dialect_ops index_ops = {
	.name = "index",
	.word_size = 2,
	NO_RESET_OR_SLEEP,
	.display_on = DIALECT_NO_COMMAND,
	.display_off = DIALECT_NO_COMMAND,
	.max_width = PANEL_MAX_SIZE,
	.max_height = PANEL_MAX_SIZE,
	.column_step = 1,
	.row_step = 1,
	.defaults = POWER_DEFAULTS BUS_DEFAULTS
	"interface = start-byte\n [panel]\n formats = rgb565\n blank-lines = 4\n",
	.video_defaults = POWER_DEFAULTS BUS_DEFAULTS "interface = none\n",
	.window = index_window,
	.skips_in_init = index_skips_in_init,
};
