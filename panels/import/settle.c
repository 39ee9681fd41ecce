/* Reads a command-mode panel's facts out of its sequence, and into the controller's own frame. */
#include <string.h>

#include "common/text.h"
#include "panels/dialect.h"
#include "panels/import/draft.h"
#include "panels/sequence.h"

#define ST7789_PORCHES 0xb2
#define ST7735_NARROW_WIDTH 128
#define ST7735_NARROW_HEIGHT 160

static void swap(int32_t *a, int32_t *b)
{
	int32_t was_a = *a;

	*a = *b;
	*b = was_a;
}

static const struct panel_sequence *init_of(const struct draft *draft)
{
	return &draft->panel.sequences[SEQUENCE_INIT];
}

static bool leaves_set(const struct draft *draft, uint8_t on, uint8_t off)
{
	const struct panel_step *step = sequence_find_either(init_of(draft), on, off);

	return step && step->command == on;
}

int draft_madctl(const struct draft *draft)
{
	const struct panel_step *step = sequence_find(init_of(draft), DCS_MADCTL, 1);

	return step && draft->panel.dialect == DIALECT_DCS ? step->data[0] : 0;
}

/* A window that the sequence opens is taken for the glass, unless the size is another. */
static void take_window(struct draft *draft)
{
	const struct panel_step *columns = sequence_find(init_of(draft), DCS_COLUMNS, 4);
	const struct panel_step *rows = sequence_find(init_of(draft), DCS_ROWS, 4);
	struct panel *panel = &draft->panel;

	if (!columns || !rows || panel->dialect != DIALECT_DCS)
		return;
	int32_t x = step_word(columns, 0), width = step_word(columns, 2) - x + 1;
	int32_t y = step_word(rows, 0), height = step_word(rows, 2) - y + 1;

	if (!panel->width && width > 1 && height > 1) {
		panel->width = width;
		panel->height = height;
		draft_note(draft,
			   "The size is that of the sequence's window; --size gives another.");
	}
	if (!draft->has_offset && panel->width == width && panel->height == height) {
		panel->offset_x = x;
		panel->offset_y = y;
		draft->has_offset = true;
	}
}

