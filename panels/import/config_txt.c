/* A Raspberry Pi's config.txt. Its display overlays become [output] sections of displayd.conf. */
#include <stdlib.h>
#include <string.h>

#include "common/text.h"
#include "panels/board/board.h"
#include "panels/board/boot_config.h"
#include "panels/import/controller.h"
#include "panels/import/importer.h"
#include "panels/import/scan.h"

#define MAX_DISPLAYS 8
/* Each lookup of a board reads all board files. A real config.txt has a few overlays. */
#define MAX_OVERLAYS 100
#define MAX_GPIO 57

#define MIPI_DBI_OVERLAY "mipi-dbi-spi"
/* The defaults of that overlay. */
#define MIPI_DBI_HZ 32000000
#define MIPI_DBI_WIDTH 320
#define MIPI_DBI_HEIGHT 240

/* What the parameters of one overlay say. A number that is not given is -1. */
struct display {
	char overlay[BOOT_WORD_MAX];
	/* The board or the shipped panel that it names; and the base name of its firmware. */
	char board[PANEL_NAME_MAX], panel[PANEL_NAME_MAX], firmware[PANEL_NAME_MAX];
	int32_t bus, chip_select, hz, reset, dc, backlight;
	int32_t width, height, offset_x, offset_y;
	int32_t cpol, cpha, is_write_only, is_bgr;
};

static const struct {
	const char *name;
	size_t offset;
	/* 1 for a switch. */
	int32_t max;
} numbers[] = {
	{ "speed", offsetof(struct display, hz), MAX_SPI_HZ },
	{ "reset-gpio", offsetof(struct display, reset), MAX_GPIO },
	{ "reset_pin", offsetof(struct display, reset), MAX_GPIO },
	{ "dc-gpio", offsetof(struct display, dc), MAX_GPIO },
	{ "dc_pin", offsetof(struct display, dc), MAX_GPIO },
	{ "backlight-gpio", offsetof(struct display, backlight), MAX_GPIO },
	{ "led_pin", offsetof(struct display, backlight), MAX_GPIO },
	{ "width", offsetof(struct display, width), PANEL_MAX_SIZE },
	{ "height", offsetof(struct display, height), PANEL_MAX_SIZE },
	{ "x-offset", offsetof(struct display, offset_x), PANEL_MAX_SIZE },
	{ "y-offset", offsetof(struct display, offset_y), PANEL_MAX_SIZE },
	{ "cpol", offsetof(struct display, cpol), 1 },
	{ "cpha", offsetof(struct display, cpha), 1 },
	{ "write-only", offsetof(struct display, is_write_only), 1 },
	{ "bgr", offsetof(struct display, is_bgr), 1 },
};

static bool find_board(struct display *display, const char *name)
{
	struct board *board = board_find_by_overlay(name);

	if (board)
		memcpy(display->board, board->name, sizeof(display->board));
	board_destroy(board);
	return display->board[0];
}

static bool find_panel(struct display *display, const char *name)
{
	struct panel *panel = controller_named_in(name, FAMILY_ANY);

	if (panel)
		memcpy(display->panel, panel->name, sizeof(display->panel));
	panel_destroy(panel);
	return display->panel[0];
}

static bool read_number(struct import *import, struct display *display,
			const struct boot_parameter *parameter)
{
	for (size_t i = 0; i < ARRAY_SIZE(numbers); i++) {
		int32_t *field = (int32_t *)((char *)display + numbers[i].offset);
		int64_t number = -1;
		bool is_on;

		if (!text_same_name(parameter->name, numbers[i].name))
			continue;
		if (numbers[i].max == 1 && text_to_bool(parameter->value, &is_on))
			*field = is_on;
		else if (text_to_integer(parameter->value, &number) && number >= 0 &&
			 number <= numbers[i].max)
			*field = number;
		else
			import_note(
				import, "Line %d: %s=%s is left out: it is not a number up to %d.",
				import->line, parameter->name, parameter->value, numbers[i].max);
		return true;
	}
	return false;
}

/* spi0-1 is chip select 1 of bus 0. */
static bool read_device(struct display *display, const char *name)
{
	int32_t bus, chip_select;

	if (strncasecmp(name, "spi", 3) != 0 || !text_to_pair(name + 3, '-', &bus, &chip_select) ||
	    MIN(bus, chip_select) < 0)
		return false;
	display->bus = bus;
	display->chip_select = chip_select;
	return true;
}

