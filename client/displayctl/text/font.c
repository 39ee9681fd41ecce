/* Finds fonts and renders text with fcft, and orders right-to-left text with FriBidi. */
#include "client/displayctl/text/font.h"

#include <stdio.h>
#include <string.h>

#include "client/displayctl/shared_library.h"

#ifdef HAVE_FCFT

#include <fcft/fcft.h>
#include <fribidi.h>

/* Hebrew starts here. Characters before it run left to right, and have one form each. */
#define FIRST_COMPLEX_CHARACTER 0x590

#define FUNCTIONS(X) \
	X(fcft_init) \
	X(fcft_fini) \
	X(fcft_capabilities) \
	X(fcft_from_name) \
	X(fcft_destroy) \
	X(fcft_rasterize_char_utf32) \
	X(fcft_rasterize_text_run_utf32) \
	X(fcft_text_run_destroy) \
	X(pixman_image_create_bits) \
	X(pixman_image_create_solid_fill) \
	X(pixman_image_get_format) \
	X(pixman_image_composite32) \
	X(pixman_image_unref)

static struct {
	FUNCTIONS(LIBRARY_POINTER)
} lib;

#define BIDI_FUNCTIONS(X) X(fribidi_log2vis) X(fribidi_get_mirror_char)

static struct {
	BIDI_FUNCTIONS(LIBRARY_POINTER)
} bidi;

int font_init(struct font *font, const char *name, int32_t size, bool is_antialiased,
	      struct error *error)
{
	static const char *const names[] = { FUNCTIONS(LIBRARY_NAME) NULL };
	static const char *const bidi_names[] = { BIDI_FUNCTIONS(LIBRARY_NAME) NULL };
	int result = shared_library_load("libfcft.so.4", "libfcft4", names, &lib, error);
	char attributes[96], pixel_size[32] = "";

	if (result == 0)
		result = shared_library_load("libfribidi.so.0", "libfribidi0", bidi_names, &bidi,
					     error);
	if (result < 0)
		return result;
	if (!(lib.fcft_capabilities() & FCFT_CAPABILITY_TEXT_RUN_SHAPING))
		return error_set(
			error, -ENOTSUP,
			"the fcft library was built without run shaping. Install one that has it.");
	if (size > 0)
		snprintf(pixel_size, sizeof(pixel_size), "pixelsize=%d:", size);
	/* Full hinting keeps the strokes even when they have no grey edges. */
	snprintf(attributes, sizeof(attributes), "%s%s", pixel_size,
		 is_antialiased ? "antialias=true" : "antialias=false:hinting=true:hintstyle=3");
	if (!lib.fcft_init(FCFT_LOG_COLORIZE_NEVER, false, FCFT_LOG_CLASS_NONE))
		return error_set(error, -EIO, "the fcft library could not start");
	font->fcft = lib.fcft_from_name(1, &name, attributes);
	if (!font->fcft) {
		lib.fcft_fini();
		return error_set(error, -ENOENT,
				 "cannot load the font '%s'. Check its name, and that a font is "
				 "installed, such as the package fonts-dejavu-core.",
				 name);
	}
	font->name = font->fcft->name ? font->fcft->name : "";
	font->ascent = font->fcft->ascent;
	font->line_height = MAX(MAX(font->fcft->height, font->ascent + font->fcft->descent), 1);
	return 0;
}

void font_finish(struct font *font)
{
	lib.fcft_destroy(font->fcft);
	lib.fcft_fini();
}

/* NULL if there is nothing to draw. */
static struct fcft_text_run *shape(const struct font *font, const uint32_t *text, size_t length)
{
	return length ? lib.fcft_rasterize_text_run_utf32(font->fcft, length, text,
							  FCFT_SUBPIXEL_NONE)
		      : NULL;
}

static size_t cluster_of(const struct fcft_text_run *run, size_t glyph, size_t length)
{
	return glyph < run->count ? MIN((size_t)run->cluster[glyph], length - 1) : length;
}

