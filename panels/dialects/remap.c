/* The remap register and the window of Solomon Systech's colour and grey OLED controllers. */
#include "panels/dialects/remap.h"

#include "panels/sequence.h"

enum {
	COLUMNS = 0x15,
	ROWS = 0x75,
	REMAP = 0xa0,
};

/* The other bits say how the module's rows are wired, so they come from the init sequence. */
void remap_setup(const struct panel *panel, enum wire_format format, struct dialect_commands *out)
{
	const struct remap_register *remap = dialect_info(panel->dialect)->remap;
	const struct panel_step *step = sequence_find(&panel->written_init, REMAP, remap->size);
	const uint8_t *given = step ? step->data : remap->usual;
	struct dialect_command *command = commands_add(out, REMAP);

	command_put(command,
		    (given[0] & ~remap->owned) | remap->always |
			    (panel->mirror_x ? remap->mirror_x : remap->unmirrored_x) |
			    panel->mirror_y * remap->mirror_y | panel->bgr * remap->bgr,
		    1);
	if (remap->size > 1)
		command_put(command, given[1], 1);
	commands_add(out, panel->invert ? SSD_INVERSION_ON : remap->normal_display);
}

void remap_read_setup(struct panel *panel, const struct panel_sequence *init)
{
	const struct remap_register *remap = dialect_info(panel->dialect)->remap;
	const struct panel_step *step = sequence_find(init, REMAP, remap->size);
	uint8_t bits = step ? step->data[0] : 0;

	panel->mirror_x = bits & remap->mirror_x;
	panel->mirror_y = bits & remap->mirror_y;
	panel->bgr = bits & remap->bgr;
	panel->invert = sequence_leaves_on(init, SSD_INVERSION_ON, remap->normal_display);
}

/* A whole window leaves the address back at its start, so a repeated range needs no command. */
void remap_window(const struct panel *panel, struct dialect_span columns, struct dialect_span rows,
		  struct dialect_commands *out)
{
	commands_add_span(out, COLUMNS, columns, dialect_info(panel->dialect)->column_step, 1);
	commands_add_span(out, ROWS, rows, 1, 1);
}
