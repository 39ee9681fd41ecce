/* Combines and transforms rectangles. */
#include "common/rect.h"

struct rect rect_union(struct rect a, struct rect b)
{
	int32_t x = MIN(a.x, b.x), y = MIN(a.y, b.y);

	if (rect_is_empty(a))
		return b;
	if (rect_is_empty(b))
		return a;
	return (struct rect){ x, y, MAX(a.x + a.width, b.x + b.width) - x,
			      MAX(a.y + a.height, b.y + b.height) - y };
}

int rect_subtract(struct rect rect, struct rect hole, struct rect parts[4])
{
	struct rect cut = rect_intersect(rect, hole);
	int32_t cut_right = cut.x + cut.width, cut_bottom = cut.y + cut.height;
	const struct rect around[] = {
		{ rect.x, rect.y, rect.width, cut.y - rect.y },
		{ rect.x, cut.y, cut.x - rect.x, cut.height },
		{ cut_right, cut.y, rect.x + rect.width - cut_right, cut.height },
		{ rect.x, cut_bottom, rect.width, rect.y + rect.height - cut_bottom },
	};
	int count = 0;

	if (rect_is_empty(cut)) {
		parts[0] = rect;
		return !rect_is_empty(rect);
	}
	for (size_t i = 0; i < ARRAY_SIZE(around); i++)
		if (!rect_is_empty(around[i]))
			parts[count++] = around[i];
	return count;
}

struct rect rect_transform(struct rect rect, enum transform transform, int32_t width,
			   int32_t height)
{
	int32_t from_right, from_bottom = height - rect.y - rect.height;

	if (transform & TRANSFORM_MIRROR)
		rect.x = width - rect.x - rect.width;
	from_right = width - rect.x - rect.width;
	switch (transform & 3) {
	case TRANSFORM_90:
		return (struct rect){ from_bottom, rect.x, rect.height, rect.width };
	case TRANSFORM_180:
		return (struct rect){ from_right, from_bottom, rect.width, rect.height };
	case TRANSFORM_270:
		return (struct rect){ rect.y, from_right, rect.height, rect.width };
	default:
		return rect;
	}
}

enum transform transform_invert(enum transform transform)
{
	return transform & TRANSFORM_MIRROR ? transform : (4 - transform) & 3;
}

enum transform transform_combine(enum transform first, enum transform second)
{
	/* A mirror reverses the direction of the turns made before it. */
	unsigned int turns = second & TRANSFORM_MIRROR ? second - first : second + first;

	return ((first ^ second) & TRANSFORM_MIRROR) | (turns & 3);
}