static void read_parameter(struct import *import, struct display *display,
			   const struct boot_parameter *parameter)
{
	const char *name = parameter->name, *value = parameter->value;
	bool needs_model = text_same_name(display->overlay, "fbtft") && !display->board[0] &&
			   !display->panel[0];

	if (read_number(import, display, parameter) || read_device(display, name) ||
	    (needs_model && (find_board(display, name) || find_panel(display, name))))
		return;
	if (text_same_name(name, "compatible") && display->firmware[0])
		snprintf(display->firmware, sizeof(display->firmware), "%.*s",
			 (int)strspn(value, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ01"
					    "23456789,._-"),
			 value);
	else if (text_same_name(name, "rotate"))
		import_note(import,
			    "Line %d: rotate=%s is left out, because each driver counts it "
			    "differently. Add rotate if the picture needs turning.",
			    import->line, value);
	else
		import_note(import, "Line %d: %s is left out.", import->line, name);
}

static int read_parameters(struct import *import, const struct boot_config *config, size_t index,
			   struct display *display)
{
	int count = 0;

	for (size_t i = index; i < config->text.count; i++) {
		const struct boot_line *line = &config->lines[i];

		if ((!boot_line_is(line, "dtparam") && i != index) || line->overlay != index)
			continue;
		import->line = i + 1;
		if (!boot_line_is_unconditional(line))
			import_note(import,
				    "Line %d is taken, although it stands under a filter and may "
				    "not apply to your Pi.",
				    import->line);
		for (struct boot_parameter parameter = { line }; boot_parameter_next(&parameter);) {
			if (++count > MAX_OVERLAYS)
				return refuse(
					import,
					"the overlay has more than the limit of %d parameters",
					MAX_OVERLAYS);
			read_parameter(import, display, &parameter);
		}
	}
	import->line = index + 1;
	return 0;
}

static void note_firmware(struct import *import, struct display *display)
{
	import_note(import, "The init sequence is in the firmware. Make the panel file with:");
	import_note(import,
		    "displayctl panel import /lib/firmware/%s.bin --size %dx%d --offset %d,%d > "
		    "/etc/displayd/panels/%s.panel",
		    display->firmware, display->width < 0 ? MIPI_DBI_WIDTH : display->width,
		    display->height < 0 ? MIPI_DBI_HEIGHT : display->height,
		    MAX(display->offset_x, 0), MAX(display->offset_y, 0), display->firmware);
	memcpy(display->panel, display->firmware, sizeof(display->panel));
	display->hz = display->hz < 0 ? MIPI_DBI_HZ : display->hz;
}

/* A shipped panel of the same size, such as st7789-240x240, has the offset too. */
static void choose_variant(struct import *import, struct display *display)
{
	struct panel *panel = NULL;
	char name[PANEL_NAME_MAX + 32];

	for (int i = 0; i < 3 && !panel && display->width > 0 && display->height > 0; i++) {
		snprintf(name, sizeof(name), i ? "%s-%dx%d" : "%s", display->panel,
			 i == 1 ? display->width : display->height,
			 i == 1 ? display->height : display->width);
		if (panel_load(name, &panel, NULL) == 0 &&
		    (int64_t)panel->width * panel->height !=
			    (int64_t)display->width * display->height) {
			panel_destroy(panel);
			panel = NULL;
		}
	}
	if (panel)
		memcpy(display->panel, panel->name, sizeof(display->panel));
	else if (display->width > 0 || display->height > 0)
		import_note(import,
			    "No shipped panel has this width and height. Write one that extends %s "
			    "and sets size and offset.",
			    display->panel);
	else
		panel_load(display->panel, &panel, NULL);
	if (panel && display->is_bgr > 0 && !panel->bgr)
		import_note(import,
			    "The overlay has bgr. If red is blue, write a panel file that extends "
			    "%s and has 'color-order = bgr'.",
			    display->panel);
	panel_destroy(panel);
	if (display->dc < 0)
		import_note(import, "The overlay gives no D/C pin; add dc-gpio.");
}

