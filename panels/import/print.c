/* Writes the result of an import as a panel file. */
#include "common/clock.h"
#include "panels/check.h"
#include "panels/dialect.h"
#include "panels/import/context.h"

static const char *yes_or_no(bool value)
{
	return value ? "yes" : "no";
}

static void print_command_mode(const struct import *import, FILE *out)
{
	const struct panel *panel = &import->panel;
	const char *format = wire_format_info(panel->formats.list[0])->name;

	if (panel->gram_width)
		fprintf(out, "gram = %dx%d\n", panel->gram_width, panel->gram_height);
	if (panel->blank_lines)
		fprintf(out, "blank-lines = %d\n", panel->blank_lines);
	if (panel->blank_lines &&
	    (panel->front_porch || (import->parent && import->parent->front_porch)))
		fprintf(out, "front-porch = %d\n", panel->front_porch);
	fprintf(out, "offset = %d,%d\nrotate = %d\n", panel->offset_x, panel->offset_y,
		90 * (int)panel->default_rotation);
	if (panel->dialect != DIALECT_INDEX)
		fprintf(out, "mirror-x = %s\nmirror-y = %s\ninvert = %s\n",
			yes_or_no(panel->mirror_x), yes_or_no(panel->mirror_y),
			yes_or_no(panel->invert));
	if (dialect_info(panel->dialect)->features & DIALECT_SWAPS_COLORS)
		fprintf(out, "color-order = %s\n", panel->bgr ? "bgr" : "rgb");
	if (panel->madctl_extra || (import->parent && import->parent->madctl_extra))
		fprintf(out, "madctl-extra = %02X\n", panel->madctl_extra);
	if (panel->formats.count)
		fprintf(out, "formats = %s\n", format);
	if (panel->formats.count && import->parent)
		fprintf(out, "serial-formats = %s\n", format);
	/* Nothing can be read through the shift registers of such a module. */
	if (panel->bus.interface == PANEL_SPI_16_BIT)
		fputs("id = none\nhealth = none\n", out);
}

static void print_panel(const struct import *import, FILE *out)
{
	const struct panel *panel = &import->panel;

	fputs("\n[panel]\nversion = 1\n", out);
	if (import->parent)
		fprintf(out, "extends = %s\n", import->parent_name);
	else if (panel->dialect != DIALECT_DCS)
		fprintf(out, "dialect = %s\n", dialect_info(panel->dialect)->name);
	if (panel->is_template)
		fputs("template = yes\n", out);
	fprintf(out, "description = Imported panel\nsource = Imported from %s\n", import->kind);
	fprintf(out, "size = %dx%d\n", panel->width, panel->height);
	if (panel->width_mm && panel->height_mm)
		fprintf(out, "size-mm = %dx%d\n", panel->width_mm, panel->height_mm);
	if (panel->mode == PANEL_COMMAND_MODE)
		print_command_mode(import, out);
	else
		fputs("mode = video\n", out);
}

static void print_registers(const struct panel_registers *registers, FILE *out)
{
	fputs("\n[registers]\nwindow =", out);
	for (size_t i = 0; i < registers->n_window; i++)
		fprintf(out, " %02X", registers->window[i]);
	fputs("\naddress =", out);
	for (size_t i = 0; i < registers->n_address; i++)
		fprintf(out, " %02X", registers->address[i]);
	fprintf(out, "\ndata = %02X\n", registers->data);
}

static void print_bus(const struct panel_bus *bus, FILE *out)
{
	fprintf(out, "\n[bus]\ninterface = %s\n", panel_interface_name(bus->interface));
	if (bus->interface < PANEL_I2C)
		fprintf(out, "spi-mode = %d\n", bus->spi_mode);
	if (bus->interface == PANEL_SPI_START_BYTE)
		fprintf(out, "start-byte = %02X\n", bus->start_byte);
	if (bus->max_hz)
		fprintf(out, "max-hz = %d\n", bus->max_hz);
}

