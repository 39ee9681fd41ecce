/* The pixel rule, written out for one pixel at a time. It shares no code with the compositor. */
#pragma once

#include "server/compose/compose.h"

/* A pixel of any source format but C8, widened to 0xAARRGGBB. */
uint32_t reference_read(const struct image *image, int32_t x, int32_t y);

/* A pixel of the layer's image, premultiplied; 0 where it has the key's value. */
uint32_t reference_color(const struct compose_layer *layer, int32_t x, int32_t y);

void reference_paint(const struct compose_scene *scene, const struct image *target,
		     struct rect rect);