static void print_output(const struct display *display, int number, FILE *out)
{
	const struct {
		const char *key;
		int32_t line;
	} gpios[] = { { "reset-gpio", display->reset },
		      { "dc-gpio", display->dc },
		      { "backlight-gpio", display->backlight } };

	if (number)
		fprintf(out, "\n[output display%d]\n", number + 1);
	else
		fputs("\n[output main]\n", out);
	if (display->board[0])
		fprintf(out, "board = %s\n", display->board);
	else
		fprintf(out, "backend = spidev\npanel = %s\n", display->panel);
	if (!display->board[0] || display->bus >= 0)
		fprintf(out, "device = /dev/spidev%d.%d\n", MAX(display->bus, 0),
			MAX(display->chip_select, 0));
	if (display->hz > 0)
		fprintf(out, "spi-hz = %d\n", display->hz);
	if (display->cpol > 0 || display->cpha > 0)
		fprintf(out, "spi-mode = %d\n", 2 * (display->cpol > 0) + (display->cpha > 0));
	/* Without a D/C pin, panel-mipi-dbi sends 9-bit words. */
	if (display->firmware[0] && display->dc < 0)
		fputs("interface = 3-wire\n", out);
	if (display->is_write_only > 0)
		fputs("miso = no\n", out);
	for (size_t i = 0; i < ARRAY_SIZE(gpios); i++) {
		if (gpios[i].line >= 0)
			fprintf(out, "%s = GPIO%d\n", gpios[i].key, gpios[i].line);
	}
}

/* Returns 1 if the overlay on line @index is a display's, else 0; or an error. */
static int read_overlay(struct import *import, const struct boot_config *config, size_t index,
			struct display *display)
{
	*display = (struct display){ "", "", "", "", -1, -1, -1, -1, -1,
				     -1, -1, -1, -1, -1, -1, -1, -1, -1 };
	const char *name = boot_overlay_name(&config->lines[index], display->overlay);

	if (text_same_name(name, MIPI_DBI_OVERLAY))
		snprintf(display->firmware, sizeof(display->firmware), "panel");
	else if (!text_same_name(name, "fbtft") && !find_board(display, name) &&
		 !(strcasestr(name, "-spi") && find_panel(display, name)))
		return 0;
	if (read_parameters(import, config, index, display) < 0)
		return -EINVAL;
	if (display->firmware[0])
		note_firmware(import, display);
	else if (display->panel[0])
		choose_variant(import, display);
	else if (!display->board[0])
		return refuse(import, "this overlay names no controller that displayd ships; see "
				      "'displayctl panel list' and 'displayctl board list'");
	import_note(
		import,
		"Remove the overlay on line %d and its dtparam lines, so that spidev gets the bus.",
		(int)index + 1);
	return 1;
}

static int read_overlays(struct import *import, const struct boot_config *config)
{
	struct display displays[MAX_DISPLAYS];
	int count = 0, n_overlays = 0;

	for (size_t i = 0; i < config->text.count; i++) {
		if (!boot_line_is(&config->lines[i], "dtoverlay"))
			continue;
		import->line = i + 1;
		if (++n_overlays > MAX_OVERLAYS || count == MAX_DISPLAYS)
			return refuse(
				import,
				"the file has more than the limit of %d overlays or %d displays",
				MAX_OVERLAYS, MAX_DISPLAYS - 1);
		int result = read_overlay(import, config, i, &displays[count]);

		if (result < 0)
			return result;
		count += result;
	}
	import->line = 0;
	if (!count)
		return refuse(
			import,
			"this config.txt loads no display overlay that is known: " MIPI_DBI_OVERLAY
			", fbtft, or one that a board replaces. Is it "
			"commented out? Else import the overlay's .dtbo");
	import_note(import, "This is for /etc/displayd/displayd.conf. It is not a panel file.");
	for (int i = 0; i < count; i++)
		print_output(&displays[i], i, import->out);
	import->is_printed = true;
	return 0;
}

static int read_config_txt(struct import *import, const struct import_input *input)
{
	struct boot_config config;

	if (boot_config_parse(&config, input->text, strlen(input->text)) < 0)
		return error_no_memory(import->error);
	int result = read_overlays(import, &config);

	boot_config_finish(&config);
	return result;
}

static enum probe_score probe_config_txt(const struct import_input *input)
{
	enum probe_score score = PROBE_NO;

	for (struct cursor line = { input->text }; scan_skip(&line, "");
	     line.at = strchrnul(line.at, '\n')) {
		const char *key = line.at + strspn(line.at, "# \t"),
			   *end = key + scan_word_length(key);

		if (end[strspn(end, " \t")] == '=' &&
		    (strncasecmp(key, "dtoverlay", 9) == 0 || strncasecmp(key, "dtparam", 7) == 0))
			score = MAX(score, key == line.at ? PROBE_LIKELY : PROBE_POSSIBLE);
	}
	return score;
}

const struct importer config_txt_importer = {
	.name = "config-txt",
	.probe = probe_config_txt,
	.read = read_config_txt,
};
