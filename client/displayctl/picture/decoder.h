/* What picture.c and the decoders call in each other. Errors are negative errnos. */
#pragma once

#include "client/displayctl/picture/picture.h"

/* Each calls picture_plan(), then picture_start(), and then scaler_add() for every row. */
int picture_decode_png(struct picture *picture, struct error *error);
int picture_decode_jpeg(struct picture *picture, struct error *error);

/* Chooses crop, size and place. The decoder itself will need @bytes of memory. */
int picture_plan(struct picture *picture, uint32_t width, uint32_t height,
		 enum transform orientation, uint64_t bytes, struct error *error);
/* By how much a decoder may divide the sides with no visible loss: 1, 2, 4 or 8. */
int picture_divisor(const struct picture *picture);
/* The rows that follow have their size divided by @divisor, rounded up. */
int picture_start(struct picture *picture, int divisor, struct error *error);
