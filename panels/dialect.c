/* The table of dialects, and the commands that a panel file describes by itself. */
#include "panels/dialect.h"

#include <string.h>

#include "panels/dialects/builder.h"

static const struct dialect_ops *const dialects[N_DIALECTS] = {
	[DIALECT_DCS] = &dcs_ops,	  [DIALECT_INDEX] = &index_ops,
	[DIALECT_SSD1788] = &ssd1788_ops, [DIALECT_SSD1306] = &ssd1306_ops,
	[DIALECT_PAGE] = &page_ops,	  [DIALECT_SSD1351] = &ssd1351_ops,
	[DIALECT_SSD1331] = &ssd1331_ops, [DIALECT_SSD1322] = &ssd1322_ops,
	[DIALECT_SSD1327] = &ssd1327_ops,
};

const struct dialect_ops *dialect_info(enum panel_dialect dialect)
{
	return dialects[dialect];
}

void dialect_setup(const struct panel *panel, enum wire_format format, struct dialect_commands *out)
{
	out->count = 0;
	if (dialects[panel->dialect]->setup)
		dialects[panel->dialect]->setup(panel, format, out);
}

void dialect_read_setup(struct panel *panel, const struct panel_sequence *init)
{
	if (dialects[panel->dialect]->read_setup)
		dialects[panel->dialect]->read_setup(panel, init);
}

void dialect_window(const struct panel *panel, struct rect window, const struct rect *previous,
		    struct dialect_commands *out)
{
	int32_t x = panel->offset_x + window.x, y = panel->offset_y + window.y;
	struct dialect_span columns = { x, x + window.width - 1, true };
	struct dialect_span rows = { y, y + window.height - 1, true };

	/* Without a write command, only these commands return the address to the start. */
	if (previous && !dialects[panel->dialect]->omits_write) {
		columns.is_new = previous->x != window.x || previous->width != window.width;
		rows.is_new = previous->y != window.y || previous->height != window.height;
	}
	if (panel->needs_whole_window)
		columns.is_new = rows.is_new = columns.is_new || rows.is_new;
	out->count = 0;
	dialects[panel->dialect]->window(panel, columns, rows, out);
}

uint16_t dialect_write_command(const struct panel *panel)
{
	return panel->dialect == DIALECT_INDEX ? panel->registers.data
					       : dialects[panel->dialect]->write;
}

static void put_bytes(struct dialect_command *command, const uint8_t *bytes, size_t size)
{
	memcpy(command->data + command->size, bytes, size);
	command->size += size;
}

void dialect_rate(const struct panel *panel, const struct panel_rate *rate,
		  struct dialect_commands *out)
{
	out->count = 0;
	if (rate)
		put_bytes(commands_add(out, panel->refresh.command), rate->data, rate->size);
}

void dialect_backlight(const struct panel *panel, uint8_t level, struct dialect_commands *out)
{
	const struct panel_backlight *backlight = &panel->backlight;
	uint32_t value = DIV_ROUND_UP((uint32_t)level * backlight->max, 255);

	out->count = 0;
	if (backlight->control[0]) {
		dialect_contrast(panel, NULL, level, out);
		return;
	}
	if (backlight->size == 2 && backlight->low_byte_first)
		value = (value & 0xff) << 8 | value >> 8;
	if (backlight->size)
		command_put(commands_add(out, backlight->command), value, backlight->size);
}

void dialect_contrast(const struct panel *panel, const uint8_t *full, uint8_t level,
		      struct dialect_commands *out)
{
	const struct panel_control *control = panel_find_control(panel, panel->backlight.control);
	int32_t values[PANEL_MAX_CONTROL_VALUES];

	for (int32_t i = 0; i < control->count; i++) {
		int32_t top = full ? full[control->prefix_size + i] : control->defaults[i];

		values[i] = control->min + DIV_ROUND_UP(MAX(top - control->min, 0) * level, 255);
	}
	dialect_control(panel, control, values, out);
}

void dialect_control(const struct panel *panel, const struct panel_control *control,
		     const int32_t *values, struct dialect_commands *out)
{
	out->count = 0;
	struct dialect_command *command = commands_add(out, control->command);

	put_bytes(command, control->prefix, control->prefix_size);
	for (int32_t i = 0; i < control->count; i++) {
		int32_t value = CLAMP(values[i], control->min, control->max);

		if (control->n_levels)
			put_bytes(command, control->levels + value * control->level_size,
				  control->level_size);
		else
			command_put(command, value, dialects[panel->dialect]->word_size);
	}
	put_bytes(command, control->suffix, control->suffix_size);
}
