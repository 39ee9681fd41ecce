/* Mirroring and inversion on monochrome controllers. */
#include "panels/dialects/mono.h"

#include "panels/sequence.h"

enum {
	COLUMNS_FORWARD = 0xa0,
	COLUMNS_MIRRORED = 0xa1,
	ROWS_FORWARD = 0xc0,
	ROWS_MIRRORED = 0xc8,
};

void mono_setup(const struct panel *panel, enum wire_format format, struct dialect_commands *out)
{
	commands_add(out, panel->mirror_x ? COLUMNS_MIRRORED : COLUMNS_FORWARD);
	commands_add(out, panel->mirror_y ? ROWS_MIRRORED : ROWS_FORWARD);
	commands_add(out, panel->invert ? SSD_INVERSION_ON : SSD_INVERSION_OFF);
}

void mono_read_setup(struct panel *panel, const struct panel_sequence *init)
{
	panel->mirror_x = sequence_leaves_on(init, COLUMNS_MIRRORED, COLUMNS_FORWARD);
	panel->mirror_y = sequence_leaves_on(init, ROWS_MIRRORED, ROWS_FORWARD);
	panel->invert = sequence_leaves_on(init, SSD_INVERSION_ON, SSD_INVERSION_OFF);
}
