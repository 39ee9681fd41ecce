/* YUV is unpacked into planes, which are scaled and only then turned into RGB. */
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
	struct scratch unpacked[3], scaled[3];
	struct scratch rgb;
};

struct converter *converter_create(void)
{
	struct converter *converter = calloc(1, sizeof(*converter));

	if (!converter)
		return NULL;
	converter->kernels = converter->scaler.kernels = kernels_supported(0);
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
		scratch_finish(&converter->scaled[i]);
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

static void copy_as_32_bits(struct converter *converter, const struct compose_layer *layer,
			    const struct image *target, struct rect area)
{
	compose(converter->compositor, &(struct compose_scene){ &layer, 1 }, target, &area, 1);
}

static int convert_rgb(struct converter *converter, const struct convert_source *source,
		       const struct image *target, struct rect area)
{
	const struct compose_layer layer = { .image = image_view(&source->image, source->crop),
					     .opacity = 255,
					     .straight_alpha = source->straight_alpha };
	struct image staged = layer.image;
	const struct scaling scaling = { &staged, whole_window(&staged), target, area };

	if (same_size(&staged, target)) {
		copy_as_32_bits(converter, &layer, target, area);
		return 0;
	}
	if (staged.format != target->format || source->straight_alpha) {
		if (scratch_image(&converter->rgb, target->format, staged.width, staged.height,
				  &staged) < 0)
			return -ENOMEM;
		copy_as_32_bits(converter, &layer, &staged, scale_source_area(&scaling));
	}
	return scale_area(&converter->scaler, &scaling);
}

static int convert_jpeg(struct converter *converter, const struct convert_source *source,
			const struct image *target)
{
	struct image picture;
	struct rect window;
	int result = jpeg_decode(converter->jpeg, source, target, &picture, &window);

	return result < 0 ? result : scale(&converter->scaler, &picture, window, target);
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

static bool can_halve(struct rect crop, const struct image *target)
{
	return crop.width >= 2 * target->width && crop.height >= 2 * target->height &&
	       (crop.x | crop.width | crop.height) % 2 == 0;
}

/* Unpacks and halves in one pass. */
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
		if (can_halve(source->crop, target))
			return halve_422(converter, source, planes);
		return unpack_422(converter, source, planes);
	default:
		return unpack_420(converter, source, planes);
	}
}

static int resize_plane(struct converter *converter, int index, struct rect window,
			struct rect size, struct image *plane)
{
	struct image from = *plane;

	if (!from.planes[0] ||
	    (rect_equal(image_rect(&from), size) && rect_equal(whole_window(&from), window)))
		return 0;
	if (scratch_image(&converter->scaled[index], FORMAT_GREY, size.width, size.height, plane) <
	    0)
		return -ENOMEM;
	return scale(&converter->scaler, &from, window, plane);
}

/* Where the luma plane lies in a chroma plane. */
static struct rect chroma_window(const struct yuv_planes *planes)
{
	int32_t across = SUBPIXELS >> planes->half_width, down = SUBPIXELS >> planes->half_height;

	return (struct rect){ planes->odd_x * across, planes->odd_y * down,
			      planes->y.width * across, planes->y.height * down };
}

/* Chroma stays at half size unless that would lose detail, or the size has no half. */
static int resize(struct converter *converter, struct yuv_planes *planes, struct rect size)
{
	struct rect window = chroma_window(planes), chroma = size;

	planes->half_width &= size.width >= planes->y.width && size.width % 2 == 0;
	planes->half_height &= size.height >= planes->y.height && size.height % 2 == 0;
	planes->odd_x = planes->odd_y = false;
	chroma.width >>= planes->half_width;
	chroma.height >>= planes->half_height;
	if (resize_plane(converter, 0, whole_window(&planes->y), size, &planes->y) < 0 ||
	    resize_plane(converter, 1, window, chroma, &planes->u) < 0)
		return -ENOMEM;
	return resize_plane(converter, 2, window, chroma, &planes->v);
}

/* A camera's 640x480 on a 320x240 panel is so common that it has a kernel of its own. */
static bool convert_halved_422(struct converter *converter, const struct convert_source *source,
			       const struct image *target)
{
	enum pixel_format format = source->image.format;
	const struct kernels *kernels = converter->kernels;
	struct rect crop = source->crop;
	struct image pairs;

	if ((format != FORMAT_YUYV && format != FORMAT_UYVY) || crop.x % 2 != 0 ||
	    crop.width != 2 * target->width || crop.height != 2 * target->height ||
	    target->width < kernels->lanes || !kernels->halve_yuyv_to_rgb)
		return false;
	pairs = plane_view(&source->image, 0, chroma_rect(crop, false), 4);
	(format == FORMAT_YUYV ? kernels->halve_yuyv_to_rgb : kernels->halve_uyvy_to_rgb)(&(
		struct job){ target->width, target->height, image_rows(&pairs), image_rows(target),
			     .matrix = yuv_make_matrix(source->color_space) });
	return true;
}

static int convert_yuv(struct converter *converter, const struct convert_source *source,
		       const struct image *target)
{
	struct yuv_planes planes;

	if (convert_halved_422(converter, source, target))
		return 0;
	if (unpack(converter, source, target, &planes) < 0)
		return -ENOMEM;
	if (!same_size(&planes.y, target) && resize(converter, &planes, image_rect(target)) < 0)
		return -ENOMEM;
	yuv_to_xrgb(converter->kernels, &planes, source->color_space, target);
	return 0;
}

int convert(struct converter *converter, const struct convert_source *source,
	    const struct image *target)
{
	if (source->image.format == FORMAT_MJPEG)
		return convert_jpeg(converter, source, target);
	if (format_is(source->image.format, FORMAT_VIDEO))
		return convert_yuv(converter, source, target);
	return convert_rgb(converter, source, target, image_rect(target));
}

/* Widens a span of the crop by @margin, and scales it from one size to the other. */
static void map_span(int32_t *start, int32_t *length, int32_t margin, int32_t from, int32_t to)
{
	int64_t first = MAX(*start - margin, 0), end = *start + *length + margin;

	*start = (int32_t)(first * to / from);
	*length = (int32_t)MIN(DIV_ROUND_UP(end * to, from), to) - *start;
}

static struct rect affected_area(const struct convert_source *source, const struct image *target,
				 struct rect changed)
{
	/* The filter mixes in one neighbour. In YUV that is a chroma sample of two pixels. */
	int32_t margin = format_is(source->image.format, FORMAT_VIDEO) ? 4 : 1;
	struct rect area = rect_translate(changed, -source->crop.x, -source->crop.y);

	map_span(&area.x, &area.width, margin, source->crop.width, target->width);
	map_span(&area.y, &area.height, margin, source->crop.height, target->height);
	return area;
}

int convert_changes(struct converter *converter, const struct convert_source *source,
		    const struct image *target, const struct damage *changes,
		    struct damage *affected)
{
	int result = 0;

	affected->count = 0;
	for (int i = 0; i < changes->count; i++)
		damage_add(affected, affected_area(source, target, changes->rects[i]));
	if (affected->count > 0 && format_is(source->image.format, FORMAT_VIDEO))
		return convert(converter, source, target);
	for (int i = 0; result == 0 && i < affected->count; i++)
		result = convert_rgb(converter, source, target, affected->rects[i]);
	return result;
}
