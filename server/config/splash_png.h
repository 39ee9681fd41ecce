/* Decodes a PNG splash. libpng is loaded only for that, so that the daemon stays small. */
#pragma once

#include "common/error.h"
#include "common/image.h"

/* Makes @image, of FORMAT_ABGR8888 with straight alpha and at most @max_bytes. */
int splash_decode_png(const void *data, size_t size, size_t max_bytes, struct image *image,
		      struct error *error);
