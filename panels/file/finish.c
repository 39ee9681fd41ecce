/* Checks a panel after its last line is read, and derives the values that were left out. */
#include <math.h>
#include <string.h>

#include "common/text.h"
#include "panels/dialect.h"
#include "panels/file/reader.h"
#include "panels/sequence.h"
#include "panels/timing.h"

static bool is_given(const struct reader *reader, const char *section, const char *name)
{
	return place_of(reader, section, name).line;
}

/* The line to report for @name: its own, or that of `size` if only that is in this file. */
static struct place blame(const struct reader *reader, const char *name)
{
	struct place place = place_of(reader, "panel", name);
	struct place size = place_of(reader, "panel", "size");
	bool size_is_newer = size.path == reader->place.path && place.path != size.path;

	return place.line && !size_is_newer ? place : size;
}

static void require(struct reader *reader, const char *section, const char *name, const char *like)
{
	if (!is_given(reader, section, name) && !reader->panel->is_template)
		fault(reader, "[%s] needs %s, as in '%s = %s'", section, name, name, like);
}

static void check_address_range(struct reader *reader)
{
	const struct panel *panel = reader->panel;
	const struct panel_registers *registers = &panel->registers;
	const struct dialect_ops *dialect = dialect_info(panel->dialect);
	int32_t columns = dialect->max_width, rows = dialect->max_height;

	/* These layouts put two addresses into one 16-bit register. */
	if (registers->n_window == 2 || registers->n_address == 1) {
		columns = MIN(columns, 256);
		rows = MIN(rows, 256);
	}
	if (panel->gram_width > columns || panel->gram_height > rows)
		fault_at(reader, blame(reader, "gram"),
			 "this controller's addresses reach only %dx%d", columns, rows);
}

static void finish_geometry(struct reader *reader)
{
	struct panel *panel = reader->panel;

	if (!panel->gram_width) {
		panel->gram_width = panel->offset_x + panel->width;
		panel->gram_height = panel->offset_y + panel->height;
	}
	if (panel->offset_x + panel->width > panel->gram_width ||
	    panel->offset_y + panel->height > panel->gram_height)
		fault_at(reader, blame(reader, "offset"),
			 "a %dx%d glass at offset %d,%d does not fit the %dx%d GRAM. Give the size "
			 "as the controller sees it, and turn the picture with 'rotate'",
			 panel->width, panel->height, panel->offset_x, panel->offset_y,
			 panel->gram_width, panel->gram_height);
	if (panel->width % panel->align_x || panel->offset_x % panel->align_x ||
	    panel->height % panel->align_y || panel->offset_y % panel->align_y)
		fault_at(reader, blame(reader, "align"),
			 "size and offset must be multiples of the alignment, %dx%d",
			 panel->align_x, panel->align_y);
}

static void check_formats(struct reader *reader, const char *name, const struct wire_formats *list)
{
	const struct dialect_ops *dialect = dialect_info(reader->panel->dialect);

	for (size_t i = 0; i < list->count; i++) {
		const struct wire_format_info *info = wire_format_info(list->list[i]);

		if (dialect->pixel_bits ? info->bits != dialect->pixel_bits : info->bits < 8)
			fault_at(reader, blame(reader, name), "the %s dialect cannot send %s",
				 dialect->name, info->name);
	}
}

static void finish_formats(struct reader *reader)
{
	struct panel *panel = reader->panel;

	check_formats(reader, "formats", &panel->formats);
	check_formats(reader, "serial-formats", &panel->serial_formats);
	if (!panel->serial_formats.count)
		panel->serial_formats = panel->formats;
}

static void check_dialect(struct reader *reader)
{
	const struct panel *panel = reader->panel;
	const struct dialect_ops *dialect = dialect_info(panel->dialect);
	const struct {
		const char *name;
		bool is_used;
		enum dialect_feature feature;
	} keys[] = {
		{ "mirror-x", panel->mirror_x, DIALECT_MIRRORS },
		{ "mirror-y", panel->mirror_y, DIALECT_MIRRORS },
		{ "invert", panel->invert, DIALECT_INVERTS },
		{ "color-order", panel->bgr, DIALECT_SWAPS_COLORS },
		{ "madctl-extra", panel->madctl_extra, DIALECT_DCS_EXTRAS },
		{ "scanline", panel->has_scanline, DIALECT_DCS_EXTRAS },
		{ "scroll", panel->can_scroll, DIALECT_DCS_EXTRAS },
		{ "partial-mode", panel->has_partial_mode, DIALECT_DCS_EXTRAS },
	};

	for (size_t i = 0; i < ARRAY_SIZE(keys); i++) {
		if (keys[i].is_used && !(dialect->features & keys[i].feature))
			fault_at(reader, place_of(reader, "panel", keys[i].name),
				 "the %s dialect has no command for %s; set its register in [init]",
				 dialect->name, keys[i].name);
	}
	if (panel->dialect == DIALECT_INDEX) {
		require(reader, "registers", "window", "50 51 52 53");
		require(reader, "registers", "address", "20 21");
		require(reader, "registers", "data", "22");
	}
	if (panel->align_y % dialect->row_step)
		fault_at(reader, blame(reader, "align"),
			 "the %s dialect is written %d rows at a time", dialect->name,
			 dialect->row_step);
	if (panel->align_x % dialect->column_step)
		fault_at(reader, blame(reader, "align"),
			 "the %s dialect is written %d columns at a time", dialect->name,
			 dialect->column_step);
}