static int settle_size(struct draft *draft)
{
	const struct import_options *options = draft->options;
	struct panel *panel = &draft->panel;

	if (options->width && panel->mode == PANEL_VIDEO_MODE) {
		if (options->width != panel->width || options->height != panel->height)
			draft_note(draft, "--size is ignored: the source's timings are for %dx%d.",
				   panel->width, panel->height);
	} else if (options->width) {
		panel->width = options->width;
		panel->height = options->height;
		if (transform_swaps_axes(draft->turn))
			swap(&panel->width, &panel->height);
	}
	if (options->has_offset) {
		panel->offset_x = options->offset_x;
		panel->offset_y = options->offset_y;
		draft->has_offset = true;
	}
	if (panel->mode == PANEL_COMMAND_MODE)
		take_window(draft);
	if (!panel->width && draft->parent) {
		bool is_turned = draft_madctl(draft) & MADCTL_MV;

		panel->width = is_turned ? draft->parent->height : draft->parent->width;
		panel->height = is_turned ? draft->parent->width : draft->parent->height;
	}
	if (!panel->width || !panel->height)
		return refuse(draft, "this %s does not give the panel's size; add --size WxH",
			      draft->kind);
	if (MAX(panel->width, panel->height) > PANEL_MAX_SIZE ||
	    MAX(panel->offset_x, panel->offset_y) > PANEL_MAX_SIZE)
		return refuse(draft, "the size or offset is more than the limit of %d",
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

/* The one shipped DCS controller that @text names, or NULL. */
static struct panel *find_controller(const char *text)
{
	char **names = text ? panel_list() : NULL;
	const char *found = NULL;
	struct panel *panel = NULL;
	int count = 0;

	for (size_t i = 0; names && names[i]; i++) {
		if (!strchr(names[i], '-') && strcasestr(text, names[i])) {
			found = names[i];
			count++;
		}
	}
	if (count == 1)
		panel_load(found, &panel, NULL);
	panel_list_free(names);
	return panel;
}

static void guess_gram(struct draft *draft, const char *text)
{
	struct panel *panel = &draft->panel, *known = find_controller(text);

	if (!known)
		known = find_controller(text_base_name(draft->path));
	if (known && known->dialect == DIALECT_DCS && known->mode == PANEL_COMMAND_MODE &&
	    (fits(panel, known->gram_width, known->gram_height) || fits_turned(panel, known))) {
		panel->gram_width = known->gram_width;
		panel->gram_height = known->gram_height;
		panel->blank_lines = known->blank_lines;
		memcpy(panel->controller, known->controller, sizeof(panel->controller));
		draft_note(
			draft,
			"The GRAM is that of the %s, which the source names; --gram gives another.",
			known->name);
		if (known->refresh.n_rates > 1)
			draft_note(draft,
				   "Add --extends %s for its refresh rates, which let a slow bus "
				   "be tear-free.",
				   known->name);
	}
	panel_destroy(known);
}

static void settle_gram(struct draft *draft, const char *text)
{
	const struct panel_step *area = sequence_find(init_of(draft), DCS_SCROLL_AREA, 6);
	struct panel *panel = &draft->panel;

	panel->gram_width = draft->options->gram_width;
	panel->gram_height = draft->options->gram_height;
	if (!panel->gram_width && draft->parent) {
		panel->gram_width = draft->parent->gram_width;
		panel->gram_height = draft->parent->gram_height;
	}
	if (!panel->gram_width)
		guess_gram(draft, text);
	if (!panel->gram_width && area) {
		panel->gram_width = panel->offset_x + panel->width;
		panel->gram_height = step_word(area, 0) + step_word(area, 2) + step_word(area, 4);
	}
}

/* People give a size either way round, and only one of them suits the controller. */
static void settle_which_way_round(struct draft *draft, bool exchanges)
{
	struct panel *panel = &draft->panel;
	bool is_wrong = panel->gram_width ? !fits(panel, panel->gram_width, panel->gram_height) &&
						    fits_turned(panel, panel) && !draft->has_offset
					  : exchanges && draft->options->width &&
						    panel->width > panel->height;

	if (!is_wrong)
		return;
	swap(&panel->width, &panel->height);
	if (!exchanges)
		draft->turn = transform_combine(draft->turn, TRANSFORM_90);
	draft_note(draft,
		   "The controller's own size is taken to be %dx%d, with the picture turned.",
		   panel->width, panel->height);
}

/* Where modules with one controller differ from its shipped file. */
static void settle_variant(struct draft *draft)
{
	const struct panel_step *porches = sequence_find(init_of(draft), ST7789_PORCHES, 5);
	struct panel *panel = &draft->panel;

	if (strcmp(panel->controller, "st7789") == 0 && porches)
		panel->blank_lines = (porches->data[0] & 0x7f) + (porches->data[1] & 0x7f);
	/* Pins choose its memory's size, and the glass sits in the middle of the columns. */
	if (strcmp(panel->controller, "st7735") == 0 && !draft->options->gram_width &&
	    2 * panel->offset_x + panel->width == ST7735_NARROW_WIDTH &&
	    fits(panel, ST7735_NARROW_WIDTH, ST7735_NARROW_HEIGHT)) {
		panel->gram_width = ST7735_NARROW_WIDTH;
		panel->gram_height = ST7735_NARROW_HEIGHT;
		draft_note(draft,
			   "This size and offset suit an ST7735 that is strapped for 128x160; "
			   "if an edge shows noise, correct --offset.");
	}
}

/* displayd does not scroll, so the offset takes over what the sequence did that way. */
static int settle_scroll(struct draft *draft)
{
	struct panel *panel = &draft->panel;
	int32_t scroll = sequence_scroll(init_of(draft));

	if (!scroll)
		return 0;
	if (!panel->gram_height)
		return refuse(draft, "the sequence scrolls the picture; add --gram WxH");
	scroll %= panel->gram_height;
	panel->offset_y += panel->mirror_y ? scroll : panel->gram_height - scroll;
	panel->offset_y %= panel->gram_height;
	draft_note(draft, "The offset stands in for the sequence's scroll, which displayd undoes.");
	return 0;
}

/*
 * Exchanging rows and columns is a quarter turn and a mirroring. Of the two turns
 * that would do, this takes the one that leaves the rows unmirrored.
 */
static int turn_instead_of_exchanging(struct draft *draft)
{
	struct panel *panel = &draft->panel;
	bool flips_rows = panel->mirror_y;
	int32_t *offset = flips_rows ? &panel->offset_y : &panel->offset_x;
	int32_t gram = flips_rows ? panel->gram_height : panel->gram_width;

	if (!gram && *offset)
		return refuse(draft, "the offset cannot be turned without the size of the "
				     "controller's memory; add --gram WxH");
	if (gram)
		*offset = gram - (flips_rows ? panel->height : panel->width) - *offset;
	*(flips_rows ? &panel->mirror_y : &panel->mirror_x) ^= true;
	draft->turn = transform_combine(draft->turn, flips_rows ? TRANSFORM_270 : TRANSFORM_90);
	return 0;
}

static int settle_orientation(struct draft *draft, const char *text)
{
	struct panel *panel = &draft->panel;
	int madctl = draft_madctl(draft);

	panel->mirror_x = madctl & MADCTL_MX;
	panel->mirror_y = madctl & MADCTL_MY;
	panel->bgr = madctl & MADCTL_BGR;
	panel->madctl_extra = madctl & MADCTL_EXTRA;
	if (madctl & MADCTL_MV) {
		swap(&panel->width, &panel->height);
		swap(&panel->offset_x, &panel->offset_y);
		swap(&panel->width_mm, &panel->height_mm);
	}
	settle_gram(draft, text);
	settle_which_way_round(draft, madctl & MADCTL_MV);
	settle_variant(draft);
	if (panel->dialect == DIALECT_DCS && settle_scroll(draft) < 0)
		return -EINVAL;
	if (panel->gram_width && !fits(panel, panel->gram_width, panel->gram_height))
		return refuse(draft,
			      "a %dx%d glass at %d,%d does not fit the controller's %dx%d memory; "
			      "correct --size, --offset or --gram",
			      panel->width, panel->height, panel->offset_x, panel->offset_y,
			      panel->gram_width, panel->gram_height);
	return madctl & MADCTL_MV ? turn_instead_of_exchanging(draft) : 0;
}

static int settle_format(struct draft *draft)
{
	const struct panel_step *colmod = sequence_find(init_of(draft), DCS_COLMOD, 1);
	struct wire_formats *formats = &draft->panel.formats;

	if (draft->options->has_format) {
		*formats = (struct wire_formats){ { draft->options->format }, 1 };
		return 0;
	}
	if (draft->panel.dialect != DIALECT_DCS)
		return 0;
	*formats = (struct wire_formats){ { WIRE_RGB565 }, 1 };
	if (!colmod) {
		draft_note(draft,
			   "The source sets no pixel format; --format gives another than rgb565.");
		return 0;
	}
	for (enum wire_format format = 0; format < WIRE_MONO; format++) {
		if (((wire_format_info(format)->colmod ^ colmod->data[0]) & 0x07) == 0) {
			formats->list[0] = format;
			return 0;
		}
	}
	return refuse(draft,
		      "the sequence sets pixel format %02X, which displayd cannot send; "
		      "add --format, as in --format rgb565",
		      colmod->data[0]);
}

static void settle_switches(struct draft *draft)
{
	struct panel *panel = &draft->panel;

	if (panel->dialect == DIALECT_DCS) {
		panel->invert = leaves_set(draft, DCS_INVERSION_ON, DCS_INVERSION_OFF);
		if (draft->options->has_color_order)
			panel->bgr = draft->options->bgr;
		else if (!sequence_find(init_of(draft), DCS_MADCTL, 1))
			draft_note(draft, "The source sets no colour order; if red is blue, add "
					  "--color-order bgr.");
		else if (draft->is_for_mipi_dbi && panel->formats.list[0] == WIRE_RGB666)
			draft_note(
				draft,
				"Linux sends RGB666 blue first, and displayd red first; if red is "
				"blue, add --color-order %s.",
				panel->bgr ? "rgb" : "bgr");
	} else if (panel->dialect != DIALECT_INDEX) {
		panel->invert = leaves_set(draft, SSD_INVERSION_ON, SSD_INVERSION_OFF);
	}
	if (panel->dialect == DIALECT_SSD1306) {
		panel->mirror_x =
			leaves_set(draft, SSD1306_COLUMNS_MIRRORED, SSD1306_COLUMNS_FORWARD);
		panel->mirror_y = leaves_set(draft, SSD1306_ROWS_MIRRORED, SSD1306_ROWS_FORWARD);
	}
}

int draft_settle(struct draft *draft, const char *text)
{
	struct panel *panel = &draft->panel;

	draft->line = 0;
	if (!init_of(draft)->count)
		return refuse(draft, "the file holds no init sequence");
	if (settle_size(draft) < 0)
		return -EINVAL;
	if (panel->mode == PANEL_VIDEO_MODE)
		return 0;
	if (settle_orientation(draft, text) < 0 || settle_format(draft) < 0)
		return -EINVAL;
	settle_switches(draft);
	panel->default_rotation = draft->turn;
	if (!panel->gram_width && panel->width > panel->height && draft->options->width)
		draft_note(draft,
			   "The sequence does not turn the picture. If the controller is upright, "
			   "as most are, give --size %dx%d.",
			   panel->height, panel->width);
	if (!draft->has_offset && !sequence_scroll(init_of(draft)) &&
	    (panel->width != panel->gram_width || panel->height != panel->gram_height))
		draft_note(draft,
			   "The source gives no offset; if an edge shows noise, add --offset X,Y.");
	return 0;
}
