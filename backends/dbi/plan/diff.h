/* Finds the pixels that really changed. */
#pragma once

#include "backends/dbi/plan/plan.h"
#include "common/image.h"

/*
 * Makes @rect of @shadow equal to that of @picture, and adds each run of pixels that
 * differed to @plan. The images have the same size and format.
 */
void diff_into_plan(const struct image *shadow, const struct image *picture, struct rect rect,
		    struct plan *plan);
