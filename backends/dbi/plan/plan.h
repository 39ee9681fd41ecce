/* Covers changed pixels with the windows that take the least bus time. */
#pragma once

#include "common/rect.h"

#define PLAN_MAX_WINDOWS 128

/* Windows lie on the controller's grid. They may overlap where that is cheaper than not to. */
struct plan {
	int count;
	struct rect windows[PLAN_MAX_WINDOWS];
	int32_t align_x, align_y;

	/* While planning. What one more window costs, in pixels that could be sent instead. */
	int32_t overhead;
	/* How many unchanged pixels a window may take in while it grows, and how many each has. */
	int32_t allowance;
	int32_t waste[PLAN_MAX_WINDOWS];
};

void plan_begin(struct plan *plan, int32_t overhead, int32_t align_x, int32_t align_y);
/* Any order is right, and top to bottom gives the best windows. */
void plan_add(struct plan *plan, struct rect changed);
/* Never leaves a plan that costs more than its bounding box. */
void plan_finish(struct plan *plan);
/* Alignment may have taken windows past the edge of the @screen. */
void plan_clip(struct plan *plan, struct rect screen);

/* In pixels, with the overhead of each window. */
int64_t plan_cost(const struct plan *plan);
struct rect plan_bounds(const struct plan *plan);
