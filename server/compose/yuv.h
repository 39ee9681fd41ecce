/* Turns planes of YUV into XRGB8888. */
#pragma once

#include "common/image.h"
#include "server/compose/kernels/kernels.h"

/* Three FORMAT_GREY images. For grey video, `u` and `v` have no pixels. */
struct yuv_planes {
	struct image y, u, v;
	/* One chroma sample serves two columns; two rows. */
	bool half_width, half_height;
	/* The first column, or row, is the second of such a pair. */
	bool odd_x, odd_y;
};

struct yuv_matrix yuv_make_matrix(struct color_space space);

/* @target has the size of the luma plane. */
void yuv_to_xrgb(const struct kernels *kernels, const struct yuv_planes *planes,
		 struct color_space color_space, const struct image *target);
