/* Crops and scales a picture while it is decoded, so that the whole of it is never in memory. */
#pragma once

#include "common/image.h"

/* Red, green, blue and alpha. */
typedef float scaler_sum __attribute__((vector_size(16), aligned(4)));

/* Where one source column or row goes: @share of it to cell @index, and the rest to the next. */
struct scaler_tap {
	int32_t index;
	float share, rest;
};

struct scaler {
	/* The part of the source that is used, and the size of the result. */
	struct rect crop;
	int32_t width, height;
	/* 0xRRGGBB to make transparent before scaling, or negative. */
	int32_t key;
	/* The crop, made smaller where it is larger than the result. */
	struct image reduced;
	/* These are NULL if the size does not change. */
	struct scaler_tap *columns;
	scaler_sum *row, *sums;
};

/* 0 or -ENOMEM. Call scaler_finish() in both cases. */
int scaler_init(struct scaler *scaler, struct rect crop, int32_t width, int32_t height,
		int32_t key);
void scaler_finish(struct scaler *scaler);

static inline bool scaler_changes_size(const struct scaler *scaler)
{
	return scaler->width != scaler->crop.width || scaler->height != scaler->crop.height;
}

/*
 * Adds pixels of source row @y: those of the columns @x, @x + @step and so on to the row's end.
 * They are bytes R, G, B and straight alpha. Add each pixel once, in any order.
 */
void scaler_add(struct scaler *scaler, const uint8_t *rgba, int32_t y, int32_t x, int32_t step);

/*
 * Gives the result, for image_finish(): ABGR8888, or XBGR8888 if it is opaque. Its alpha is
 * premultiplied if the size changed. 0 or -ENOMEM.
 */
int scaler_take_result(struct scaler *scaler, struct image *result);
