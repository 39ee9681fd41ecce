#include "panels/dialect.h"

#include <string.h>

#include "panels/sequence.h"

enum power_mode_bit {
	POWER_MODE_DISPLAY_ON = 0x04,
	POWER_MODE_NORMAL = 0x08,
	POWER_MODE_PARTIAL = 0x20,
};

#define NONE DIALECT_NO_COMMAND

static const struct dialect_info dialects[N_DIALECTS] = {
	[DIALECT_DCS] = { "dcs", 1, false, DCS_SOFT_RESET, DCS_SLEEP_IN, DCS_SLEEP_OUT,
			  DCS_DISPLAY_ON, DCS_DISPLAY_OFF },
	[DIALECT_INDEX] = { "index", 2, false, NONE, NONE, NONE, NONE, NONE },
	[DIALECT_SSD1788] = { "ssd1788", 1, false, NONE, SSD1788_SLEEP_IN, SSD1788_SLEEP_OUT,
			      SSD_DISPLAY_ON, SSD_DISPLAY_OFF },
	[DIALECT_SSD1306] = { "ssd1306", 1, true, NONE, NONE, NONE, SSD_DISPLAY_ON,
			      SSD_DISPLAY_OFF },
};

const struct dialect_info *dialect_info(enum panel_dialect dialect)
{
	return &dialects[dialect];
}

static struct dialect_command *add(struct dialect_commands *out, uint16_t command)
{
	struct dialect_command *added = &out->list[out->count++];

	added->command = command;
	added->size = 0;
	return added;
}

static struct dialect_command *put(struct dialect_command *command, uint32_t value, int size)
{
	while (size--)
		command->data[command->size++] = value >> 8 * size;
	return command;
}

static void put_bytes(struct dialect_command *command, const uint8_t *bytes, size_t size)
{
	memcpy(command->data + command->size, bytes, size);
	command->size += size;
}

uint8_t dialect_madctl(const struct panel *panel)
{
	/* ML changes no pixel. With it, the scan runs through the row addresses in their order. */
	return panel->mirror_y * (MADCTL_MY | MADCTL_ML) | panel->mirror_x * MADCTL_MX |
	       panel->bgr * MADCTL_BGR | panel->madctl_extra;
}

uint8_t dialect_turned_madctl(const struct panel *panel)
{
	static const uint8_t turns[] = { 0, MADCTL_MV | MADCTL_MX, MADCTL_MX | MADCTL_MY,
					 MADCTL_MV | MADCTL_MY };

	return (dialect_madctl(panel) & ~MADCTL_ML) ^ turns[panel->default_rotation];
}

void dialect_setup(const struct panel *panel, enum wire_format format, struct dialect_commands *out)
{
	out->count = 0;
	if (panel->dialect == DIALECT_DCS) {
		put(add(out, DCS_MADCTL), dialect_madctl(panel), 1);
		put(add(out, DCS_COLMOD), wire_format_info(format)->colmod, 1);
		add(out, panel->invert ? DCS_INVERSION_ON : DCS_INVERSION_OFF);
		if (panel->has_te)
			put(add(out, DCS_TE_ON), 0, 1);
		if (panel->has_te && sequence_find(&panel->written_init, DCS_TE_LINE, SIZE_MAX))
			put(add(out, DCS_TE_LINE), 0, 2);
		if (sequence_scroll(&panel->written_init))
			put(add(out, DCS_SCROLL_START), 0, 2);
	} else if (panel->dialect == DIALECT_SSD1306) {
		put(add(out, SSD1306_ADDRESSING), 0, 1);
		add(out, panel->mirror_x ? SSD1306_COLUMNS_MIRRORED : SSD1306_COLUMNS_FORWARD);
		add(out, panel->mirror_y ? SSD1306_ROWS_MIRRORED : SSD1306_ROWS_FORWARD);
	}
	if (panel->dialect == DIALECT_SSD1306 || panel->dialect == DIALECT_SSD1788)
		add(out, panel->invert ? SSD_INVERSION_ON : SSD_INVERSION_OFF);
}

/* Addresses, both inclusive. */
struct span {
	uint32_t first, last;
	bool is_new;
};

static void add_span(struct dialect_commands *out, uint16_t command, struct span span,
		     uint32_t pixels_per_address, int size)
{
	if (!span.is_new)
		return;
	struct dialect_command *added = add(out, command);

	put(added, span.first / pixels_per_address, size);
	put(added, span.last / pixels_per_address, size);
}

static void add_index_span(const struct panel_registers *registers, size_t axis, struct span span,
			   struct dialect_commands *out)
{
	if (!span.is_new)
		return;
	if (registers->n_window == 2) {
		put(add(out, registers->window[axis]), span.last << 8 | span.first, 2);
	} else {
		put(add(out, registers->window[2 * axis]), span.first, 2);
		put(add(out, registers->window[2 * axis + 1]), span.last, 2);
	}
}

