/* Undoes what the compositor does to a layer: position, transform, scaling and crop. */
#include "server/input/hit_test.h"

#include <math.h>

#include "server/scene/layer.h"
#include "server/scene/scene.h"

/* Far less than a pixel, and far more than the rounding error of any coordinate. */
#define EPSILON 1e-6

static bool contains(struct rect rect, struct position point)
{
	return point.x >= rect.x && point.x < rect.x + rect.width && point.y >= rect.y &&
	       point.y < rect.y + rect.height;
}

/*
 * A pixel has its left and top edges. A transform that reverses an axis would put a point on
 * such an edge into the next pixel, or outside the layer, so the point is moved back by a hair.
 */
static struct position transform_within_pixel(struct position point, enum transform transform,
					      int32_t width, int32_t height)
{
	struct position turned = position_transform(point, transform, width, height);
	struct position inward = position_transform((struct position){ 1, 1 }, transform, 0, 0);

	turned.x -= inward.x < 0 && turned.x == floor(turned.x) ? EPSILON : 0;
	turned.y -= inward.y < 0 && turned.y == floor(turned.y) ? EPSILON : 0;
	return turned;
}

struct position layer_from_canvas(const struct layer *layer, struct position on_canvas)
{
	const struct placement *placement = &layer->placement;
	struct rect bounds = placement->bounds, crop = placement->crop;
	struct position point = transform_within_pixel(
		(struct position){ on_canvas.x - bounds.x, on_canvas.y - bounds.y },
		transform_invert(layer->style.geometry.transform), bounds.width, bounds.height);

	return (struct position){ crop.x + point.x * crop.width / placement->width,
				  crop.y + point.y * crop.height / placement->height };
}

static bool region_has(const struct layer *layer, struct position on_canvas)
{
	const struct input_region *region = &layer->input.region;
	struct position point;

	if (!layer->client || (!region->is_whole && region->count == 0))
		return false;
	point = layer_from_canvas(layer, on_canvas);
	for (size_t i = 0; i < region->count; i++)
		if (contains(region->rects[i], point))
			return true;
	return region->is_whole;
}

struct layer *hit_test(const struct scene *scene, struct position on_canvas)
{
	for (size_t i = scene->count; i-- > 0;) {
		struct layer *layer = scene->entries[i].layer;

		if (!contains(scene->entries[i].bounds, on_canvas))
			continue;
		if (region_has(layer, on_canvas))
			return layer;
		/* Not `hides_below`, which leaves out layers on hardware planes. */
		if (compose_layer_is_opaque(&layer->drawn))
			break;
	}
	return NULL;
}

struct layer *find_key_layer(const struct scene *scene, struct rect viewport)
{
	for (size_t i = scene->count; i-- > 0;) {
		const struct scene_entry *entry = &scene->entries[i];

		if (entry->wants_keys && entry->layer->client &&
		    rect_overlaps(entry->bounds, viewport))
			return entry->layer;
	}
	return NULL;
}
