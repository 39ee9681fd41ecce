/* Writes a panel as panel-mipi-dbi firmware, or as a device tree node. */
#include "panels/export.h"

#include <ctype.h>
#include <errno.h>
#include <string.h>

#include "common/clock.h"
#include "panels/check.h"
#include "panels/dialect.h"
#include "panels/firmware.h"
#include "panels/sequence.h"

/* Both forms give a delay, and a length, one byte. */
#define MAX_VALUE FIRMWARE_MAX_VALUE
#define BYTES_A_LINE 16
/* The driver has 40 bytes for the firmware's name, with ".bin". */
#define MAX_FIRMWARE_NAME 35
#define DRIVER_RESET_WAIT (5 * NS_PER_MS)
/* A file with this source was written for the driver, and is exported as it was imported. */
#define FIRMWARE_SOURCE "Imported from panel-mipi-dbi"

/* Writes steps in one of the two forms. */
struct writer {
	const struct panel *panel;
	FILE *out;
	void (*write)(const struct panel *panel, const struct panel_step *step, FILE *out);
	/* Adds delays where a sequence has less than the controller needs. */
	bool keeps_waits;
	/* The sum of the delays so far; and when any command, sleep-out and sleep-in may follow. */
	int64_t now, any_at, wake_at, sleep_at;
};

static void wait_until(struct writer *writer, int64_t time)
{
	struct panel_step pause = { 0 };

	if (!writer->keeps_waits || time <= writer->now)
		return;
	pause.delay_ms = DIV_ROUND_UP(time - writer->now, NS_PER_MS);
	writer->write(writer->panel, &pause, writer->out);
	writer->now += pause.delay_ms * NS_PER_MS;
}

static void write_step(struct writer *writer, const struct panel_step *step)
{
	const struct panel_waits *waits = &writer->panel->waits;

	if (step->has_command)
		wait_until(writer, writer->any_at);
	if (step_is(step, DCS_SOFT_RESET)) {
		writer->any_at = writer->now + waits->after_reset;
		writer->wake_at = writer->now + waits->reset_to_wake;
	} else if (step_is(step, DCS_SLEEP_OUT)) {
		wait_until(writer, writer->wake_at);
		writer->any_at = writer->now + waits->after_wake;
		writer->sleep_at = writer->now + waits->wake_to_sleep;
	} else if (step_is(step, DCS_SLEEP_IN)) {
		wait_until(writer, writer->sleep_at);
		writer->any_at = writer->now + waits->after_sleep;
		writer->wake_at = writer->now + waits->sleep_to_wake;
	}
	writer->write(writer->panel, step, writer->out);
	writer->now += step->delay_ms * NS_PER_MS;
}

static void write_steps(struct writer *writer, const struct panel_sequence *sequence)
{
	for (size_t i = 0; i < sequence->count; i++)
		write_step(writer, &sequence->steps[i]);
}

/* Some modules lose a set-up command that follows sleep-out closely (Marlin PR 28555). */
static void write_one(struct writer *writer, uint8_t command, const uint8_t *parameter)
{
	wait_until(writer, writer->sleep_at);
	write_step(writer, &(struct panel_step){ true, command, parameter, parameter ? 1 : 0 });
}

/* A sequence that turns the display on is complete, and gets only what [panel] overrides. */
static void write_setup(struct writer *writer, bool is_whole)
{
	const struct panel *panel = writer->panel;
	struct picture_steps init = sequence_picture_steps(&panel->written_init);
	enum wire_format format = panel_usual_format(panel);
	/* The driver's only RGB666 format sends blue first. */
	bool swaps_colors = format == WIRE_RGB666 && !is_whole;
	uint8_t wanted_madctl = dialect_turned_madctl(panel) ^ swaps_colors * MADCTL_BGR;
	uint8_t wanted_colmod = wire_format_info(format)->colmod;

	if (wanted_madctl != (init.madctl ? init.madctl->data[0] & ~MADCTL_ML : 0))
		write_one(writer, DCS_MADCTL, &wanted_madctl);
	if (init.colmod ? (init.colmod->data[0] ^ wanted_colmod) & 0x07 : !is_whole)
		write_one(writer, DCS_COLMOD, &wanted_colmod);
	if (panel->invert != (init.inversion && init.inversion->command == DCS_INVERSION_ON))
		write_one(writer, panel->invert ? DCS_INVERSION_ON : DCS_INVERSION_OFF, NULL);
}

