/* From surface coordinates to buffer pixels: the viewport, the scale and the transform. */
#include "client/wayland/surface/mapping.h"

#include <math.h>

#define FIXED_ONE 256
/* Keeps an edge that is whole but for a rounding error from taking in another pixel. */
#define EPSILON 1e-6

static struct rect upright_size(const struct mapping *mapping)
{
	struct rect buffer = { 0, 0, mapping->buffer_width, mapping->buffer_height };

	return rect_transform(buffer, mapping->settings.transform, buffer.width, buffer.height);
}

enum mapping_fault mapping_update(struct mapping *mapping)
{
	const struct mapping_settings *settings = &mapping->settings;
	struct rect upright = upright_size(mapping), source = settings->source;
	int32_t scale = settings->scale;

	mapping->width = upright.width / scale;
	mapping->height = upright.height / scale;
	if (upright.width % scale || upright.height % scale)
		return MAPPING_SIZE_NOT_MULTIPLE_OF_SCALE;
	if (!settings->destination_width && (source.width % FIXED_ONE || source.height % FIXED_ONE))
		return MAPPING_SOURCE_NOT_WHOLE;
	if (rect_is_empty(upright))
		return MAPPING_OK;
	if ((int64_t)source.x + source.width > mapping->width * FIXED_ONE ||
	    (int64_t)source.y + source.height > mapping->height * FIXED_ONE)
		return MAPPING_SOURCE_OUTSIDE_BUFFER;
	if (settings->destination_width) {
		mapping->width = settings->destination_width;
		mapping->height = settings->destination_height;
	} else if (source.width) {
		mapping->width = source.width / FIXED_ONE;
		mapping->height = source.height / FIXED_ONE;
	}
	return MAPPING_OK;
}

static int32_t to_coordinate(double value)
{
	return (int32_t)CLAMP(value, -COORDINATE_MAX, COORDINATE_MAX);
}

static struct rect from_edges(double left, double top, double right, double bottom)
{
	int32_t x = to_coordinate(left), y = to_coordinate(top);

	return (struct rect){ x, y, to_coordinate(right) - x, to_coordinate(bottom) - y };
}

struct rect box_round_out(struct box box)
{
	return from_edges(floor(box.left + EPSILON), floor(box.top + EPSILON),
			  ceil(box.right - EPSILON), ceil(box.bottom - EPSILON));
}

struct rect box_round(struct box box)
{
	return from_edges(floor(box.left + 0.5), floor(box.top + 0.5), floor(box.right + 0.5),
			  floor(box.bottom + 0.5));
}

struct rect mapping_to_buffer(const struct mapping *mapping, struct box box)
{
	const struct mapping_settings *settings = &mapping->settings;
	struct rect upright = upright_size(mapping), source = settings->source, part;
	double unit = (double)settings->scale / FIXED_ONE;
	double left = source.x * unit, top = source.y * unit;
	double x_scale = (source.width ? source.width * unit : upright.width) / mapping->width;
	double y_scale = (source.width ? source.height * unit : upright.height) / mapping->height;

	box = (struct box){ left + MAX(box.left, 0) * x_scale, top + MAX(box.top, 0) * y_scale,
			    left + MIN(box.right, mapping->width) * x_scale,
			    top + MIN(box.bottom, mapping->height) * y_scale };
	part = rect_intersect(box_round_out(box), upright);
	if (rect_is_empty(part))
		return part;
	return rect_transform(part, transform_invert(settings->transform), upright.width,
			      upright.height);
}

/* Wayland names what the app did, counter-clockwise. A flipped transform undoes itself. */
enum transform transform_from_wayland(int32_t transform)
{
	if (transform == WL_OUTPUT_TRANSFORM_FLIPPED_90)
		return TRANSFORM_MIRROR_270;
	if (transform == WL_OUTPUT_TRANSFORM_FLIPPED_270)
		return TRANSFORM_MIRROR_90;
	return (enum transform)transform;
}
