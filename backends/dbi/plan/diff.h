/* Finds the pixels that really changed. */
#pragma once

#include "backends/dbi/plan/plan.h"
#include "backends/dbi/plan/scroll_map.h"
#include "common/image.h"

/* All zeros compares each pixel exactly, with the one in the same place. */
struct diff_options {
	/* Leads from a row of the picture to the row of the shadow that it is compared with. */
	struct scroll_map rows;
	/* Pixels count as equal if no channel differs by more than so many 8-bit levels. */
	int tolerance;
};

/*
 * Adds to @plan each run of pixels in @rect where @picture differs from @shadow.
 * The images have the same size and format.
 */
void diff_into_plan(const struct image *shadow, const struct image *picture, struct rect rect,
		    struct diff_options options, struct plan *plan);

/* Copies the windows of @plan from @picture to @shadow, as sending them does to GRAM. */
void diff_apply_plan(const struct image *shadow, const struct image *picture,
		     const struct plan *plan);
