/* Allocates and copies images. */
#include "common/image.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

int image_init(struct image *image, enum pixel_format format, int32_t width, int32_t height)
{
	struct image made = { .format = format, .width = width, .height = height };
	int n_planes = format_info(format)->n_planes;
	size_t offsets[IMAGE_MAX_PLANES] = { 0 }, size = 0;

	for (int i = 0; i < n_planes; i++) {
		made.strides[i] = format_row_bytes(format, i, width);
		offsets[i] = size;
		size += (size_t)made.strides[i] * format_plane_rows(format, i, height);
	}
	made.planes[0] = calloc(1, MAX(size, 1));
	if (!made.planes[0])
		return -ENOMEM;
	for (int i = 1; i < n_planes; i++)
		made.planes[i] = made.planes[0] + offsets[i];
	*image = made;
	return 0;
}

void image_finish(struct image *image)
{
	free(image->planes[0]);
	*image = (struct image){ 0 };
}

void image_copy_whole(const struct image *to, const struct image *from)
{
	for (int plane = 0; plane < format_info(from->format)->n_planes; plane++) {
		size_t rows = format_plane_rows(from->format, plane, from->height);
		size_t row_bytes = format_row_bytes(from->format, plane, from->width);

		for (size_t y = 0; y < rows; y++)
			memcpy(to->planes[plane] + y * to->strides[plane],
			       from->planes[plane] + y * from->strides[plane], row_bytes);
	}
}

struct image image_view(const struct image *image, struct rect rect)
{
	struct image view = *image;

	view.planes[0] = image_pixel(image, rect.x, rect.y);
	view.width = rect.width;
	view.height = rect.height;
	return view;
}

void image_copy(const struct image *to, const struct image *from, struct rect rect)
{
	size_t row_bytes = format_row_bytes(from->format, 0, rect.width);
	const uint8_t *source = image_pixel(from, rect.x, rect.y);
	uint8_t *target = image_pixel(to, rect.x, rect.y);

	for (size_t y = 0; y < (size_t)rect.height; y++)
		memcpy(target + y * to->strides[0], source + y * from->strides[0], row_bytes);
}
