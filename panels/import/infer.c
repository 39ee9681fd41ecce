/* Infers size, offset, orientation and pixel format from a command-mode panel's sequence. */
#include <stdlib.h>
#include <string.h>

#include "panels/dialect.h"
#include "panels/import/controller.h"
#include "panels/sequence.h"

#define ST7789_PORCHES 0xb2
#define ST7789_VCOM 0xbb
#define ST7735_NARROW_WIDTH 128
#define ST7735_NARROW_HEIGHT 160

static void swap(int32_t *a, int32_t *b)
{
	int32_t was_a = *a;

	*a = *b;
	*b = was_a;
}

static const struct panel_sequence *init_of(const struct import *import)
{
	return &import->panel.sequences[SEQUENCE_INIT];
}

int import_madctl(const struct import *import)
{
	const struct panel_step *step = sequence_find(init_of(import), DCS_MADCTL, 1);

	return step && import->panel.dialect == DIALECT_DCS ? step->data[0] : 0;
}

/* A window that the sequence sets gives the size, and the offset if the sizes agree. */
static void take_window(struct import *import)
{
	const struct panel_step *columns = sequence_find(init_of(import), DCS_COLUMNS, 4);
	const struct panel_step *rows = sequence_find(init_of(import), DCS_ROWS, 4);
	struct panel *panel = &import->panel;

	if (!columns || !rows || panel->dialect != DIALECT_DCS)
		return;
	int32_t x = step_word(columns, 0), width = step_word(columns, 2) - x + 1;
	int32_t y = step_word(rows, 0), height = step_word(rows, 2) - y + 1;

	if (!panel->width && width > 1 && height > 1) {
		panel->width = width;
		panel->height = height;
		import_note(import,
			    "The size is that of the sequence's window; --size gives another.");
	}
	if (!import->has_offset && panel->width == width && panel->height == height) {
		panel->offset_x = x;
		panel->offset_y = y;
		import->has_offset = true;
	}
}

static int infer_size(struct import *import)
{
	const struct import_options *options = import->options;
	struct panel *panel = &import->panel;

	if (options->width && panel->mode == PANEL_VIDEO_MODE) {
		if (options->width != panel->width || options->height != panel->height)
			import_note(import,
				    "--size is ignored: the source's timings are for %dx%d.",
				    panel->width, panel->height);
	} else if (options->width) {
		panel->width = options->width;
		panel->height = options->height;
		if (transform_swaps_axes(import->rotation))
			swap(&panel->width, &panel->height);
	}
	if (options->has_offset) {
		panel->offset_x = options->offset_x;
		panel->offset_y = options->offset_y;
		import->has_offset = true;
	}
	if (panel->mode == PANEL_COMMAND_MODE)
		take_window(import);
	if (!panel->width && import->parent) {
		bool is_turned = import_madctl(import) & MADCTL_MV;

		panel->width = is_turned ? import->parent->height : import->parent->width;
		panel->height = is_turned ? import->parent->width : import->parent->height;
	}
	/* Without DCS, the offset belongs to the controller: an SH1106 starts at column 2. */
	if (import->parent && panel->dialect != DIALECT_DCS && !import->has_offset &&
	    panel->width == import->parent->width) {
		panel->offset_x = import->parent->offset_x;
		panel->offset_y =
			panel->height == import->parent->height ? import->parent->offset_y : 0;
		import->has_offset = true;
	}
	if (!panel->width || !panel->height)
		return refuse(import, "this %s does not give the panel's size; add --size WxH",
			      import->kind);
	if (MAX(panel->width, panel->height) > PANEL_MAX_SIZE ||
	    MAX(panel->offset_x, panel->offset_y) > PANEL_MAX_SIZE)
		return refuse(import, "the size or offset is more than the limit of %d",
			      PANEL_MAX_SIZE);
	return 0;
}

static bool fits(const struct panel *panel, int32_t gram_width, int32_t gram_height)
{
	return panel->offset_x + panel->width <= gram_width &&
	       panel->offset_y + panel->height <= gram_height;
}

static bool fits_turned(const struct panel *panel, const struct panel *controller)
{
	return panel->height <= controller->gram_width && panel->width <= controller->gram_height;
}