static void add_index_window(const struct panel_registers *registers, struct span columns,
			     struct span rows, struct dialect_commands *out)
{
	add_index_span(registers, 0, columns, out);
	add_index_span(registers, 1, rows, out);
	if (registers->n_address == 1) {
		put(add(out, registers->address[0]), rows.first << 8 | columns.first, 2);
	} else {
		put(add(out, registers->address[0]), columns.first, 2);
		put(add(out, registers->address[1]), rows.first, 2);
	}
}

void dialect_window(const struct panel *panel, struct rect window, const struct rect *previous,
		    struct dialect_commands *out)
{
	int32_t x = panel->offset_x + window.x, y = panel->offset_y + window.y;
	struct span columns = { x, x + window.width - 1, true };
	struct span rows = { y, y + window.height - 1, true };

	if (previous) {
		columns.is_new = previous->x != window.x || previous->width != window.width;
		rows.is_new = previous->y != window.y || previous->height != window.height;
	}
	out->count = 0;
	if (panel->dialect == DIALECT_INDEX) {
		add_index_window(&panel->registers, columns, rows, out);
	} else if (panel->dialect == DIALECT_SSD1788) {
		add_span(out, SSD1788_COLUMNS, columns, 2, 1);
		add_span(out, SSD1788_ROWS, rows, 1, 1);
	} else if (panel->dialect == DIALECT_SSD1306) {
		/* A whole window leaves the address back at its start, so a repeat needs none. */
		add_span(out, SSD1306_COLUMNS, columns, 1, 1);
		add_span(out, SSD1306_PAGES, rows, 8, 1);
	} else {
		add_span(out, DCS_COLUMNS, columns, 1, 2);
		add_span(out, DCS_ROWS, rows, 1, 2);
	}
}

uint16_t dialect_write_command(const struct panel *panel)
{
	static const uint16_t commands[N_DIALECTS] = {
		[DIALECT_DCS] = DCS_WRITE,
		[DIALECT_SSD1788] = SSD1788_WRITE,
		[DIALECT_SSD1306] = SSD1306_NOP,
	};

	return panel->dialect == DIALECT_INDEX ? panel->registers.data : commands[panel->dialect];
}

void dialect_partial(const struct panel *panel, struct rect rows, struct dialect_commands *out)
{
	out->count = 0;
	if (!panel->has_partial_mode)
		return;
	if (rect_is_empty(rows)) {
		add(out, DCS_NORMAL_MODE);
		return;
	}
	int32_t top = panel->offset_y + rows.y;

	add_span(out, DCS_PARTIAL_ROWS, (struct span){ top, top + rows.height - 1, true }, 1, 2);
	add(out, DCS_PARTIAL_MODE);
}

void dialect_rate(const struct panel *panel, const struct panel_rate *rate,
		  struct dialect_commands *out)
{
	out->count = 0;
	if (rate)
		put_bytes(add(out, panel->refresh.command), rate->data, rate->size);
}

void dialect_backlight(const struct panel *panel, uint8_t level, struct dialect_commands *out)
{
	const struct panel_backlight *backlight = &panel->backlight;
	uint32_t value = DIV_ROUND_UP((uint32_t)level * backlight->max, 255);

	out->count = 0;
	if (backlight->size == 2 && backlight->low_byte_first)
		value = (value & 0xff) << 8 | value >> 8;
	if (backlight->size)
		put(add(out, backlight->command), value, backlight->size);
}

void dialect_control(const struct panel *panel, const struct panel_control *control,
		     const int32_t *values, struct dialect_commands *out)
{
	out->count = 0;
	struct dialect_command *command = add(out, control->command);

	put_bytes(command, control->prefix, control->prefix_size);
	for (int32_t i = 0; i < control->count; i++) {
		int32_t value = CLAMP(values[i], control->min, control->max);

		if (control->n_levels)
			put_bytes(command, control->levels + value * control->level_size,
				  control->level_size);
		else
			put(command, value, dialects[panel->dialect].word_size);
	}
	put_bytes(command, control->suffix, control->suffix_size);
}

struct panel_reading dialect_health(const struct panel *panel, bool display_on, bool partial)
{
	struct panel_reading reading = panel->health;

	if (panel->dialect != DIALECT_DCS || reading.command != DCS_READ_POWER_MODE) {
		/* What any other register reads is known for a lit panel in normal mode only. */
		if (!display_on || partial)
			memset(reading.mask, 0, sizeof(reading.mask));
		return reading;
	}
	if (!display_on)
		reading.value[0] &= ~POWER_MODE_DISPLAY_ON;
	if (partial)
		reading.value[0] = (reading.value[0] & ~POWER_MODE_NORMAL) | POWER_MODE_PARTIAL;
	return reading;
}

int dialect_dummy_bits(const struct panel *panel, uint16_t command, size_t size)
{
	if (panel->dialect != DIALECT_DCS)
		return panel->bus.dummy_bits;
	if (command == DCS_READ_SCANLINE)
		return panel->bus.scanline_dummy_bits;
	return size > 1 ? panel->bus.dummy_bits : 0;
}
