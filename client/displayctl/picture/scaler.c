/* Shrinks by averaging the area under each new pixel, and enlarges with libyuv. */
#include "client/displayctl/picture/scaler.h"

#include <errno.h>
#include <libyuv.h>
#include <stdlib.h>
#include <string.h>

#include "client/displayctl/pixels.h"

/* The shares that one cell gets add up to 1. */
static struct scaler_tap make_tap(int32_t position, int32_t from, int32_t to)
{
	int64_t start = (int64_t)position * to, index = start / from;
	int64_t inside = MIN((index + 1) * from - start, to);

	return (struct scaler_tap){ (int32_t)index, (float)inside / (float)from,
				    (float)(to - inside) / (float)from };
}

int scaler_init(struct scaler *scaler, struct rect crop, int32_t width, int32_t height, int32_t key)
{
	const struct image *reduced = &scaler->reduced;

	*scaler = (struct scaler){ crop, width, height, key };
	if (image_init(&scaler->reduced, FORMAT_ABGR8888, MIN(width, crop.width),
		       MIN(height, crop.height)) < 0)
		return -ENOMEM;
	if (!scaler_changes_size(scaler))
		return 0;
	scaler->columns = calloc(crop.width, sizeof(*scaler->columns));
	/* One more cell and one more row take the last tap's rest, which is 0. */
	scaler->row = calloc(reduced->width + 1, sizeof(scaler_sum));
	scaler->sums = calloc((size_t)reduced->width * (reduced->height + 1), sizeof(scaler_sum));
	if (!scaler->columns || !scaler->row || !scaler->sums)
		return -ENOMEM;
	for (int32_t x = 0; x < crop.width; x++)
		scaler->columns[x] = make_tap(x, crop.width, reduced->width);
	return 0;
}

void scaler_finish(struct scaler *scaler)
{
	image_finish(&scaler->reduced);
	free(scaler->columns);
	free(scaler->row);
	free(scaler->sums);
}

/* Here and below, @x and @y count from the crop's corner. */
static void accumulate(struct scaler *scaler, const uint8_t *rgba, int32_t y, int32_t x,
		       int32_t step)
{
	int32_t width = scaler->reduced.width;
	struct scaler_tap down = make_tap(y, scaler->crop.height, scaler->reduced.height);
	scaler_sum *row = scaler->row, *sums = scaler->sums + (size_t)down.index * width;

	memset(row, 0, (width + 1) * sizeof(*row));
	for (; x < scaler->crop.width; x += step, rgba += 4) {
		struct scaler_tap across = scaler->columns[x];
		scaler_sum pixel = { rgba[0], rgba[1], rgba[2], 255 };

		if ((rgba[0] << 16 | rgba[1] << 8 | rgba[2]) == scaler->key)
			continue;
		if (rgba[3] != 255)
			pixel *= (float)rgba[3] / 255;
		row[across.index] += pixel * across.share;
		if (across.rest > 0)
			row[across.index + 1] += pixel * across.rest;
	}
	for (int32_t i = 0; i < width; i++) {
		sums[i] += row[i] * down.share;
		sums[width + i] += row[i] * down.rest;
	}
}

void scaler_add(struct scaler *scaler, const uint8_t *rgba, int32_t y, int32_t x, int32_t step)
{
	int32_t n_skipped = DIV_ROUND_UP(MAX(scaler->crop.x - x, 0), step);

	x += n_skipped * step - scaler->crop.x;
	y -= scaler->crop.y;
	if (y < 0 || y >= scaler->crop.height || x >= scaler->crop.width)
		return;
	rgba += 4 * (size_t)n_skipped;
	if (scaler->sums) {
		accumulate(scaler, rgba, y, x, step);
		return;
	}
	for (uint8_t *row = image_pixel(&scaler->reduced, 0, y); x < scaler->crop.width;
	     x += step, rgba += 4)
		memcpy(row + 4 * (size_t)x, rgba, 4);
}

int scaler_take_result(struct scaler *scaler, struct image *result)
{
	struct image *reduced = &scaler->reduced;

	for (size_t i = 0; scaler->sums && i < (size_t)reduced->width * reduced->height; i++)
		for (int channel = 0; channel < 4; channel++)
			reduced->planes[0][4 * i + channel] =
				(uint8_t)MIN(scaler->sums[i][channel] + 0.5F, 255);
	pixels_drop_unused_alpha(reduced);
	if (reduced->width == scaler->width && reduced->height == scaler->height) {
		*result = *reduced;
		*reduced = (struct image){ 0 };
		return 0;
	}
	if (image_init(result, reduced->format, scaler->width, scaler->height) < 0)
		return -ENOMEM;
	ARGBScale(reduced->planes[0], (int)reduced->strides[0], reduced->width, reduced->height,
		  result->planes[0], (int)result->strides[0], result->width, result->height,
		  kFilterBilinear);
	return 0;
}