/* From reset to a lit panel. */
static void write_start(struct writer *writer)
{
	const struct panel *panel = writer->panel;
	const struct panel_sequence *init = &panel->written_init;
	bool is_whole = sequence_find_either(init, DCS_DISPLAY_ON, DCS_DISPLAY_ON);

	write_steps(writer, init);
	if (panel->mode == PANEL_COMMAND_MODE) {
		if (!is_whole && !sequence_find_either(init, DCS_SLEEP_OUT, DCS_SLEEP_OUT))
			write_steps(writer, &panel->sequences[SEQUENCE_WAKE]);
		write_setup(writer, is_whole);
	}
	if (!is_whole)
		write_steps(writer, &panel->sequences[SEQUENCE_ON]);
}

static int check_sequence(const struct panel_sequence *sequence, bool is_firmware,
			  struct error *error)
{
	size_t max_size = is_firmware ? MAX_VALUE : MAX_VALUE - 1;

	for (size_t i = 0; i < sequence->count; i++) {
		const struct panel_step *step = &sequence->steps[i];

		if (step->size > max_size)
			return error_set(error, -EINVAL,
					 "%s:%d: this form holds at most %zu parameters a command",
					 step->path, step->line, max_size);
		if (is_firmware && step->command == FIRMWARE_PAUSE && step->size == 1)
			return error_set(error, -EINVAL,
					 "%s:%d: the driver would take command 00 with one "
					 "parameter for a delay",
					 step->path, step->line);
	}
	return 0;
}

static int check_panel(const struct panel *panel, bool is_firmware, struct error *error)
{
	int result = check_sequence(&panel->written_init, is_firmware, error);

	if (panel->dialect != DIALECT_DCS)
		return error_set(error, -EINVAL,
				 "%s speaks the %s dialect, and these kernel drivers only DCS",
				 panel->name, dialect_info(panel->dialect)->name);
	for (size_t kind = SEQUENCE_ON; result == 0 && kind < N_SEQUENCES; kind++)
		result = check_sequence(&panel->sequences[kind], is_firmware, error);
	return result;
}

static void write_firmware_step(const struct panel *panel, const struct panel_step *step, FILE *out)
{
	uint32_t left = step->delay_ms;

	if (step->has_command) {
		fputc(step->command, out);
		fputc(step->size, out);
		for (size_t i = 0; i < step->size; i++)
			fputc(step->data[i], out);
	}
	for (bool is_due = left || !step->has_command; is_due; is_due = left) {
		uint8_t pause[] = { FIRMWARE_PAUSE, 1, MIN(left, MAX_VALUE) };

		fwrite(pause, 1, sizeof(pause), out);
		left -= pause[2];
	}
}

int panel_export_firmware(const struct panel *panel, FILE *out, struct error *error)
{
	/* The driver sends a soft reset, and with a reset pin waits only 5 ms after it. */
	struct writer writer = { panel,
				 out,
				 write_firmware_step,
				 .keeps_waits = !strstr(panel->source, FIRMWARE_SOURCE),
				 .wake_at = panel->waits.reset_to_wake,
				 .any_at = panel->waits.after_reset > DRIVER_RESET_WAIT
						   ? panel->waits.after_reset
						   : 0 };

	if (panel->mode == PANEL_VIDEO_MODE)
		return error_set(error, -EINVAL,
				 "%s is a video-mode panel, which panel-mipi-dbi does not drive; "
				 "use --to device-tree",
				 panel->name);
	if (check_panel(panel, true, error) < 0)
		return -EINVAL;
	fwrite(FIRMWARE_HEADER, 1, FIRMWARE_HEADER_SIZE, out);
	write_start(&writer);
	return 0;
}

/* For such a panel, a record's type is the D/C bit. */
static bool is_set_up_over_spi(const struct panel *panel)
{
	return panel->mode == PANEL_VIDEO_MODE && panel->bus.interface < PANEL_I2C;
}

static void write_record(const struct panel *panel, const struct panel_step *step, uint32_t delay,
			 FILE *out)
{
	uint8_t type = step->packet_type ? step->packet_type : panel_packet_type(false, step->size);

	if (!is_set_up_over_spi(panel))
		fprintf(out, "\t\t%02x %02x %02zx %02x", type, delay, step->size + 1,
			step->command);
	else if (step->size)
		fprintf(out, "\t\t00 00 01 %02x\n\t\t01 %02x %02zx", step->command, delay,
			step->size);
	else
		fprintf(out, "\t\t00 %02x 01 %02x", delay, step->command);
	for (size_t i = 0; i < step->size; i++)
		fprintf(out, i % BYTES_A_LINE == BYTES_A_LINE - 1 ? "\n\t\t\t %02x" : " %02x",
			step->data[i]);
	fputc('\n', out);
}

