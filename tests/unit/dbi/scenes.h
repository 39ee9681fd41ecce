/* Pictures like those of real apps, for the rig. Each is drawn whole and reported whole. */
#pragma once

#include "tests/unit/dbi/rig.h"

/* A page of text, which scrolls along the rows of the glass under any rotation. */
struct page {
	/* The row of the text that is shown first. */
	int32_t position;
	/* How many rows stay fixed above and below the text. */
	int32_t header, footer;
	bool has_scroll_bar;
	/* Stays above the text; may be empty. */
	struct rect overlay;
};

void scene_show_page(struct rig *rig, const struct page *page);

/* A still scene with sensor noise of 1.5 levels, and a 48x48 object that moves with @frame. */
void scene_show_camera(struct rig *rig, int frame);

/* Every pixel changes. Suits `rig.animate`. */
void scene_show_noise(struct rig *rig);
