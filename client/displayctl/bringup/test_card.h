/* Pictures for bringing a panel up, drawn into XRGB8888 images of any size. */
#pragma once

#include "common/image.h"

/* After so many frames, the scrolling stripes are back where they began. */
#define TEST_CARD_SCROLL_FRAMES 120

/* Shows wrong offsets, mirroring, colour order, inversion and depth. */
void test_card_draw(const struct image *image);
/* Squares that slide along the diagonal, so that a tear in any direction breaks their edges. */
void test_card_draw_moving(const struct image *image, int64_t frame);
/*
 * Slanted stripes that scroll between two fixed bars, first one way and then back, so that a
 * controller which scrolls wrongly breaks the stripes or moves the bars.
 */
void test_card_draw_scrolling(const struct image *image, int64_t frame, bool is_horizontal);
