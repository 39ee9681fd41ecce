/* Adds rectangles to a damage region, and subtracts them from it. */
#include "common/damage.h"

static void remove_at(struct damage *damage, int index)
{
	damage->rects[index] = damage->rects[--damage->count];
}

/* Returns false if some rectangle had to stay whole. */
static bool cut_out(struct damage *damage, struct rect hole)
{
	bool exact = true;

	for (int i = damage->count - 1; i >= 0; i--) {
		struct rect parts[4];
		int n_parts;

		if (!rect_overlaps(damage->rects[i], hole))
			continue;
		n_parts = rect_subtract(damage->rects[i], hole, parts);
		if (damage->count - 1 + n_parts > DAMAGE_MAX_RECTS) {
			exact = false;
			continue;
		}
		remove_at(damage, i);
		while (n_parts)
			damage->rects[damage->count++] = parts[--n_parts];
	}
	return exact;
}

static int64_t merge_waste(struct rect a, struct rect b)
{
	return rect_area(rect_union(a, b)) - rect_area(a) - rect_area(b) +
	       rect_area(rect_intersect(a, b));
}

/* Grows @rect over its cheapest neighbour and all that it then touches, which frees a slot. */
static struct rect swallow_neighbours(struct damage *damage, struct rect rect)
{
	int best = 0;

	for (int i = 1; i < damage->count; i++)
		if (merge_waste(rect, damage->rects[i]) < merge_waste(rect, damage->rects[best]))
			best = i;
	rect = rect_union(rect, damage->rects[best]);
	for (int i = 0; i < damage->count; i++) {
		if (rect_overlaps(rect, damage->rects[i])) {
			rect = rect_union(rect, damage->rects[i]);
			remove_at(damage, i);
			i = -1;
		}
	}
	return rect;
}

void damage_add(struct damage *damage, struct rect rect)
{
	if (rect_is_empty(rect))
		return;
	for (int i = damage->count - 1; i >= 0; i--) {
		if (merge_waste(rect, damage->rects[i]) == 0) {
			rect = rect_union(rect, damage->rects[i]);
			remove_at(damage, i);
		}
	}
	if (!cut_out(damage, rect) || damage->count == DAMAGE_MAX_RECTS)
		rect = swallow_neighbours(damage, rect);
	damage->rects[damage->count++] = rect;
}

void damage_add_all(struct damage *damage, const struct damage *more)
{
	for (int i = 0; i < more->count; i++)
		damage_add(damage, more->rects[i]);
}

void damage_subtract(struct damage *damage, struct rect hole)
{
	cut_out(damage, hole);
}

struct rect damage_bounds(const struct damage *damage)
{
	struct rect bounds = { 0 };

	for (int i = 0; i < damage->count; i++)
		bounds = rect_union(bounds, damage->rects[i]);
	return bounds;
}

int64_t damage_area(const struct damage *damage)
{
	int64_t area = 0;

	for (int i = 0; i < damage->count; i++)
		area += rect_area(damage->rects[i]);
	return area;
}
