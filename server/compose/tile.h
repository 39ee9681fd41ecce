/* Paints the cells that compose.c cuts a rectangle into, a cache-sized tile at a time. */
#pragma once

#include "server/compose/compose.h"
#include "server/compose/kernels/kernels.h"

#define TILE_PIXELS 2048
/* A step may start at a plane's last pixel. Also keeps the planes apart in the cache's sets. */
#define TILE_SLACK 96

/* A layer as the target sees it. */
struct placed_layer {
	const struct compose_layer *layer;
	struct rect bounds;
	enum transform transform;
	/* Of the pixels in `bounds`. */
	struct view view;
	bool opaque;
};

/* A rectangle of the target in which one opaque thing lies under everything that shows. */
struct cell {
	struct rect rect;
	/* NULL for the background. */
	const struct placed_layer *base;
	/* Top first. None is opaque. */
	const struct placed_layer **above;
	size_t n_above;
};

struct painter {
	const struct kernels *kernels;
	const struct compose_scene *scene;
	enum pixel_format format;
	/* Where the pixels go, and the point that the first of them stands for. */
	struct rows target;
	int32_t left, top;
	_Alignas(64) uint8_t planes[4 * (TILE_PIXELS + TILE_SLACK) * MAX_LANE_BYTES];
	/* Source pixels, once turned; and the colours of indexed ones. */
	_Alignas(64) uint8_t gathered[TILE_PIXELS * 4];
	_Alignas(64) uint32_t colors[TILE_PIXELS];
	/* Target pixels of a tile that is narrower than one step. */
	_Alignas(64) uint8_t narrow[TILE_PIXELS * 4];
};

/* The size, at most @most, of pieces of @length so equal that the last is seldom a sliver. */
static inline int32_t share_evenly(int32_t length, int32_t most)
{
	return length <= most ? length : DIV_ROUND_UP(length, DIV_ROUND_UP(length, most));
}

void paint_cell(struct painter *painter, const struct cell *cell);

/* Paints a turned layer that alone fills @rect in one pass, if there is a kernel for that. */
bool paint_turned(struct painter *painter, const struct placed_layer *placed, struct rect rect);
