/* Finds out from the pixels whether a picture is the previous one, moved up or down. */
#pragma once

#include "backends/dbi/plan/scroll_map.h"
#include "common/image.h"

/* Taller pictures are not searched. */
#define SHIFT_MAX_ROWS 1024

struct shift {
	/* How far the content has moved up; negative for down. */
	int32_t rows;
	/* The scrolling area that saves most. Its offset is 0. */
	struct scroll_map area;
	/* About how many bytes scrolling saves in that area, and in the present one. */
	int32_t saving, saving_in_present;
};

/*
 * Looks in the rows of @changed for content that @before has in other rows. The images have the
 * same size and format. The result is an estimate, so compare the pixels before relying on it.
 * False if no shift saves anything.
 */
bool shift_find(const struct image *before, const struct image *now, struct rect changed,
		struct scroll_map present, struct shift *shift);
