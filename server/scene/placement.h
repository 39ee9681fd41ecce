/* Where a layer's picture lands, and how much of its source takes part. Pure geometry. */
#pragma once

#include "common/rect.h"

/* The values are the protocol's. */
enum fit {
	FIT_CONTAIN,
	FIT_FILL,
	FIT_STRETCH,
	FIT_NONE,
	N_FITS
};

struct geometry {
	/* On the canvas. Without a size, the picture is not scaled. */
	struct rect box;
	/* Empty for the whole source. */
	struct rect crop;
	enum transform transform;
	enum fit fit;
};

struct placement {
	/* The part of the source that is shown, and its size once scaled but not yet turned. */
	struct rect crop;
	int32_t width, height;
	/* On the canvas. */
	struct rect bounds;
};

struct placement placement_compute(const struct geometry *geometry, int32_t source_width,
				   int32_t source_height);

static inline bool placement_scales(const struct placement *placement)
{
	return placement->width != placement->crop.width ||
	       placement->height != placement->crop.height;
}

/* A rectangle of the given size with the same centre as @around. */
static inline struct rect rect_centred(struct rect around, int32_t width, int32_t height)
{
	return (struct rect){ around.x + (around.width - width) / 2,
			      around.y + (around.height - height) / 2, width, height };
}
