/* text: puts wrapped text on a layer that stays after the command ends. */
#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "client/displayctl/kept_layer.h"
#include "client/displayctl/pixels.h"
#include "client/displayctl/records.h"
#include "client/displayctl/text/layout.h"
#include "common/text.h"

#define MAX_TEXT_SIZE ((size_t)1 << 20)
#define MAX_FONT_SIZE 1024
#define DEFAULT_FONT_SIZE 16
/* For screens of up to SMALL_SCREEN pixels on their shorter side. */
#define SMALL_FONT_SIZE 12
#define SMALL_SCREEN 64
#define WHITE 0xffffff

struct style {
	const char *font;
	int32_t font_size;
	uint32_t color, background;
	bool has_background, is_monochrome;
	/* 0, 1 or 2: how many halves of the free space lie to the left, and above. */
	int align, valign;
};

static bool read_style(const struct call *call, struct style *style)
{
	const char *color = option_text(call, "color"),
		   *background = option_text(call, "background");

	*style = (struct style){ .font = option_text(call, "font"),
				 .color = WHITE,
				 .has_background = background != NULL };
	return option_integer(call, "font-size", 1, MAX_FONT_SIZE, &style->font_size) &&
	       (!color || parse_color(call, "color", color, &style->color)) &&
	       (!background || parse_color(call, "background", background, &style->background)) &&
	       option_choice(call, "align", "left|center|right", &style->align) &&
	       option_choice(call, "valign", "top|center|bottom", &style->valign);
}

static int read_text(const char *operand, struct layout *layout, struct error *error)
{
	char *text;
	int result = strcmp(operand, "-") == 0
			     ? text_read("-", MAX_TEXT_SIZE, &text, error)
			     : text_decode(operand, strlen(operand), &text, error);

	if (result == 0)
		result = layout_set_text(layout, text, error);
	free(text);
	return result;
}

static bool is_monochrome(const struct call *call)
{
	struct display_status *outputs;
	bool found = false;

	if (display_status_create(call->display, DISPLAY_RECORD_OUTPUT, &outputs) < 0)
		return false;
	for (size_t i = 0; i < display_status_get_count(outputs); i++)
		if (record_names_output(outputs, i, "name", call->output))
			found = format_from_name(record_text(outputs, i, "format")) == FORMAT_MONO;
	display_status_destroy(outputs);
	return found;
}

static uint32_t luma(uint32_t rgb)
{
	return (77 * (rgb >> 16 & 0xff) + 150 * (rgb >> 8 & 0xff) + 29 * (rgb & 0xff)) >> 8;
}

/* Only pure black and pure white are never dithered. The text must stay readable. */
static void make_monochrome(struct style *style)
{
	bool is_light = style->has_background ? luma(style->color) >= luma(style->background)
					      : (style->color & 0xc0c0c0) != 0;

	style->is_monochrome = true;
	style->color = is_light ? WHITE : 0;
	style->background = WHITE - style->color;
}

/* Colour glyphs, such as emoji, have shades even without antialiasing. */
static void threshold(const struct image *image)
{
	uint8_t *pixel = image->planes[0];

	for (int64_t left = rect_area(image_rect(image)); left > 0; left--, pixel += 4) {
		bool is_opaque = pixel[3] >= 128;
		bool is_white = 2 * luma(pixel[0] << 16 | pixel[1] << 8 | pixel[2]) >= pixel[3];

		memset(pixel, is_opaque && is_white ? 0xff : 0, 3);
		pixel[3] = is_opaque ? 0xff : 0;
	}
}

/* Fontconfig gives its default font for a name that it does not know. */
static void warn_of_other_font(const char *asked, const char *found)
{
	static const char *const generic[] = { "sans", "sans-serif", "serif",
					       "mono", "monospace",  "emoji" };
	size_t length = strcspn(asked, ":,");

	for (size_t i = 0; i < ARRAY_SIZE(generic); i++)
		if (strlen(generic[i]) == length && strncasecmp(generic[i], asked, length) == 0)
			return;
	for (const char *a = asked, *b = found; a < asked + length && *b; a++, b++) {
		a += strspn(a, " ");
		b += strspn(b, " ");
		if (a >= asked + length || !*b || *a == '-')
			return;
		if (tolower((unsigned char)*a) != tolower((unsigned char)*b)) {
			complain("there is no font '%.*s', so '%s' is used. 'fc-list : family' "
				 "lists the fonts.",
				 (int)length, asked, found);
			return;
		}
	}
}

/* @top is where the first line starts. */
static void draw(const struct image *image, const struct layout *layout, const struct font *font,
		 const struct style *style, int32_t top)
{
	uint8_t fill[] = { style->background >> 16, style->background >> 8, style->background,
			   0xff };

	for (int64_t i = 0; style->has_background && i < rect_area(image_rect(image)); i++)
		memcpy(image->planes[0] + 4 * i, fill, sizeof(fill));
	for (int32_t i = 0; i < layout->n_lines; i++) {
		const struct layout_line *line = &layout->lines[i];

		font_draw(font, line->text, line->length, image,
			  MAX(image->width - line->width, 0) * style->align / 2,
			  top + i * font->line_height, style->color);
	}
	if (style->is_monochrome)
		threshold(image);
}

