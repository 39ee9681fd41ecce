/* Colours are converted at the smaller of the two sizes: after shrinking, before enlarging. */
#include "server/compose/convert.h"

#include <libyuv/convert.h>
#include <libyuv/planar_functions.h>

#include "server/compose/compose.h"
#include "server/compose/jpeg.h"
#include "server/compose/scale.h"
#include "server/compose/yuv.h"

struct converter {
	const struct kernels *kernels;
	struct compositor *compositor;
	struct jpeg_decoder *jpeg;
	struct scaler scaler;
	/* Y, U and V. */
	struct scratch unpacked[3], shrunk[3];
	struct scratch rgb;
};

struct converter *converter_create(void)
{
	struct converter *converter = calloc(1, sizeof(*converter));

	if (!converter)
		return NULL;
	converter->kernels = kernels_supported(0);
	converter->compositor = compositor_create();
	converter->jpeg = jpeg_decoder_create();
	if (!converter->compositor || !converter->jpeg) {
		converter_destroy(converter);
		return NULL;
	}
	return converter;
}

void converter_destroy(struct converter *converter)
{
	if (!converter)
		return;
	for (int i = 0; i < 3; i++) {
		scratch_finish(&converter->unpacked[i]);
		scratch_finish(&converter->shrunk[i]);
	}
	scratch_finish(&converter->rgb);
	scaler_finish(&converter->scaler);
	jpeg_decoder_destroy(converter->jpeg);
	compositor_destroy(converter->compositor);
	free(converter);
}

static bool same_size(const struct image *a, const struct image *b)
{
	return a->width == b->width && a->height == b->height;
}

/* Where to put RGB of the size of @like: in @target if that needs no scaling. */
static int stage_rgb(struct converter *converter, const struct image *like,
		     const struct image *target, struct image *staged)
{
	*staged = *target;
	if (same_size(like, target))
		return 0;
	return scratch_image(&converter->rgb, target->format, like->width, like->height, staged);
}

static int finish_rgb(struct converter *converter, const struct image *staged,
		      const struct image *target)
{
	return same_size(staged, target) ? 0 : scale(&converter->scaler, staged, target);
}

static int convert_rgb(struct converter *converter, const struct convert_source *source,
		       const struct image *target)
{
	const struct compose_layer layer = { .image = image_view(&source->image, source->crop),
					     .opacity = 255,
					     .straight_alpha = source->straight_alpha };
	const struct compose_layer *layers = &layer;
	struct rect all = image_rect(&layer.image);
	struct image staged;

	if (stage_rgb(converter, &layer.image, target, &staged) < 0)
		return -ENOMEM;
	compose(converter->compositor, &(struct compose_scene){ &layers, 1 }, &staged, &all, 1);
	return finish_rgb(converter, &staged, target);
}

static int convert_jpeg(struct converter *converter, const struct convert_source *source,
			const struct image *target)
{
	struct image picture;
	int result = jpeg_decode(converter->jpeg, source, target->width, target->height, &picture);

	return result < 0 ? result : scale(&converter->scaler, &picture, target);
}

/* @rect counts samples of @bytes each. */
static struct image plane_view(const struct image *image, int plane, struct rect rect, int bytes)
{
	uint32_t stride = image->strides[plane];
	uint8_t *start = image->planes[plane] + (size_t)rect.y * stride + (size_t)rect.x * bytes;

	return (struct image){ FORMAT_GREY, rect.width, rect.height, { start }, { stride } };
}

/* The chroma samples that @crop uses. */
static struct rect chroma_rect(struct rect crop, bool half_height)
{
	struct rect rect = { crop.x / 2, crop.y, (crop.x % 2 + crop.width + 1) / 2, crop.height };

	if (half_height) {
		rect.y = crop.y / 2;
		rect.height = (crop.y % 2 + crop.height + 1) / 2;
	}
	return rect;
}

static int make_chroma(struct scratch scratch[3], int32_t width, int32_t height,
		       struct yuv_planes *planes)
{
	if (scratch_image(&scratch[1], FORMAT_GREY, width, height, &planes->u) < 0)
		return -ENOMEM;
	return scratch_image(&scratch[2], FORMAT_GREY, width, height, &planes->v);
}

static int unpack_420(struct converter *converter, const struct convert_source *source,
		      struct yuv_planes *planes)
{
	const struct image *image = &source->image;
	struct rect chroma = chroma_rect(source->crop, true);
	struct image pairs = plane_view(image, 1, chroma, 2);
	const struct image *first = image->format == FORMAT_NV21 ? &planes->v : &planes->u;
	const struct image *second = image->format == FORMAT_NV21 ? &planes->u : &planes->v;

	*planes = (struct yuv_planes){ .y = plane_view(image, 0, source->crop, 1),
				       .half_width = true,
				       .half_height = true,
				       .odd_x = source->crop.x % 2,
				       .odd_y = source->crop.y % 2 };
	if (image->format == FORMAT_I420) {
		planes->u = plane_view(image, 1, chroma, 1);
		planes->v = plane_view(image, 2, chroma, 1);
		return 0;
	}
	if (make_chroma(converter->unpacked, chroma.width, chroma.height, planes) < 0)
		return -ENOMEM;
	SplitUVPlane(pairs.planes[0], pairs.strides[0], first->planes[0], first->strides[0],
		     second->planes[0], second->strides[0], chroma.width, chroma.height);
	return 0;
}