static void guess_gram(struct import *import, const char *text)
{
	struct panel *panel = &import->panel, *known = controller_of(import, text, FAMILY_DCS);
	const char *evidence = known ? "which the source names" : "whose commands the source has";

	/* The ST7789 has five porch values in B2, and its VCOM in BB. */
	const struct panel_step *porches = sequence_find(init_of(import), ST7789_PORCHES, 5);

	if (!known && import->offset_is_optional && porches && !porches->is_on_vendor_page &&
	    sequence_find(init_of(import), ST7789_VCOM, 1))
		panel_load("st7789", &known, NULL);

	if (known && panel->dialect == DIALECT_DCS && known->mode == PANEL_COMMAND_MODE &&
	    (fits(panel, known->gram_width, known->gram_height) || fits_turned(panel, known))) {
		panel->gram_width = known->gram_width;
		panel->gram_height = known->gram_height;
		panel->blank_lines = known->blank_lines;
		panel->front_porch = known->front_porch;
		memcpy(panel->controller, known->controller, sizeof(panel->controller));
		import_note(import, "The GRAM is that of the %s, %s; --gram gives another.",
			    known->name, evidence);
		if (known->refresh.n_rates > 1)
			import_note(import,
				    "Add --extends %s for its refresh rates, which let a slow bus "
				    "be tear-free.",
				    known->name);
	}
	panel_destroy(known);
}

static void infer_gram(struct import *import, const char *text)
{
	const struct panel_step *area = sequence_find(init_of(import), DCS_SCROLL_AREA, 6);
	struct panel *panel = &import->panel;

	panel->gram_width = import->options->gram_width;
	panel->gram_height = import->options->gram_height;
	if (!panel->gram_width && import->parent) {
		panel->gram_width = import->parent->gram_width;
		panel->gram_height = import->parent->gram_height;
	}
	if (!panel->gram_width)
		guess_gram(import, text);
	if (!panel->gram_width && area) {
		panel->gram_width = panel->offset_x + panel->width;
		panel->gram_height = step_word(area, 0) + step_word(area, 2) + step_word(area, 4);
	}
}

/* Users may give width and height in either order. Only one order fits the controller. */
static void infer_swapped_size(struct import *import, bool exchanges)
{
	struct panel *panel = &import->panel;
	bool is_wrong = panel->gram_width
				? !fits(panel, panel->gram_width, panel->gram_height) &&
					  fits_turned(panel, panel) && !import->has_offset
				: exchanges &&
					  (import->options->width || import->size_may_be_swapped) &&
					  panel->width > panel->height;

	if (!is_wrong)
		return;
	swap(&panel->width, &panel->height);
	if (!exchanges)
		import->rotation = transform_combine(import->rotation, TRANSFORM_90);
	import_note(import,
		    "The controller's own size is taken to be %dx%d, with the picture turned.",
		    panel->width, panel->height);
}

/* Handles modules that differ from their controller's shipped file. */
static void infer_variant(struct import *import)
{
	const struct panel_step *porches = sequence_find(init_of(import), ST7789_PORCHES, 5);
	struct panel *panel = &import->panel;

	if (strcmp(panel->controller, "st7789") == 0 && porches) {
		panel->front_porch = porches->data[1] & 0x7f;
		panel->blank_lines = (porches->data[0] & 0x7f) + panel->front_porch;
	}
	/* Strap pins select the ST7735's GRAM size. The glass is centred in the columns. */
	if (strcmp(panel->controller, "st7735") == 0 && !import->options->gram_width &&
	    2 * panel->offset_x + panel->width == ST7735_NARROW_WIDTH &&
	    fits(panel, ST7735_NARROW_WIDTH, ST7735_NARROW_HEIGHT)) {
		panel->gram_width = ST7735_NARROW_WIDTH;
		panel->gram_height = ST7735_NARROW_HEIGHT;
		import_note(import,
			    "This size and offset suit an ST7735 that is strapped for 128x160; "
			    "if an edge shows noise, correct --offset.");
	}
}

