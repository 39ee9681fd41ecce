/* Measures and draws one line of text. */
#pragma once

#include "common/error.h"
#include "common/image.h"

/* The most characters in one line. */
#define FONT_MAX_LENGTH 4096

struct font {
	struct fcft_font *fcft;
	/* Of the font that was found; "" if it has none. */
	const char *name;
	int32_t line_height, ascent;
};

/* @name is a Fontconfig pattern. A @size of 0 leaves the size to it. 0 or a negative errno. */
int font_init(struct font *font, const char *name, int32_t size, bool is_antialiased,
	      struct error *error);
/* Only after font_init() has succeeded. */
void font_finish(struct font *font);

/* Sets how far each character moves the pen. A ligature counts for its first character. */
void font_measure(const struct font *font, const uint32_t *text, size_t length, int32_t *advances);

/* Blends the text onto premultiplied ABGR8888. @x and @y are the line's top-left corner. */
void font_draw(const struct font *font, const uint32_t *text, size_t length,
	       const struct image *image, int32_t x, int32_t y, uint32_t rgb);
