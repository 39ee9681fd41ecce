/* Pictures for bringing a panel up, drawn into XRGB8888 images of any size. */
#pragma once

#include "common/image.h"

/* Shows wrong offsets, mirroring, colour order, inversion and depth. */
void test_card_draw(const struct image *image);
/* Squares that slide along the diagonal, so that a tear in any direction breaks their edges. */
void test_card_draw_moving(const struct image *image, int64_t frame);
