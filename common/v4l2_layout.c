/* Maps V4L2's pixel formats to ours. */
#include "common/v4l2_layout.h"

#include <stddef.h>

/* V4L2 names 24-bit formats by byte order, and DRM by word. A camera's alpha means nothing. */
const struct v4l2_layout v4l2_layouts[] = {
	{ V4L2_PIX_FMT_YUYV, FORMAT_YUYV, 1 },	       { V4L2_PIX_FMT_UYVY, FORMAT_UYVY, 1 },
	{ V4L2_PIX_FMT_NV12, FORMAT_NV12, 1 },	       { V4L2_PIX_FMT_NV12M, FORMAT_NV12, 2 },
	{ V4L2_PIX_FMT_NV21, FORMAT_NV21, 1 },	       { V4L2_PIX_FMT_NV21M, FORMAT_NV21, 2 },
	{ V4L2_PIX_FMT_YUV420, FORMAT_I420, 1 },       { V4L2_PIX_FMT_YUV420M, FORMAT_I420, 3 },
	{ V4L2_PIX_FMT_YVU420, FORMAT_I420, 1, true }, { V4L2_PIX_FMT_MJPEG, FORMAT_MJPEG, 1 },
	{ V4L2_PIX_FMT_JPEG, FORMAT_MJPEG, 1 },	       { V4L2_PIX_FMT_RGB332, FORMAT_RGB332, 1 },
	{ V4L2_PIX_FMT_RGB565, FORMAT_RGB565, 1 },     { V4L2_PIX_FMT_RGB24, FORMAT_BGR888, 1 },
	{ V4L2_PIX_FMT_BGR24, FORMAT_RGB888, 1 },      { V4L2_PIX_FMT_XBGR32, FORMAT_XRGB8888, 1 },
	{ V4L2_PIX_FMT_ABGR32, FORMAT_XRGB8888, 1 },   { V4L2_PIX_FMT_BGR32, FORMAT_XRGB8888, 1 },
	{ V4L2_PIX_FMT_RGBX32, FORMAT_XBGR8888, 1 },   { V4L2_PIX_FMT_RGBA32, FORMAT_XBGR8888, 1 },
	{ V4L2_PIX_FMT_GREY, FORMAT_GREY, 1 },	       { 0 },
};

const struct v4l2_layout *v4l2_layout_find(uint32_t fourcc)
{
	for (const struct v4l2_layout *layout = v4l2_layouts; layout->fourcc; layout++)
		if (layout->fourcc == fourcc)
			return layout;
	return NULL;
}

uint32_t v4l2_capture_type(const struct v4l2_capability *device)
{
	uint32_t able = device->capabilities & V4L2_CAP_DEVICE_CAPS ? device->device_caps
								    : device->capabilities;

	if (!(able & V4L2_CAP_STREAMING))
		return 0;
	if (able & V4L2_CAP_VIDEO_CAPTURE)
		return V4L2_BUF_TYPE_VIDEO_CAPTURE;
	return able & V4L2_CAP_VIDEO_CAPTURE_MPLANE ? V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE : 0;
}
