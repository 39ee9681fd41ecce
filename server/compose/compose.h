/* The software compositor: layers in, pixels of the target's own format out. */
#pragma once

#include "common/image.h"

struct kernels;

struct compose_layer {
	/* In a FORMAT_SOURCE format, and already cropped. */
	struct image image;
	enum transform transform;
	/* The top-left corner on the canvas, after the transform. */
	int32_t x, y;
	uint8_t opacity;
	/* The image's colours are not multiplied by its alpha. */
	bool straight_alpha;
	/* Pixels equal to `key` are transparent: an index for C8, else widened 0xRRGGBB. */
	bool keyed;
	uint32_t key;
	/* For C8: 256 premultiplied 0xAARRGGBB colours, and whether any has alpha below 255. */
	const uint32_t *palette;
	bool palette_has_alpha;
};

struct gamma_tables {
	uint8_t red[256], green[256], blue[256];
};

struct compose_scene {
	/* Bottom first. */
	const struct compose_layer *const *layers;
	size_t n_layers;
	/* Premultiplied 0xAARRGGBB. Its alpha matters only to targets that have alpha. */
	uint32_t background;
	/* The canvas point at the viewport's top-left corner. */
	int32_t origin_x, origin_y;
	/* Turns the viewport into the target, whose size thereby gives the viewport's. */
	enum transform transform;
	/* May be NULL. */
	const struct gamma_tables *gamma;
	/* Ordered, and anchored to the target, so that partial repaints match whole ones. */
	bool dither;
};

/* Working memory for one thread. */
struct compositor;

struct compositor *compositor_create(void);
void compositor_destroy(struct compositor *compositor);

/* For tests and benchmarks: a new compositor has the fastest of kernels_supported() already. */
void compositor_use_kernels(struct compositor *compositor, const struct kernels *kernels);

/* Makes room for scenes of up to @n_layers, so that compose() never allocates. 0 or -ENOMEM. */
int compositor_reserve(struct compositor *compositor, size_t n_layers);

/*
 * Paints @rects, which lie inside @target and in its coordinates, and no other
 * pixel. Never reads @target, nor any pixel that an opaque layer hides.
 */
void compose(struct compositor *compositor, const struct compose_scene *scene,
	     const struct image *target, const struct rect *rects, size_t n_rects);

/* The canvas rectangle that @layer covers. */
static inline struct rect compose_layer_bounds(const struct compose_layer *layer)
{
	bool swap = transform_swaps_axes(layer->transform);

	return (struct rect){ layer->x, layer->y, swap ? layer->image.height : layer->image.width,
			      swap ? layer->image.width : layer->image.height };
}

static inline bool compose_layer_is_opaque(const struct compose_layer *layer)
{
	if (layer->opacity < 255 || layer->keyed)
		return false;
	if (layer->image.format == FORMAT_C8)
		return !layer->palette_has_alpha;
	return !format_is(layer->image.format, FORMAT_ALPHA);
}
