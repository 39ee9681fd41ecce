/* Draws our layers with pixman, which is the tests' oracle and the benchmarks' peer. */
#pragma once

#include <pixman.h>

#include "server/compose/compose.h"

/* 0 if pixman has no such format. Big-endian formats give their little-endian twins. */
pixman_format_code_t peer_format(enum pixel_format format);

/* Shares @image's pixels, whose rows must be aligned to four bytes. */
pixman_image_t *peer_image(const struct image *image);

struct peer_layer {
	pixman_image_t *source, *mask;
	pixman_indexed_t *palette;
	pixman_op_t op;
	struct rect bounds;
};

/* pixman knows neither source keys nor straight alpha, so those are ignored. */
void peer_layer_init(struct peer_layer *peer, const struct compose_layer *layer);
void peer_layer_finish(struct peer_layer *peer);
/* @target's top-left corner is at @x, @y on the canvas. */
void peer_layer_draw(const struct peer_layer *peer, pixman_image_t *target, int32_t x, int32_t y);

/* Replaces all of @target with a premultiplied 0xAARRGGBB. */
void peer_fill(pixman_image_t *target, uint32_t color);
