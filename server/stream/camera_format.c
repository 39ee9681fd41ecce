/* Works out the layout of a camera's buffers from its V4L2 format. */
#include "server/stream/camera_format.h"

#include <ctype.h>

#include "common/v4l2_layout.h"

/* Eight bytes a pixel at the largest size; keeps all sums within 32 bits. */
#define MAX_STRIDE (IMAGE_MAX_SIDE * 8)

static struct v4l2_pix_format_mplane as_multi_planar(const struct v4l2_format *given)
{
	const struct v4l2_pix_format *pix = &given->fmt.pix;
	bool is_extended = pix->priv == V4L2_PIX_FMT_PRIV_MAGIC;

	if (given->type == V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE)
		return given->fmt.pix_mp;
	return (struct v4l2_pix_format_mplane){
		.width = pix->width,
		.height = pix->height,
		.pixelformat = pix->pixelformat,
		.field = pix->field,
		.colorspace = pix->colorspace,
		.plane_fmt = { { .sizeimage = pix->sizeimage, .bytesperline = pix->bytesperline } },
		.num_planes = 1,
		.ycbcr_enc = is_extended ? pix->ycbcr_enc : V4L2_YCBCR_ENC_DEFAULT,
		.quantization = is_extended ? pix->quantization : V4L2_QUANTIZATION_DEFAULT,
	};
}

/* BT.2020 and SMPTE 240M are shown as BT.709, which is the nearer of the two. */
static struct color_space read_color_space(const struct v4l2_pix_format_mplane *pix)
{
	uint32_t encoding = pix->ycbcr_enc, range = pix->quantization;
	bool is_raw_grey =
		pix->pixelformat == V4L2_PIX_FMT_GREY && pix->colorspace == V4L2_COLORSPACE_RAW;

	if (encoding == V4L2_YCBCR_ENC_DEFAULT)
		encoding = V4L2_MAP_YCBCR_ENC_DEFAULT(pix->colorspace);
	/* A monochrome sensor's raw values span the whole range, as RGB's do. */
	if (range == V4L2_QUANTIZATION_DEFAULT)
		range = V4L2_MAP_QUANTIZATION_DEFAULT(is_raw_grey, pix->colorspace, encoding);
	return (struct color_space){ .bt709 = encoding != V4L2_YCBCR_ENC_601 &&
					      encoding != V4L2_YCBCR_ENC_XV601 &&
					      encoding != V4L2_YCBCR_ENC_SYCC,
				     .full_range = range == V4L2_QUANTIZATION_FULL_RANGE };
}

static int refuse_fourcc(uint32_t fourcc, struct error *error)
{
	char name[5] = "";

	for (int i = 0; i < 4; i++)
		name[i] = isprint(fourcc >> 8 * i & 127) ? (char)(fourcc >> 8 * i & 127) : '?';
	return error_set(error, -ENOTSUP,
			 "the camera is set to the format '%s', which cannot be shown. Set YUYV, "
			 "UYVY, NV12, NV21, YU12, GREY, MJPG or an RGB format with VIDIOC_S_FMT.",
			 name);
}

/* Within one memory, V4L2 gives only the first stride; I420's chroma rows are half as long. */
static uint32_t find_stride(const struct camera_format *format,
			    const struct v4l2_pix_format_mplane *pix, int plane)
{
	uint32_t row_bytes = format_row_bytes(format->format, plane, format->width);
	uint32_t stride = pix->plane_fmt[format->n_memories > 1 ? plane : 0].bytesperline;

	if (plane > 0 && format->n_memories == 1 && format->format == FORMAT_I420)
		stride = DIV_ROUND_UP(stride, 2);
	return stride ? stride : row_bytes;
}

static bool lay_out(struct camera_format *format, const struct v4l2_pix_format_mplane *pix)
{
	uint32_t ends[IMAGE_MAX_PLANES] = { 0 };

	for (int i = 0; i < format_info(format->format)->n_planes; i++) {
		uint32_t row_bytes = format_row_bytes(format->format, i, format->width);
		uint32_t rows = format_plane_rows(format->format, i, format->height);
		uint32_t stride = find_stride(format, pix, i);
		int memory = format->n_memories > 1 ? i : 0;

		if (stride < row_bytes || stride > MAX_STRIDE)
			return false;
		format->planes[i] = (struct camera_plane){ memory, ends[memory], stride };
		format->needed[memory] = ends[memory] + (rows - 1) * stride + row_bytes;
		ends[memory] += rows * stride;
		if (format->needed[memory] > format->sizes[memory])
			return false;
	}
	return true;
}

static bool describe(struct camera_format *format, const struct v4l2_layout *known,
		     const struct v4l2_pix_format_mplane *pix)
{
	*format = (struct camera_format){ .format = known->format,
					  .width = (int32_t)pix->width,
					  .height = (int32_t)pix->height,
					  .color_space = read_color_space(pix),
					  .n_memories = known->n_memories };
	if (pix->num_planes != known->n_memories)
		return false;
	for (int i = 0; i < format->n_memories; i++)
		format->sizes[i] = pix->plane_fmt[i].sizeimage;
	if (format->format == FORMAT_MJPEG) {
		format->planes[0].stride = format->sizes[0];
		format->needed[0] = 1;
		return format->sizes[0] > 0;
	}
	if (!lay_out(format, pix))
		return false;
	if (known->v_comes_first) {
		struct camera_plane v = format->planes[1];

		format->planes[1] = format->planes[2];
		format->planes[2] = v;
	}
	return true;
}

int camera_format_read(struct camera_format *format, const struct v4l2_format *given,
		       struct error *error)
{
	struct v4l2_pix_format_mplane pix = as_multi_planar(given);
	const struct v4l2_layout *known = v4l2_layout_find(pix.pixelformat);

	if (!known)
		return refuse_fourcc(pix.pixelformat, error);
	if (pix.width < 1 || pix.height < 1 || MAX(pix.width, pix.height) > IMAGE_MAX_SIDE)
		return error_set(error, -EINVAL,
				 "the camera is set to %ux%u. Set 1 to %d pixels a side.",
				 pix.width, pix.height, IMAGE_MAX_SIDE);
	if (V4L2_FIELD_IS_SEQUENTIAL(pix.field))
		return error_set(error, -ENOTSUP,
				 "the camera stores its two fields one after the other. Set "
				 "V4L2_FIELD_NONE or V4L2_FIELD_INTERLACED.");
	if (!describe(format, known, &pix))
		return error_set(error, -EINVAL,
				 "the camera's driver reports strides or sizes that cannot hold "
				 "%ux%u pixels of %s. Try another format or size.",
				 pix.width, pix.height, format_info(known->format)->name);
	return 0;
}