/* A wait that has no command, or is too long for one, is put on a no-operation command. */
static void write_tree_step(const struct panel *panel, const struct panel_step *step, FILE *out)
{
	static const struct panel_step nothing = { true, DCS_NOP };
	uint32_t left = step->delay_ms;

	for (bool is_due = step->has_command; is_due || left; is_due = false) {
		uint32_t delay = MIN(left, MAX_VALUE);

		write_record(panel, is_due ? step : &nothing, delay, out);
		left -= delay;
	}
}

static void write_number(FILE *out, int depth, const char *name, long long value)
{
	fprintf(out, "%.*s%s = <%lld>;\n", depth, "\t\t\t", name, value);
}

static void write_dsi(const struct panel_timing *timing, FILE *out)
{
	static const char *const flags[] = {
		[DSI_BURST] = "MIPI_DSI_MODE_VIDEO | MIPI_DSI_MODE_VIDEO_BURST | ",
		[DSI_SYNC_PULSE] = "MIPI_DSI_MODE_VIDEO | MIPI_DSI_MODE_VIDEO_SYNC_PULSE | ",
		[DSI_SYNC_EVENT] = "MIPI_DSI_MODE_VIDEO | ",
		[DSI_COMMAND] = "",
	};
	static const int flag_values[] = { 0x803, 0x805, 0x801, 0x800 };
	int format = timing->bits_per_pixel == 24 ? 0 : timing->bits_per_pixel == 18 ? 2 : 3;

	/* Numbers, so that the node compiles without the vendor's headers. */
	fprintf(out, "\tcompatible = \"simple-panel-dsi\";\n\treg = <0>;\n");
	fprintf(out, "\tdsi,flags = <0x%x>; /* %sMIPI_DSI_MODE_LPM */\n",
		flag_values[timing->dsi_mode], flags[timing->dsi_mode]);
	fprintf(out, "\tdsi,format = <%d>; /* %d bits */\n", format, timing->bits_per_pixel);
	write_number(out, 1, "dsi,lanes", timing->dsi_lanes);
}

static void write_dbi(const struct panel *panel, FILE *out)
{
	bool is_turned = dialect_turned_madctl(panel) & MADCTL_MV;
	char name[MAX_FIRMWARE_NAME + 1] = "";

	for (size_t i = 0; i < MAX_FIRMWARE_NAME && panel->name[i]; i++)
		name[i] = isalnum((unsigned char)panel->name[i]) ? panel->name[i] : '-';
	fprintf(out, "\t/* Loads /lib/firmware/%s.bin. Add spi-max-frequency and dc-gpios. */\n",
		name);
	fprintf(out, "\tcompatible = \"%s\", \"panel-mipi-dbi-spi\";\n\treg = <0>;\n", name);
	if (panel_usual_format(panel) == WIRE_RGB666)
		fputs("\tformat = \"b6x2g6x2r6x2\";\n", out);
	/* The driver does not start without these, and takes 0 for unknown. */
	write_number(out, 1, "width-mm", is_turned ? panel->height_mm : panel->width_mm);
	write_number(out, 1, "height-mm", is_turned ? panel->width_mm : panel->height_mm);
}

static void write_video(const struct panel *panel, FILE *out)
{
	if (panel->timing.dsi_lanes)
		write_dsi(&panel->timing, out);
	else
		fprintf(out, "\tcompatible = \"simple-panel%s\";\n\treg = <0>;\n",
			is_set_up_over_spi(panel) ? "-spi" : "");
	if (panel->width_mm) {
		write_number(out, 1, "width-mm", panel->width_mm);
		write_number(out, 1, "height-mm", panel->height_mm);
	}
}

static void write_delays(const struct panel_power *power, FILE *out)
{
	write_number(out, 1, "prepare-delay-ms",
		     DIV_ROUND_UP(power->supply_wait + power->enable_wait, NS_PER_MS));
	write_number(out, 1, "reset-delay-ms", DIV_ROUND_UP(power->reset_pulse, NS_PER_MS));
	write_number(out, 1, "init-delay-ms", DIV_ROUND_UP(power->reset_wait, NS_PER_MS));
	write_number(out, 1, "unprepare-delay-ms", DIV_ROUND_UP(power->off_wait, NS_PER_MS));
}

