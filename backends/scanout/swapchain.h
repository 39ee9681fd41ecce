/* Which image to compose into, and what it lacks. No image is ever read. */
#pragma once

#include "backends/scanout/scanout.h"

struct swapchain {
	struct rect whole;
	int n_images, front;
	/* What each image has missed since it was last composed. */
	struct damage missed[SCANOUT_MAX_IMAGES];
	bool is_glass_unknown;
};

/* Neither the glass nor any image holds the picture. @front may still be on show. */
void swapchain_reset(struct swapchain *chain, struct rect whole, int n_images, int front);

/* Fills @frame for a picture that changed in @damage, and adds to that what its image lacks. */
void swapchain_begin(struct swapchain *chain, struct damage *damage, struct scanout_frame *frame);
