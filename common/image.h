/* A view of pixels in memory. Planes and strides may have any alignment. */
#pragma once

#include <stddef.h>

#include "common/format.h"
#include "common/rect.h"

#define IMAGE_MAX_PLANES 3
/* The longest side of any buffer or output. */
#define IMAGE_MAX_SIDE 8192

struct image {
	enum pixel_format format;
	int32_t width, height;
	uint8_t *planes[IMAGE_MAX_PLANES];
	uint32_t strides[IMAGE_MAX_PLANES];
};

/* What YUV values mean. */
struct color_space {
	/* Otherwise BT.601. */
	bool bt709;
	/* Otherwise luma spans 16 to 235. */
	bool full_range;
};

/* Allocates zeroed pixels with no padding between rows. 0 or -ENOMEM. */
int image_init(struct image *image, enum pixel_format format, int32_t width, int32_t height);
/* Only for images from image_init(), or all zeros. */
void image_finish(struct image *image);

static inline struct rect image_rect(const struct image *image)
{
	return (struct rect){ 0, 0, image->width, image->height };
}

static inline bool image_matches(const struct image *image, enum pixel_format format,
				 struct rect size)
{
	return image->format == format && image->width == size.width &&
	       image->height == size.height;
}

/* Every plane. Both have the same format, and @to is at least as large. */
void image_copy_whole(const struct image *to, const struct image *from);

/* The rest is for formats of one plane, and rectangles inside the image. */

static inline uint8_t *image_pixel(const struct image *image, int32_t x, int32_t y)
{
	return image->planes[0] + (size_t)y * image->strides[0] +
	       (size_t)x * format_info(image->format)->bytes;
}

struct image image_view(const struct image *image, struct rect rect);
void image_copy(const struct image *to, const struct image *from, struct rect rect);