/* displayd resets the scroll start after init, so the offset must include it. */
static int infer_scroll(struct import *import)
{
	struct panel *panel = &import->panel;
	int32_t scroll = sequence_scroll(init_of(import));

	if (!scroll)
		return 0;
	if (!panel->gram_height)
		return refuse(import, "the sequence scrolls the picture; add --gram WxH");
	scroll %= panel->gram_height;
	panel->offset_y += panel->mirror_y ? scroll : panel->gram_height - scroll;
	panel->offset_y %= panel->gram_height;
	import_note(import,
		    "The offset stands in for the sequence's scroll, which displayd undoes.");
	return 0;
}

/*
 * Exchanging rows and columns is a quarter turn and a mirroring. Of the two turns
 * that would do, this takes the one that leaves the rows unmirrored.
 */
static int exchange_to_rotation(struct import *import)
{
	struct panel *panel = &import->panel;
	bool flips_rows = panel->mirror_y;
	int32_t *offset = flips_rows ? &panel->offset_y : &panel->offset_x;
	int32_t gram = flips_rows ? panel->gram_height : panel->gram_width;

	if (!gram && *offset)
		return refuse(import, "the offset cannot be turned without the size of the "
				      "controller's memory; add --gram WxH");
	if (gram)
		*offset = gram - (flips_rows ? panel->height : panel->width) - *offset;
	*(flips_rows ? &panel->mirror_y : &panel->mirror_x) ^= true;
	import->rotation =
		transform_combine(import->rotation, flips_rows ? TRANSFORM_270 : TRANSFORM_90);
	return 0;
}

static void drop_unusable_offset(struct import *import, bool exchanges)
{
	struct panel *panel = &import->panel;

	if (!import->offset_is_optional || (!panel->offset_x && !panel->offset_y) ||
	    (panel->gram_width ? fits(panel, panel->gram_width, panel->gram_height) : !exchanges))
		return;
	import_note(import, panel->gram_width
				    ? "That offset is left out: it does not fit this size."
				    : "That offset is left out: it needs the size of the "
				      "controller's memory; add --gram WxH.");
	panel->offset_x = panel->offset_y = 0;
	import->has_offset = false;
}

static int infer_orientation(struct import *import, const char *text)
{
	struct panel *panel = &import->panel;
	int madctl = import_madctl(import);

	panel->mirror_x = madctl & MADCTL_MX;
	panel->mirror_y = madctl & MADCTL_MY;
	panel->bgr = madctl & MADCTL_BGR;
	panel->madctl_extra = madctl & MADCTL_EXTRA;
	if (madctl & MADCTL_MV) {
		swap(&panel->width, &panel->height);
		swap(&panel->offset_x, &panel->offset_y);
		swap(&panel->width_mm, &panel->height_mm);
	}
	infer_gram(import, text);
	drop_unusable_offset(import, madctl & MADCTL_MV);
	/* An offset of 0,0 says nothing about which way round the size is. */
	bool had_offset = import->has_offset;

	import->has_offset &= !import->offset_is_optional || panel->offset_x || panel->offset_y;
	infer_swapped_size(import, madctl & MADCTL_MV);
	import->has_offset = had_offset;
	infer_variant(import);
	if (panel->dialect == DIALECT_DCS && infer_scroll(import) < 0)
		return -EINVAL;
	if (panel->gram_width && !fits(panel, panel->gram_width, panel->gram_height))
		return refuse(import,
			      "a %dx%d glass at %d,%d does not fit the controller's %dx%d memory; "
			      "correct --size, --offset or --gram",
			      panel->width, panel->height, panel->offset_x, panel->offset_y,
			      panel->gram_width, panel->gram_height);
	return madctl & MADCTL_MV ? exchange_to_rotation(import) : 0;
}