static void write_axis(int depth, char letter, int32_t size, const struct panel_axis *axis,
		       FILE *out)
{
	static const char *const names[] = { "active", "front-porch", "sync-len", "back-porch" };
	const int32_t values[] = { size, axis->front_porch, axis->sync, axis->back_porch };

	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		fprintf(out, "%.*s%c%s = <%d>;\n", depth, "\t\t\t", letter, names[i], values[i]);
}

static void write_video_timing(const struct panel *panel, FILE *out)
{
	const struct panel_timing *timing = &panel->timing;

	fputs("\n\tdisplay-timings {\n\t\ttiming0 {\n", out);
	write_number(out, 3, "clock-frequency", 1000LL * timing->clock_khz);
	write_axis(3, 'h', panel->width, &timing->horizontal, out);
	write_axis(3, 'v', panel->height, &timing->vertical, out);
	write_number(out, 3, "hsync-active", timing->horizontal.sync_active_high);
	write_number(out, 3, "vsync-active", timing->vertical.sync_active_high);
	write_number(out, 3, "de-active", !timing->data_enable_active_low);
	write_number(out, 3, "pixelclk-active", !timing->drive_on_falling_edge);
	fputs("\t\t};\n\t};\n", out);
}

/* The back porches are the offsets, under the MADCTL and the scroll that the sequence leaves. */
static void write_window(const struct panel *panel, FILE *out)
{
	uint8_t madctl = dialect_turned_madctl(panel), flips = madctl ^ dialect_madctl(panel);
	int32_t scroll = sequence_scroll(&panel->written_init) % panel->gram_height;
	struct panel_axis columns = { .back_porch = panel->offset_x };
	struct panel_axis rows = { .back_porch = panel->offset_y };
	bool is_turned = madctl & MADCTL_MV;

	if (flips & MADCTL_MX)
		columns.back_porch = panel->gram_width - panel->width - panel->offset_x;
	if (flips & MADCTL_MY)
		rows.back_porch = panel->gram_height - panel->height - panel->offset_y;
	rows.back_porch += madctl & MADCTL_MY ? panel->gram_height - scroll : scroll;
	rows.back_porch %= panel->gram_height;
	fputs("\n\tpanel-timing {\n", out);
	write_number(out, 2, "clock-frequency", 0);
	write_axis(2, is_turned ? 'v' : 'h', panel->width, &columns, out);
	write_axis(2, is_turned ? 'h' : 'v', panel->height, &rows, out);
	fputs("\t};\n", out);
}

static void write_sequences(const struct panel *panel, FILE *out)
{
	const struct panel_sequence *sleep = &panel->sequences[SEQUENCE_SLEEP];
	struct writer writer = { panel, out, write_tree_step };

	if (panel->written_init.count || panel->sequences[SEQUENCE_ON].count) {
		fputs("\n\tpanel-init-sequence = [\n", out);
		write_start(&writer);
		fputs("\t];\n", out);
	}
	if (sleep->count || panel->sequences[SEQUENCE_OFF].count) {
		fputs("\n\tpanel-exit-sequence = [\n", out);
		if (!sequence_find_either(sleep, DCS_DISPLAY_OFF, DCS_DISPLAY_OFF))
			write_steps(&writer, &panel->sequences[SEQUENCE_OFF]);
		write_steps(&writer, sleep);
		fputs("\t];\n", out);
	}
}

int panel_export_device_tree(const struct panel *panel, FILE *out, struct error *error)
{
	if (check_panel(panel, false, error) < 0)
		return -EINVAL;
	fputs("/* Put this under the host's node, and add its supply, pins, backlight and port. "
	      "*/\n"
	      "panel@0 {\n",
	      out);
	(panel->mode == PANEL_VIDEO_MODE ? write_video : write_dbi)(panel, out);
	write_delays(&panel->power, out);
	write_sequences(panel, out);
	if (panel->mode == PANEL_VIDEO_MODE)
		write_video_timing(panel, out);
	else
		write_window(panel, out);
	fputs("};\n", out);
	return 0;
}

const char *panel_export_caveat(const struct panel *panel)
{
	if (panel->mode == PANEL_VIDEO_MODE)
		return NULL;
	if (panel->bus.interface != PANEL_SPI_4_WIRE && panel->bus.interface != PANEL_SPI_3_WIRE)
		return "panel-mipi-dbi drives only 3- and 4-wire SPI, and this panel has another "
		       "interface.";
	if (panel_usual_format(panel) != WIRE_RGB565 && panel_usual_format(panel) != WIRE_RGB666)
		return "panel-mipi-dbi sends only rgb565 and rgb666; put one of them first in the "
		       "panel's formats.";
	return NULL;
}