/* Shaped advances ignore hinting, so without antialiasing some letters would touch. */
static int32_t advance_of(const struct font *font, const struct fcft_text_run *run, size_t glyph,
			  const uint32_t *text, size_t length)
{
	size_t cluster = cluster_of(run, glyph, length);
	bool is_one_character = cluster_of(run, glyph + 1, length) == cluster + 1 &&
				(glyph == 0 || cluster_of(run, glyph - 1, length) != cluster);
	const struct fcft_glyph *hinted = NULL;

	if (!font->fcft->antialias && is_one_character && text[cluster] < FIRST_COMPLEX_CHARACTER)
		hinted = lib.fcft_rasterize_char_utf32(font->fcft, text[cluster],
						       FCFT_SUBPIXEL_NONE);
	return (hinted ? hinted : run->glyphs[glyph])->advance.x;
}

void font_measure(const struct font *font, const uint32_t *text, size_t length, int32_t *advances)
{
	struct fcft_text_run *run = shape(font, text, length);

	memset(advances, 0, length * sizeof(*advances));
	if (!run)
		return;
	for (size_t i = 0; i < run->count; i++)
		advances[cluster_of(run, i, length)] += advance_of(font, run, i, text, length);
	lib.fcft_text_run_destroy(run);
}

/*
 * fcft reverses each right-to-left word, but not the order of the words. This gives the
 * characters' indices from left to right, and mirrors brackets in right-to-left parts.
 */
static void reorder(uint32_t *text, size_t length, FriBidiStrIndex *order)
{
	FriBidiParType direction = FRIBIDI_PAR_ON;
	FriBidiLevel levels[FONT_MAX_LENGTH];
	bool is_ordered = bidi.fribidi_log2vis(text, (FriBidiStrIndex)length, &direction, NULL,
					       NULL, order, levels);

	for (size_t i = 0; i < length; i++) {
		if (!is_ordered)
			order[i] = (FriBidiStrIndex)i;
		else if (FRIBIDI_LEVEL_IS_RTL(levels[i]))
			bidi.fribidi_get_mirror_char(text[i], &text[i]);
	}
}

static void draw_glyph(const struct fcft_glyph *glyph, pixman_image_t *ink, pixman_image_t *target,
		       int32_t x, int32_t baseline)
{
	bool has_colors = lib.pixman_image_get_format(glyph->pix) == PIXMAN_a8r8g8b8;

	/* The tail of a j starts left of the pen, and must not be cut off at the edge. */
	lib.pixman_image_composite32(PIXMAN_OP_OVER, has_colors ? glyph->pix : ink,
				     has_colors ? NULL : glyph->pix, target, 0, 0, 0, 0,
				     MAX(x + glyph->x, 0), baseline - glyph->y, glyph->width,
				     glyph->height);
}

void font_draw(const struct font *font, const uint32_t *text, size_t length,
	       const struct image *image, int32_t x, int32_t y, uint32_t rgb)
{
	pixman_color_t color = { (rgb >> 16 & 0xff) * 0x101, (rgb >> 8 & 0xff) * 0x101,
				 (rgb & 0xff) * 0x101, 0xffff };
	pixman_image_t *ink = lib.pixman_image_create_solid_fill(&color);
	pixman_image_t *target =
		lib.pixman_image_create_bits(PIXMAN_a8b8g8r8, image->width, image->height,
					     (void *)image->planes[0], (int)image->strides[0]);
	FriBidiStrIndex order[FONT_MAX_LENGTH];
	uint32_t mirrored[FONT_MAX_LENGTH];
	struct fcft_text_run *run;

	memcpy(mirrored, text, length * sizeof(*text));
	reorder(mirrored, length, order);
	run = shape(font, mirrored, length);
	for (size_t place = 0; run && ink && target && place < length; place++) {
		for (size_t i = 0; i < run->count; i++) {
			if (run->cluster[i] != order[place])
				continue;
			draw_glyph(run->glyphs[i], ink, target, x, y + font->ascent);
			x += advance_of(font, run, i, mirrored, length);
		}
	}
	if (target)
		lib.pixman_image_unref(target);
	if (ink)
		lib.pixman_image_unref(ink);
	if (run)
		lib.fcft_text_run_destroy(run);
}

#else

int font_init(struct font *font, const char *name, int32_t size, bool is_antialiased,
	      struct error *error)
{
	return error_not_built(error, "fonts", "text");
}

void font_finish(struct font *font)
{
}

void font_measure(const struct font *font, const uint32_t *text, size_t length, int32_t *advances)
{
	memset(advances, 0, length * sizeof(*advances));
}

void font_draw(const struct font *font, const uint32_t *text, size_t length,
	       const struct image *image, int32_t x, int32_t y, uint32_t rgb)
{
}

#endif
