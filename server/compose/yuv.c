/* libyuv's matrices cap the weight of U at 2, which leaves BT.709's blue up to 14 levels off. */
#include "server/compose/yuv.h"

static int16_t rounded(double value)
{
	return (int16_t)(value < 0 ? value - 0.5 : value + 0.5);
}

struct yuv_matrix yuv_make_matrix(struct color_space space)
{
	double red = space.bt709 ? 0.2126 : 0.299, blue = space.bt709 ? 0.0722 : 0.114;
	double luma = space.full_range ? 1 : 255.0 / 219, black = space.full_range ? 0 : 16;
	double chroma = 8192 * (space.full_range ? 1 : 255.0 / 224);
	double red_v = 2 * (1 - red) * chroma, blue_u = 2 * (1 - blue) * chroma;

	return (struct yuv_matrix){
		.luma = rounded(8192 * luma),
		/* Half a level to round, and a little for what the products drop. */
		.offset = rounded(32 * (128 - black) * luma) + 17,
		.red_v = rounded(red_v),
		.green_u = rounded(-blue_u * blue / (1 - red - blue)),
		.green_v = rounded(-red_v * red / (1 - red - blue)),
		.blue_u = rounded(blue_u),
	};
}

static void convert_columns(const struct kernels *kernels, const struct yuv_planes *planes,
			    struct job job, int32_t x, int32_t width)
{
	int32_t chroma_x = planes->half_width ? (x + planes->odd_x) / 2 : x;

	if (width == 0)
		return;
	if (width < kernels->lanes)
		kernels = &scalar_kernels;
	job.width = width;
	job.source.start += x;
	job.target.start += 4 * x;
	job.u.start += chroma_x;
	job.v.start += chroma_x;
	(planes->half_width ? kernels->yuv422 : kernels->yuv444)(&job);
}

void yuv_to_xrgb(const struct kernels *kernels, const struct yuv_planes *planes,
		 struct color_space color_space, const struct image *target)
{
	int32_t first = planes->odd_x, rest = target->width - first;
	int32_t paired = planes->half_width ? rest & ~1 : rest;
	struct job job = {
		.height = target->height,
		.y = planes->odd_y,
		.source = image_rows(&planes->y),
		.target = image_rows(target),
		.u = image_rows(&planes->u),
		.v = image_rows(&planes->v),
		.chroma_shift = planes->half_height,
		.matrix = yuv_make_matrix(color_space),
	};

	/* Grey is luma whose chroma, whatever it is, has no weight. */
	if (!planes->u.planes[0]) {
		job.u = job.v = job.source;
		job.matrix = (struct yuv_matrix){ job.matrix.luma, job.matrix.offset };
	}
	convert_columns(kernels, planes, job, 0, first);
	convert_columns(kernels, planes, job, first, paired);
	convert_columns(kernels, planes, job, first + paired, rest - paired);
}