static int unpack_422(struct converter *converter, const struct convert_source *source,
		      struct yuv_planes *planes)
{
	struct rect crop = source->crop;
	struct image pairs = plane_view(&source->image, 0, chroma_rect(crop, false), 4), luma;

	*planes = (struct yuv_planes){ .half_width = true, .odd_x = crop.x % 2 };
	if (scratch_image(converter->unpacked, FORMAT_GREY, 2 * pairs.width, crop.height, &luma) <
		    0 ||
	    make_chroma(converter->unpacked, pairs.width, crop.height, planes) < 0)
		return -ENOMEM;
	(source->image.format == FORMAT_YUYV ? YUY2ToI422 : UYVYToI422)(
		pairs.planes[0], pairs.strides[0], luma.planes[0], luma.strides[0],
		planes->u.planes[0], planes->u.strides[0], planes->v.planes[0],
		planes->v.strides[0], luma.width, luma.height);
	planes->y = image_view(&luma, (struct rect){ crop.x % 2, 0, crop.width, crop.height });
	return 0;
}

/* Unpacks and halves in one pass. An odd edge moves by half a pixel of the result. */
static int halve_422(struct converter *converter, const struct convert_source *source,
		     struct yuv_planes *planes)
{
	struct rect crop = source->crop;
	struct image pairs = plane_view(&source->image, 0, chroma_rect(crop, false), 4);
	struct job job = { crop.width / 2, crop.height / 2, image_rows(&pairs) };
	const struct kernels *kernels =
		job.width < MAX_LANES ? &scalar_kernels : converter->kernels;

	*planes = (struct yuv_planes){ 0 };
	if (scratch_image(converter->unpacked, FORMAT_GREY, job.width, job.height, &planes->y) <
		    0 ||
	    make_chroma(converter->unpacked, job.width, job.height, planes) < 0)
		return -ENOMEM;
	job.target = image_rows(&planes->y);
	job.u = image_rows(&planes->u);
	job.v = image_rows(&planes->v);
	(source->image.format == FORMAT_YUYV ? kernels->halve_yuyv : kernels->halve_uyvy)(&job);
	return 0;
}

static int unpack(struct converter *converter, const struct convert_source *source,
		  const struct image *target, struct yuv_planes *planes)
{
	switch (source->image.format) {
	case FORMAT_GREY:
		*planes = (struct yuv_planes){ .y = image_view(&source->image, source->crop) };
		return 0;
	case FORMAT_YUYV:
	case FORMAT_UYVY:
		if (source->crop.width >= 2 * target->width &&
		    source->crop.height >= 2 * target->height)
			return halve_422(converter, source, planes);
		return unpack_422(converter, source, planes);
	default:
		return unpack_420(converter, source, planes);
	}
}

static int resize_plane(struct converter *converter, int index, int32_t width, int32_t height,
			struct image *plane)
{
	struct image from = *plane;

	if (!from.planes[0] || (from.width == width && from.height == height))
		return 0;
	if (scratch_image(&converter->shrunk[index], FORMAT_GREY, width, height, plane) < 0)
		return -ENOMEM;
	return scale(&converter->scaler, &from, plane);
}

/* Chroma that has the detail for it keeps a sample for every pixel. */
static int shrink(struct converter *converter, struct yuv_planes *planes, int32_t width,
		  int32_t height)
{
	int32_t chroma_width, chroma_height;

	planes->half_width &= planes->u.width < width;
	planes->half_height &= planes->u.height < height;
	planes->odd_x = planes->odd_y = false;
	chroma_width = planes->half_width ? (width + 1) / 2 : width;
	chroma_height = planes->half_height ? (height + 1) / 2 : height;
	if (resize_plane(converter, 0, width, height, &planes->y) < 0 ||
	    resize_plane(converter, 1, chroma_width, chroma_height, &planes->u) < 0)
		return -ENOMEM;
	return resize_plane(converter, 2, chroma_width, chroma_height, &planes->v);
}

static int convert_yuv(struct converter *converter, const struct convert_source *source,
		       const struct image *target)
{
	struct yuv_planes planes;
	struct image staged;

	if (unpack(converter, source, target, &planes) < 0)
		return -ENOMEM;
	if (rect_area(image_rect(&planes.y)) > rect_area(image_rect(target)) &&
	    shrink(converter, &planes, target->width, target->height) < 0)
		return -ENOMEM;
	if (stage_rgb(converter, &planes.y, target, &staged) < 0)
		return -ENOMEM;
	yuv_to_xrgb(converter->kernels, &planes, source->color_space, &staged);
	return finish_rgb(converter, &staged, target);
}

int convert(struct converter *converter, const struct convert_source *source,
	    const struct image *target)
{
	if (source->image.format == FORMAT_MJPEG)
		return convert_jpeg(converter, source, target);
	if (format_is(source->image.format, FORMAT_VIDEO))
		return convert_yuv(converter, source, target);
	return convert_rgb(converter, source, target);
}