static void finish_refresh(struct reader *reader)
{
	struct panel *panel = reader->panel;
	struct panel_refresh *refresh = &panel->refresh;
	const struct panel_step *step =
		sequence_find(&panel->written_init, refresh->command, SIZE_MAX);

	if (refresh->n_rates)
		require(reader, "refresh", "command", "C6");
	for (size_t i = 0; step && i < refresh->n_rates; i++) {
		const struct panel_rate *rate = &refresh->rates[i];

		if (step->size >= rate->size && memcmp(step->data, rate->data, rate->size) == 0)
			refresh->hz = rate->hz;
	}
	if (!refresh->flicker_floor)
		refresh->flicker_floor = refresh->hz;
}

static void finish_timing(struct reader *reader)
{
	static const char *const needed[] = { "h-front-porch", "h-sync", "h-back-porch",
					      "v-front-porch", "v-sync", "v-back-porch" };
	struct panel *panel = reader->panel;
	struct panel_timing *timing = &panel->timing;
	double pixels = (double)timing_total_width(panel) * timing_total_height(panel);
	struct place clock = place_of(reader, "timing", "clock-khz");

	for (size_t i = 0; i < ARRAY_SIZE(needed); i++)
		require(reader, "timing", needed[i], "10");
	if (timing->bits_per_pixel > 18 ? timing->bits_per_pixel != 24 : timing->bits_per_pixel % 2)
		fault_at(reader, place_of(reader, "timing", "bits-per-pixel"),
			 "bits-per-pixel takes 16, 18 or 24");
	if (!timing->clock_khz) {
		timing->clock_khz = ceil(pixels * panel->refresh.hz / 1000);
	} else if (panel->width) {
		panel->refresh.hz = timing->clock_khz * 1000.0 / pixels;
		if (panel->refresh.hz < 1 || panel->refresh.hz > 1000)
			fault_at(reader, clock,
				 "this clock gives %.1f frames a second; is it in kHz?",
				 panel->refresh.hz);
	}
}

static void finish_backlight(struct reader *reader)
{
	struct panel_backlight *backlight = &reader->panel->backlight;

	if (!is_given(reader, "backlight", "bytes") && is_given(reader, "backlight", "command"))
		backlight->size = dialect_info(reader->panel->dialect)->word_size;
	if (!backlight->size)
		return;
	int32_t largest = (1 << 8 * backlight->size) - 1;

	require(reader, "backlight", "command", "51");
	if (!backlight->max)
		backlight->max = largest;
	if (backlight->max > largest)
		fault_at(reader, place_of(reader, "backlight", "max"),
			 "a max above 255 needs 'bytes = 2'");
}

/* Follows finish_control(), because level 255 stands for the control's value after init. */
static void finish_contrast(struct reader *reader)
{
	struct panel *panel = reader->panel;
	struct panel_backlight *backlight = &panel->backlight;
	const struct panel_control *control = panel_find_control(panel, backlight->control);
	struct place place = place_of(reader, "backlight", "control");

	if (control && control->has_defaults && !control->n_levels && !backlight->size &&
	    !is_given(reader, "backlight", "bytes") &&
	    dialect_info(panel->dialect)->word_size == 1) {
		backlight->command = control->command;
		backlight->size = 1;
		return;
	}
	/* A file that extends another may replace the control or its register. */
	if (backlight->control[0] && !text_same_name(backlight->control, "none") &&
	    place.path == reader->place.path)
		fault_at(reader, place,
			 "control needs a [control %s] with one-byte values that [init] sets, "
			 "and no other key in [backlight]",
			 backlight->control);
	backlight->control[0] = '\0';
}

static void find_defaults(const struct panel *panel, struct panel_control *control)
{
	size_t word = dialect_info(panel->dialect)->word_size;
	size_t size = control->n_levels ? control->level_size : control->count * word;
	const struct panel_step *step =
		sequence_find(&panel->written_init, control->command,
			      control->prefix_size + size + control->suffix_size);

	if (!step)
		return;
	const uint8_t *data = step->data + control->prefix_size;

	for (size_t i = 0; i < control->n_levels; i++) {
		if (memcmp(control->levels + i * size, data, size) == 0) {
			control->defaults[0] = i;
			control->has_defaults = true;
		}
	}
	if (control->n_levels)
		return;
	control->has_defaults = true;
	for (int32_t i = 0; i < control->count; i++, data += word) {
		control->defaults[i] = word == 2 ? data[0] << 8 | data[1] : data[0];
		if (control->defaults[i] < control->min || control->defaults[i] > control->max)
			control->has_defaults = false;
	}
}

static void finish_control(struct reader *reader, struct panel_control *control, struct place place)
{
	int32_t largest = (1 << 8 * dialect_info(reader->panel->dialect)->word_size) - 1;

	if (control->n_levels && (control->count != 1 || control->min || control->max >= 0))
		fault_at(reader, place, "a control with levels takes no count, min or max");
	if (control->max < 0)
		control->max = control->n_levels ? (int32_t)control->n_levels - 1 : largest;
	if (control->command < 0)
		fault_at(reader, place, "the control %s needs a command", control->name);
	else if (control->min > control->max || control->max > largest)
		fault_at(reader, place, "the control %s needs min <= max <= %d", control->name,
			 largest);
	else
		find_defaults(reader->panel, control);
}

void finish_panel(struct reader *reader)
{
	struct panel *panel = reader->panel;

	require(reader, "panel", "size", "240x320");
	finish_geometry(reader);
	finish_sequences(reader);
	if (panel->mode == PANEL_VIDEO_MODE) {
		finish_timing(reader);
	} else {
		check_address_range(reader);
		check_dialect(reader);
		finish_formats(reader);
	}
	finish_refresh(reader);
	finish_backlight(reader);
	for (size_t i = 0; i < panel->n_controls; i++)
		finish_control(reader, &panel->controls[i], reader->controls_given[i]);
	finish_contrast(reader);
}
