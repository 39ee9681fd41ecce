/*
 * For a kernel driver that copies the picture to the panel over a slow bus. The shadow holds
 * what the driver has been given, so that only the pixels that really changed are sent.
 */
#pragma once

#include "backends/dbi/plan/plan.h"
#include "common/damage.h"
#include "common/image.h"

/* All zeros is none. */
struct shadow {
	struct image sent;
	/* The windows to send, after shadow_update(). */
	struct plan plan;
	/* What one more window costs, in pixels; and what windows are rounded to. */
	int32_t window_cost, align_x;
};

/* For pictures with the format and size of @picture. 0 or -ENOMEM. */
int shadow_init(struct shadow *shadow, const struct image *picture, int32_t window_cost,
		int32_t align_x);
void shadow_finish(struct shadow *shadow);

/*
 * Plans windows that cover the pixels in @damage where @picture differs, and takes them as sent.
 * With NULL for @damage, the panel's content is unknown and the one window is the whole picture.
 */
void shadow_update(struct shadow *shadow, const struct image *picture, const struct damage *damage);