static int infer_format(struct import *import)
{
	const struct panel_step *colmod = sequence_find(init_of(import), DCS_COLMOD, 1);
	struct wire_formats *formats = &import->panel.formats;

	if (import->options->has_format) {
		*formats = (struct wire_formats){ { import->options->format }, 1 };
		return 0;
	}
	if (import->panel.dialect != DIALECT_DCS)
		return 0;
	*formats = (struct wire_formats){ { WIRE_RGB565 }, 1 };
	const struct panel_step *any = sequence_find(init_of(import), DCS_COLMOD, SIZE_MAX);

	if (!colmod && any) {
		import_note(import,
			    "Command 3A has %zu parameters, but one in DCS, so the pixel format is "
			    "not known; --format gives another than rgb565.",
			    any->size);
		return 0;
	}
	if (!colmod) {
		import_note(import,
			    "The source sets no pixel format; --format gives another than rgb565.");
		return 0;
	}
	for (enum wire_format format = 0; format < WIRE_MONO; format++) {
		if (((wire_format_info(format)->colmod ^ colmod->data[0]) & 0x07) == 0) {
			formats->list[0] = format;
			return 0;
		}
	}
	if (colmod->data[0] && !(colmod->data[0] & 0x0f))
		return refuse(import,
			      "the sequence sets pixel format %02X, which is for the RGB interface "
			      "alone. If the module also takes pixels as commands, add --format, "
			      "as in --format rgb565",
			      colmod->data[0]);
	return refuse(import,
		      "the sequence sets pixel format %02X, which displayd cannot send; "
		      "add --format, as in --format rgb565",
		      colmod->data[0]);
}

static void infer_color_and_mirroring(struct import *import)
{
	struct panel *panel = &import->panel;

	dialect_read_setup(panel, init_of(import));
	if (import->inherits_init && panel->dialect != DIALECT_DCS) {
		panel->mirror_x = import->parent->mirror_x;
		panel->mirror_y = import->parent->mirror_y;
		panel->invert = import->parent->invert;
		panel->bgr = import->parent->bgr;
	}
	if (import->options->has_color_order &&
	    dialect_info(panel->dialect)->features & DIALECT_SWAPS_COLORS)
		panel->bgr = import->options->bgr;
	else if (panel->dialect == DIALECT_DCS) {
		if (!sequence_find(init_of(import), DCS_MADCTL, 1))
			import_note(import, "The source sets no colour order; if red is blue, add "
					    "--color-order bgr.");
		else if (import->is_for_mipi_dbi && panel->formats.list[0] == WIRE_RGB666)
			import_note(
				import,
				"Linux sends RGB666 blue first, and displayd red first; if red is "
				"blue, add --color-order %s.",
				panel->bgr ? "rgb" : "bgr");
	}
}

static int infer_all(struct import *import, const char *text)
{
	struct panel *panel = &import->panel;

	if (infer_size(import) < 0)
		return -EINVAL;
	if (panel->mode == PANEL_VIDEO_MODE)
		return 0;
	if (infer_orientation(import, text) < 0 || infer_format(import) < 0)
		return -EINVAL;
	infer_color_and_mirroring(import);
	panel->default_rotation = import->rotation;
	if (!panel->gram_width && panel->width > panel->height && import->options->width)
		import_note(import,
			    "The sequence does not turn the picture. If the controller is upright, "
			    "as most are, give --size %dx%d.",
			    panel->height, panel->width);
	if (!import->has_offset && !sequence_scroll(init_of(import)) &&
	    (panel->width != panel->gram_width || panel->height != panel->gram_height))
		import_note(
			import,
			"The source gives no offset; if an edge shows noise, add --offset X,Y.");
	return 0;
}

static void mark_pages(struct import *import)
{
	struct panel_sequence written = *init_of(import);

	written.count -= import->n_implied_steps;
	uint8_t command = import->panel.dialect == DIALECT_DCS ? sequence_mark_pages(&written) : 0;

	if (command && import->panel.mode == PANEL_COMMAND_MODE)
		import_note(import,
			    "Command %02X is taken to select register pages. Only the page of "
			    "sleep-out, and page 0, give the format and the orientation.",
			    command);
}

int import_infer(struct import *import, const char *text)
{
	struct panel_sequence *init = &import->panel.sequences[SEQUENCE_INIT];

	import->line = 0;
	if (!init->count && !import->inherits_init)
		return refuse(import, "the file holds no init sequence");
	mark_pages(import);
	int result = infer_all(import, text);

	if (result == 0 && import->panel.mode == PANEL_COMMAND_MODE)
		init->count -= import->n_implied_steps;
	return result;
}
