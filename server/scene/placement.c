/* Computes a layer's crop, size and position from its geometry. */
#include "server/scene/placement.h"

/* The largest rectangle inside @outer that has the proportions of @shape. */
static struct rect inscribe(struct rect outer, struct rect shape)
{
	int64_t width = ((int64_t)shape.width * outer.height + shape.height / 2) / shape.height;
	int64_t height = ((int64_t)shape.height * outer.width + shape.width / 2) / shape.width;

	return rect_centred(outer, CLAMP(width, 1, outer.width), CLAMP(height, 1, outer.height));
}

static struct rect turned(struct rect size, enum transform transform)
{
	return transform_swaps_axes(transform) ? (struct rect){ 0, 0, size.height, size.width }
					       : size;
}

struct placement placement_compute(const struct geometry *geometry, int32_t source_width,
				   int32_t source_height)
{
	struct rect crop = geometry->crop, box = geometry->box, size;

	if (rect_is_empty(crop))
		crop = (struct rect){ 0, 0, source_width, source_height };
	size = turned(box, geometry->transform);
	if (rect_is_empty(box)) {
		size = crop;
		box.width = turned(crop, geometry->transform).width;
		box.height = turned(crop, geometry->transform).height;
	} else if (geometry->fit == FIT_CONTAIN) {
		size = inscribe(size, crop);
	} else if (geometry->fit == FIT_FILL) {
		crop = inscribe(crop, size);
	} else if (geometry->fit == FIT_NONE) {
		crop = rect_centred(crop, MIN(crop.width, size.width),
				    MIN(crop.height, size.height));
		size = crop;
	}
	return (struct placement){
		.crop = crop,
		.width = size.width,
		.height = size.height,
		.bounds = rect_centred(box, turned(size, geometry->transform).width,
				       turned(size, geometry->transform).height),
	};
}
