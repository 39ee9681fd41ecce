/* The MIPI DCS dialect: ST77xx, ILI93xx, ILI94xx, HX8357, GC9A01 and the like. */
#include <string.h>

#include "panels/dialects/builder.h"
#include "panels/sequence.h"

enum power_mode_bit {
	POWER_MODE_DISPLAY_ON = 0x04,
	POWER_MODE_NORMAL = 0x08,
	POWER_MODE_PARTIAL = 0x20,
};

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

static void dcs_setup(const struct panel *panel, enum wire_format format,
		      struct dialect_commands *out)
{
	command_put(commands_add(out, DCS_MADCTL), dialect_madctl(panel), 1);
	command_put(commands_add(out, DCS_COLMOD), wire_format_info(format)->colmod, 1);
	commands_add(out, panel->invert ? DCS_INVERSION_ON : DCS_INVERSION_OFF);
	if (panel->has_te)
		command_put(commands_add(out, DCS_TE_ON), 0, 1);
	if (panel->has_te && sequence_find(&panel->written_init, DCS_TE_LINE, SIZE_MAX))
		command_put(commands_add(out, DCS_TE_LINE), 0, 2);
	if (sequence_scroll(&panel->written_init))
		command_put(commands_add(out, DCS_SCROLL_START), 0, 2);
}

static void dcs_read_setup(struct panel *panel, const struct panel_sequence *init)
{
	panel->invert = sequence_leaves_on(init, DCS_INVERSION_ON, DCS_INVERSION_OFF);
}

static void dcs_window(const struct panel *panel, struct dialect_span columns,
		       struct dialect_span rows, struct dialect_commands *out)
{
	commands_add_span(out, DCS_COLUMNS, columns, 1, 2);
	commands_add_span(out, DCS_ROWS, rows, 1, 2);
}

static bool dcs_skips_in_init(const struct panel *panel, const struct panel_step *step)
{
	if (step->command == DCS_COLUMNS || step->command == DCS_ROWS)
		return step->size == 4;
	return step_is(step, DCS_WRITE);
}

void dialect_partial(const struct panel *panel, struct rect rows, struct dialect_commands *out)
{
	out->count = 0;
	if (!panel->has_partial_mode)
		return;
	if (rect_is_empty(rows)) {
		commands_add(out, DCS_NORMAL_MODE);
		return;
	}
	int32_t top = panel->offset_y + rows.y;

	commands_add_span(out, DCS_PARTIAL_ROWS,
			  (struct dialect_span){ top, top + rows.height - 1, true }, 1, 2);
	commands_add(out, DCS_PARTIAL_MODE);
}

struct panel_reading dialect_health(const struct panel *panel, bool display_on, bool partial)
{
	struct panel_reading reading = panel->health;

	if (panel->dialect != DIALECT_DCS || reading.command != DCS_READ_POWER_MODE) {
		/* The value of any other register is known only for a lit panel in normal mode. */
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

const struct dialect_ops dcs_ops = {
	.name = "dcs",
	.word_size = 1,
	.soft_reset = DCS_SOFT_RESET,
	.sleep_in = DCS_SLEEP_IN,
	.sleep_out = DCS_SLEEP_OUT,
	.display_on = DCS_DISPLAY_ON,
	.display_off = DCS_DISPLAY_OFF,
	.write = DCS_WRITE,
	.nop = DCS_NOP,
	.features = DIALECT_MIRRORS | DIALECT_INVERTS | DIALECT_SWAPS_COLORS | DIALECT_DCS_EXTRAS,
	.max_width = PANEL_MAX_SIZE,
	.max_height = PANEL_MAX_SIZE,
	.column_step = 1,
	.row_step = 1,
	.defaults = POWER_DEFAULTS DCS_BUS_DEFAULTS
	"[panel]\n formats = rgb565\n blank-lines = 4\n te = yes\n partial-mode = yes\n"
	"health = 0A: 1C\n health-mask = 7C\n"
	"[waits]\n after-reset = 5\n reset-to-wake = 120\n after-wake = 5\n"
	"wake-to-sleep = 120\n after-sleep = 5\n sleep-to-wake = 120\n"
	"[on]\n command = 29\n [off]\n command = 28\n"
	"[sleep]\n command = 10\n delay = 5\n [wake]\n command = 11\n delay = 120\n",
	.video_defaults = VIDEO_DEFAULTS,
	.window = dcs_window,
	.setup = dcs_setup,
	.read_setup = dcs_read_setup,
	.skips_in_init = dcs_skips_in_init,
};
