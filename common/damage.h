/*
 * The part of a picture that needs repainting: disjoint rectangles in a fixed
 * array, so that the frame path never allocates. When the array fills up,
 * neighbours merge, and the damage covers more than was added. All zeros is empty.
 */
#pragma once

#include "common/rect.h"

#define DAMAGE_MAX_RECTS 64

struct damage {
	int count;
	struct rect rects[DAMAGE_MAX_RECTS];
};

void damage_add(struct damage *damage, struct rect rect);
void damage_add_all(struct damage *damage, const struct damage *more);
/* Takes @hole out, except where that would need more rectangles than fit. */
void damage_subtract(struct damage *damage, struct rect hole);
struct rect damage_bounds(const struct damage *damage);
int64_t damage_area(const struct damage *damage);