static void print_power(const struct panel_power *power, FILE *out)
{
	const struct {
		const char *key;
		int64_t time;
	} times[] = {
		{ "supply-wait", power->supply_wait },
		{ "reset-pulse", power->reset_pulse },
		{ "reset-wait", power->reset_wait },
		{ "off-wait", power->off_wait },
	};
	const char *heading = "\n[power]\n";

	for (size_t i = 0; i < ARRAY_SIZE(times); i++) {
		if (!times[i].time)
			continue;
		fprintf(out, "%s%s = %lld\n", heading, times[i].key,
			(long long)(times[i].time / NS_PER_MS));
		heading = "";
	}
}

static void print_axis(char letter, const struct panel_axis *axis, FILE *out)
{
	fprintf(out, "%c-front-porch = %d\n%c-sync = %d\n%c-back-porch = %d\n%c-sync-active = %s\n",
		letter, axis->front_porch, letter, axis->sync, letter, axis->back_porch, letter,
		axis->sync_active_high ? "high" : "low");
}

static void print_timing(const struct panel_timing *timing, FILE *out)
{
	fputs("\n[timing]\n", out);
	if (timing->clock_khz)
		fprintf(out, "clock-khz = %d\n", timing->clock_khz);
	print_axis('h', &timing->horizontal, out);
	print_axis('v', &timing->vertical, out);
	fprintf(out, "data-enable-active = %s\ndrive-edge = %s\nbits-per-pixel = %d\n",
		timing->data_enable_active_low ? "low" : "high",
		timing->drive_on_falling_edge ? "falling" : "rising", timing->bits_per_pixel);
	if (timing->dsi_lanes)
		fprintf(out, "dsi-lanes = %d\ndsi-mode = %s\n", timing->dsi_lanes,
			panel_dsi_mode_name(timing->dsi_mode));
}

static void print_command(const struct panel *panel, const struct panel_step *step, FILE *out)
{
	size_t word = dialect_info(panel->dialect)->word_size;
	uint8_t type = panel->mode == PANEL_VIDEO_MODE ? step->packet_type : 0;

	if (!type || type == panel_packet_type(false, step->size))
		fputs("command =", out);
	else if (type == panel_packet_type(true, step->size))
		fputs("generic =", out);
	else
		fprintf(out, "packet = %02X", type);
	fprintf(out, " %0*X", 2 * (int)word, step->command);
	for (size_t i = 0; i < step->size; i++)
		fprintf(out, i % word ? "%02X" : " %02X", step->data[i]);
	fputc('\n', out);
}

static void print_sequence(const struct import *import, enum panel_sequence_kind kind, FILE *out)
{
	const struct panel *panel = &import->panel;
	const struct panel_sequence *sequence = &panel->sequences[kind];

	if (sequence->count)
		fprintf(out, "\n[%s]\n", panel_sequence_name(kind));
	if (sequence->count && kind == SEQUENCE_INIT && import->inherits_init)
		fputs("inherit = yes\n", out);
	for (size_t i = 0; i < sequence->count; i++) {
		const struct panel_step *step = &sequence->steps[i];

		if (step->has_command)
			print_command(panel, step, out);
		if (step->delay_ms || !step->has_command)
			fprintf(out, "delay = %u\n", step->delay_ms);
	}
}

void import_print(const struct import *import)
{
	const struct panel *panel = &import->panel;

	print_panel(import, import->out);
	if (panel->registers.n_window)
		print_registers(&panel->registers, import->out);
	print_bus(&panel->bus, import->out);
	print_power(&panel->power, import->out);
	if (panel->mode == PANEL_VIDEO_MODE && panel->refresh.hz)
		fprintf(import->out, "\n[refresh]\nhz = %.0f\n", panel->refresh.hz);
	if (panel->mode == PANEL_VIDEO_MODE)
		print_timing(&panel->timing, import->out);
	for (enum panel_sequence_kind kind = 0; kind < N_SEQUENCES; kind++)
		print_sequence(import, kind, import->out);
}
