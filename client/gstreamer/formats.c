/* Maps GStreamer's video formats and colorimetry to displayd's. */
#include "client/gstreamer/formats.h"

/* For the tables and headers of a small JPEG. */
#define JPEG_SLACK 65536

/* GStreamer names RGB formats by byte order, and DRM by little-endian word. */
static const struct {
	GstVideoFormat theirs;
	uint32_t ours;
} formats[] = {
	{ GST_VIDEO_FORMAT_I420, DISPLAY_FORMAT_I420 },
	{ GST_VIDEO_FORMAT_YV12, DISPLAY_FORMAT_I420 },
	{ GST_VIDEO_FORMAT_NV12, DISPLAY_FORMAT_NV12 },
	{ GST_VIDEO_FORMAT_NV21, DISPLAY_FORMAT_NV21 },
	{ GST_VIDEO_FORMAT_YUY2, DISPLAY_FORMAT_YUYV },
	{ GST_VIDEO_FORMAT_UYVY, DISPLAY_FORMAT_UYVY },
	{ GST_VIDEO_FORMAT_BGRx, DISPLAY_FORMAT_XRGB8888 },
	{ GST_VIDEO_FORMAT_RGBx, DISPLAY_FORMAT_XBGR8888 },
	{ GST_VIDEO_FORMAT_BGRA, DISPLAY_FORMAT_ARGB8888 },
	{ GST_VIDEO_FORMAT_RGBA, DISPLAY_FORMAT_ABGR8888 },
	{ GST_VIDEO_FORMAT_BGR, DISPLAY_FORMAT_RGB888 },
	{ GST_VIDEO_FORMAT_RGB, DISPLAY_FORMAT_BGR888 },
	{ GST_VIDEO_FORMAT_RGB16, DISPLAY_FORMAT_RGB565 },
	{ GST_VIDEO_FORMAT_GRAY8, DISPLAY_FORMAT_GREY },
	{ GST_VIDEO_FORMAT_ENCODED, DISPLAY_FORMAT_MJPEG },
};

static uint32_t find_fourcc(const GstVideoInfo *info)
{
	for (size_t i = 0; i < G_N_ELEMENTS(formats); i++)
		if (formats[i].theirs == GST_VIDEO_INFO_FORMAT(info))
			return formats[i].ours;
	return 0;
}

bool formats_read_caps(GstVideoInfo *info, const GstCaps *caps)
{
	if (!caps || !gst_video_info_from_caps(info, caps))
		return false;
	if (GST_VIDEO_INFO_FORMAT(info) == GST_VIDEO_FORMAT_ENCODED)
		info->size = (size_t)info->width * info->height * 2 + JPEG_SLACK;
	return find_fourcc(info) != 0;
}

unsigned int formats_plane(const GstVideoInfo *info, unsigned int plane)
{
	return GST_VIDEO_INFO_FORMAT(info) == GST_VIDEO_FORMAT_YV12 && plane > 0 ? 3 - plane
										 : plane;
}

/* BT.2020 and SMPTE 240M are shown as BT.709, which is the nearer of the two. */
static uint32_t find_flags(const GstVideoInfo *info)
{
	const GstVideoColorimetry *color = &info->colorimetry;
	uint32_t flags =
		color->range == GST_VIDEO_COLOR_RANGE_0_255 ? DISPLAY_BUFFER_FULL_RANGE : 0;

	if (GST_VIDEO_INFO_IS_RGB(info))
		return GST_VIDEO_INFO_HAS_ALPHA(info) ? DISPLAY_BUFFER_STRAIGHT_ALPHA : 0;
	if (color->matrix == GST_VIDEO_COLOR_MATRIX_BT709 ||
	    color->matrix == GST_VIDEO_COLOR_MATRIX_SMPTE240M ||
	    color->matrix == GST_VIDEO_COLOR_MATRIX_BT2020)
		flags |= DISPLAY_BUFFER_BT709;
	return flags;
}

struct display_buffer_info formats_describe(const GstVideoInfo *info)
{
	struct display_buffer_info ours = { sizeof(ours), find_flags(info), find_fourcc(info),
					    info->width, info->height };

	if (ours.format == DISPLAY_FORMAT_MJPEG)
		ours.strides[0] = info->size;
	for (unsigned int i = 0; i < GST_VIDEO_INFO_N_PLANES(info); i++) {
		ours.strides[i] = info->stride[formats_plane(info, i)];
		ours.offsets[i] = info->offset[formats_plane(info, i)];
	}
	return ours;
}
