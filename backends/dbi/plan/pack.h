/* The wire formats in which a pixel is not a whole number of bytes. */
#pragma once

#include "common/image.h"
#include "panels/wire_format.h"

bool pack_is_needed(enum wire_format format);

/* Writes @window of @image to @out as the controller takes it, and returns the size. */
size_t pack_window(enum wire_format format, const struct image *image, struct rect window,
		   uint8_t *out);
