/* Rectangles and the eight transforms. Callers keep coordinates within COORDINATE_MAX. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "common/util.h"

/* Small enough that sums of a few coordinates cannot overflow. */
#define COORDINATE_MAX (1 << 24)

struct rect {
	int32_t x, y, width, height;
};

/* A left-right mirror first (bit 2), then clockwise quarter turns (bits 0 and 1). */
enum transform {
	TRANSFORM_NORMAL,
	TRANSFORM_90,
	TRANSFORM_180,
	TRANSFORM_270,
	TRANSFORM_MIRROR,
	TRANSFORM_MIRROR_90,
	TRANSFORM_MIRROR_180,
	TRANSFORM_MIRROR_270,
	N_TRANSFORMS,
};

static inline bool rect_is_empty(struct rect rect)
{
	return rect.width <= 0 || rect.height <= 0;
}

static inline int64_t rect_area(struct rect rect)
{
	return rect_is_empty(rect) ? 0 : (int64_t)rect.width * rect.height;
}

static inline bool rect_equal(struct rect a, struct rect b)
{
	return a.x == b.x && a.y == b.y && a.width == b.width && a.height == b.height;
}

static inline struct rect rect_translate(struct rect rect, int32_t dx, int32_t dy)
{
	return (struct rect){ rect.x + dx, rect.y + dy, rect.width, rect.height };
}

static inline struct rect rect_grow(struct rect rect, int32_t margin)
{
	return (struct rect){ rect.x - margin, rect.y - margin, rect.width + 2 * margin,
			      rect.height + 2 * margin };
}

/* All zeros if they do not meet. */
static inline struct rect rect_intersect(struct rect a, struct rect b)
{
	int32_t x = MAX(a.x, b.x), y = MAX(a.y, b.y);
	struct rect both = { x, y, MIN(a.x + a.width, b.x + b.width) - x,
			     MIN(a.y + a.height, b.y + b.height) - y };

	return rect_is_empty(both) ? (struct rect){ 0 } : both;
}

static inline bool rect_overlaps(struct rect a, struct rect b)
{
	return !rect_is_empty(rect_intersect(a, b));
}

static inline bool rect_contains(struct rect outer, struct rect inner)
{
	return inner.x >= outer.x && inner.y >= outer.y &&
	       inner.x + inner.width <= outer.x + outer.width &&
	       inner.y + inner.height <= outer.y + outer.height;
}

/* The smallest rectangle around both; an empty one does not count. */
struct rect rect_union(struct rect a, struct rect b);

/* Writes the parts of @rect outside @hole, and returns how many there are. */
int rect_subtract(struct rect rect, struct rect hole, struct rect parts[4]);

/* Where @rect of a @width x @height picture lies once that picture is transformed. */
struct rect rect_transform(struct rect rect, enum transform transform, int32_t width,
			   int32_t height);

static inline bool transform_swaps_axes(enum transform transform)
{
	return transform & 1;
}

enum transform transform_invert(enum transform transform);
/* The one transform that does @first and then @second. */
enum transform transform_combine(enum transform first, enum transform second);