static int show_text(struct kept_layer *layer, const struct call *call, struct layout *layout,
		     const struct font *font, const struct style *style)
{
	struct rect box = kept_layer_box(layer, call), size = box;
	int32_t height, top;
	struct image image;
	int code;

	if (layout_wrap(layout, font, box.width, DIV_ROUND_UP(box.height, font->line_height)) < 0)
		return fail("out of memory");
	height = MIN(layout->n_lines * font->line_height, box.height);
	top = (box.height - height) * style->valign / 2;
	/* Without --box, the layer is only as large as the text. */
	if (!layer->box_width) {
		/* Italic letters reach beyond their advance. A background is not made wider for it.
		 */
		int32_t overhang =
			style->align == 0 && !style->has_background ? font->line_height / 4 : 0;

		size.width = CLAMP(layout->width + overhang, 1, box.width);
		size.height = MAX(height, 1);
		size.x += (box.width - size.width) * style->align / 2;
		size.y += MIN(top, box.height - 1);
		top = 0;
	}
	if (image_init(&image, FORMAT_ABGR8888, size.width, size.height) < 0)
		return fail("out of memory");
	if (layout->n_lines > 0 || layer->box_width)
		draw(&image, layout, font, style, top);
	pixels_drop_unused_alpha(&image);
	layer->x = size.x;
	layer->y = size.y;
	code = kept_layer_show(layer, call, &image, 0);
	image_finish(&image);
	if (code == EXIT_SUCCESS &&
	    (layout->has_more ||
	     (layout->n_lines - 1) * font->line_height + font->ascent > box.height))
		complain("the text is cut off, because it does not fit in %dx%d pixels. Try a "
			 "smaller --font-size.",
			 box.width, box.height);
	return code;
}

static int load_font_and_show(struct kept_layer *layer, const struct call *call,
			      struct layout *layout, struct style *style)
{
	const char *name = style->font ? style->font : "sans-serif";
	bool is_small = MIN(call->output->width, call->output->height) <= SMALL_SCREEN;
	struct error error;
	struct font font;
	int code;

	if (is_monochrome(call))
		make_monochrome(style);
	if (!style->font_size && !strstr(name, "size="))
		style->font_size = is_small ? SMALL_FONT_SIZE : DEFAULT_FONT_SIZE;
	if (font_init(&font, name, style->font_size, !style->is_monochrome, &error) < 0)
		return fail("%s", error.text);
	warn_of_other_font(name, font.name);
	if (font.line_height > 2 * MAX_FONT_SIZE)
		code = fail_usage(call, "a font's size may be %d pixels at most", MAX_FONT_SIZE);
	else
		code = show_text(layer, call, layout, &font, style);
	font_finish(&font);
	return code;
}

static int run_text(struct call *call)
{
	struct layout layout = { 0 };
	struct kept_layer layer;
	struct style style;
	struct error error;
	int code;

	if (!kept_layer_read_options(&layer, call, "text") || !read_style(call, &style))
		return EXIT_USAGE;
	if (read_text(call->operands[0], &layout, &error) < 0)
		code = fail("%s", error.text);
	else if (!call_connect(call, 0))
		code = EXIT_FAILURE;
	else
		code = load_font_and_show(&layer, call, &layout, &style);
	layout_finish(&layout);
	return code;
}

const struct command text_command = {
	.name = "text",
	.usage = "TEXT|-",
	.summary = "Show text, and leave it on the screen",
	.details = "Put TEXT in quotes, or give - to read standard input. Long lines wrap at the\n"
		   "edge of the box. New text with the same name replaces the old text.\n"
		   "  displayctl text 'Hello, world' --font-size 24 --align center",
	.options =
		(const struct command_option[]){
			{ "name", "NAME", "The layer's name (default: text)" },
			{ "font", "NAME", "A font, such as monospace:bold (default: sans-serif)" },
			{ "font-size", "PX",
			  "In pixels (default: 16, or 12 on a very small screen)" },
			{ "color", "RRGGBB", "The colour of the text (default: ffffff)" },
			{ "background", "RRGGBB", "The colour behind it (default: transparent)" },
			{ "align", "left|center|right", "Horizontal alignment (default: left)" },
			{ "valign", "top|center|bottom", "Vertical alignment (default: top)" },
			{ "box", "WxH", "The box's size (default: up to the screen's edges)" },
			{ "at", "X,Y", "The box's top-left corner (default: 0,0)" },
			{ "z", "Z", "A larger z is in front (default: 0)" },
			{ "opacity", "0-255", "0 is invisible, 255 is opaque (default: 255)" },
			{ 0 } },
	.min_operands = 1,
	.max_operands = 1,
	.run = run_text,
};
