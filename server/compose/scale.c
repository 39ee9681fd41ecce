#include "server/compose/scale.h"

#include <libyuv/scale.h>
#include <libyuv/scale_argb.h>

void scaler_finish(struct scaler *scaler)
{
	scratch_finish(&scaler->halves[0]);
	scratch_finish(&scaler->halves[1]);
}

static void scale_bilinear(const struct image *from, const struct image *to)
{
	if (from->format == FORMAT_GREY)
		ScalePlane(from->planes[0], from->strides[0], from->width, from->height,
			   to->planes[0], to->strides[0], to->width, to->height, kFilterBilinear);
	else
		ARGBScale(from->planes[0], from->strides[0], from->width, from->height,
			  to->planes[0], to->strides[0], to->width, to->height, kFilterBilinear);
}

static int32_t halve_towards(int32_t size, int32_t goal)
{
	return size > 2 * goal ? (size + 1) / 2 : size;
}

/* A bilinear filter skips pixels beyond 2:1, so larger ratios are halved first. */
int scale(struct scaler *scaler, const struct image *from, const struct image *to)
{
	struct image current = *from, half;

	for (int turn = 0; current.width > 2 * to->width || current.height > 2 * to->height;
	     turn ^= 1) {
		if (scratch_image(&scaler->halves[turn], from->format,
				  halve_towards(current.width, to->width),
				  halve_towards(current.height, to->height), &half) < 0)
			return -ENOMEM;
		scale_bilinear(&current, &half);
		current = half;
	}
	scale_bilinear(&current, to);
	return 0;
}
