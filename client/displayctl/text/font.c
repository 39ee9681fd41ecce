/* Loads fcft when it is first needed. It finds fonts, shapes text and renders the glyphs. */
#include "client/displayctl/text/font.h"

#include <stdio.h>
#include <string.h>

#include "client/displayctl/shared_library.h"

#ifdef HAVE_FCFT

#include <fcft/fcft.h>

#define FUNCTIONS(X) \
	X(fcft_init) \
	X(fcft_fini) \
	X(fcft_capabilities) \
	X(fcft_from_name) \
	X(fcft_destroy) \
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

int font_init(struct font *font, const char *name, int32_t size, bool is_antialiased,
	      struct error *error)
{
	static const char *const names[] = { FUNCTIONS(LIBRARY_NAME) NULL };
	int result = shared_library_load("libfcft.so.4", "libfcft4", names, &lib, error);
	char attributes[96], pixel_size[32] = "";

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

void font_measure(const struct font *font, const uint32_t *text, size_t length, int32_t *advances)
{
	struct fcft_text_run *run = shape(font, text, length);

	memset(advances, 0, length * sizeof(*advances));
	if (!run)
		return;
	for (size_t i = 0; i < run->count; i++)
		advances[MIN((size_t)run->cluster[i], length - 1)] += run->glyphs[i]->advance.x;
	lib.fcft_text_run_destroy(run);
}

void font_draw(const struct font *font, const uint32_t *text, size_t length,
	       const struct image *image, int32_t x, int32_t y, uint32_t rgb)
{
	pixman_color_t color = { (rgb >> 16 & 0xff) * 0x101, (rgb >> 8 & 0xff) * 0x101,
				 (rgb & 0xff) * 0x101, 0xffff };
	struct fcft_text_run *run = shape(font, text, length);
	pixman_image_t *ink = lib.pixman_image_create_solid_fill(&color);
	pixman_image_t *target =
		lib.pixman_image_create_bits(PIXMAN_a8b8g8r8, image->width, image->height,
					     (void *)image->planes[0], (int)image->strides[0]);

	for (size_t i = 0; run && ink && target && i < run->count; i++) {
		const struct fcft_glyph *glyph = run->glyphs[i];
		bool has_colors = lib.pixman_image_get_format(glyph->pix) == PIXMAN_a8r8g8b8;

		lib.pixman_image_composite32(PIXMAN_OP_OVER, has_colors ? glyph->pix : ink,
					     has_colors ? NULL : glyph->pix, target, 0, 0, 0, 0,
					     x + glyph->x, y + font->ascent - glyph->y,
					     glyph->width, glyph->height);
		x += glyph->advance.x;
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
