/* The table of pixel formats. */
#include "common/format.h"

#include <strings.h>

#define BOTH (FORMAT_SOURCE | FORMAT_TARGET)

static const struct format_info formats[N_FORMATS] = {
	[FORMAT_NONE] = { "none", 0, 0, 0, 0 },
	[FORMAT_C8] = { "c8", FOURCC('C', '8', ' ', ' '), 1, 1, FORMAT_SOURCE },
	[FORMAT_RGB332] = { "rgb332", FOURCC('R', 'G', 'B', '8'), 1, 1, BOTH },
	[FORMAT_RGB565] = { "rgb565", FOURCC('R', 'G', '1', '6'), 2, 1, BOTH },
	[FORMAT_RGB888] = { "rgb888", FOURCC('R', 'G', '2', '4'), 3, 1, BOTH },
	[FORMAT_BGR888] = { "bgr888", FOURCC('B', 'G', '2', '4'), 3, 1, BOTH },
	[FORMAT_XRGB8888] = { "xrgb8888", FOURCC('X', 'R', '2', '4'), 4, 1, BOTH },
	[FORMAT_XBGR8888] = { "xbgr8888", FOURCC('X', 'B', '2', '4'), 4, 1, BOTH },
	[FORMAT_ARGB8888] = { "argb8888", FOURCC('A', 'R', '2', '4'), 4, 1, BOTH | FORMAT_ALPHA },
	[FORMAT_ABGR8888] = { "abgr8888", FOURCC('A', 'B', '2', '4'), 4, 1, BOTH | FORMAT_ALPHA },
	[FORMAT_GREY] = { "grey", FOURCC('R', '8', ' ', ' '), 1, 1, FORMAT_VIDEO },
	[FORMAT_YUYV] = { "yuyv", FOURCC('Y', 'U', 'Y', 'V'), 2, 1, FORMAT_VIDEO },
	[FORMAT_UYVY] = { "uyvy", FOURCC('U', 'Y', 'V', 'Y'), 2, 1, FORMAT_VIDEO },
	[FORMAT_NV12] = { "nv12", FOURCC('N', 'V', '1', '2'), 1, 2, FORMAT_VIDEO },
	[FORMAT_NV21] = { "nv21", FOURCC('N', 'V', '2', '1'), 1, 2, FORMAT_VIDEO },
	[FORMAT_I420] = { "i420", FOURCC('Y', 'U', '1', '2'), 1, 3, FORMAT_VIDEO },
	[FORMAT_MJPEG] = { "mjpeg", FOURCC('M', 'J', 'P', 'G'), 0, 1, FORMAT_VIDEO },
	[FORMAT_BGR233] = { "bgr233", FOURCC('B', 'G', 'R', '8'), 1, 1, FORMAT_TARGET },
	[FORMAT_BGR565] = { "bgr565", FOURCC('B', 'G', '1', '6'), 2, 1, FORMAT_TARGET },
	[FORMAT_RGB565_BE] = { "rgb565-be", FOURCC('R', 'G', '1', '6') | FOURCC_BIG_ENDIAN, 2, 1,
			       FORMAT_TARGET },
	[FORMAT_BGR565_BE] = { "bgr565-be", FOURCC('B', 'G', '1', '6') | FOURCC_BIG_ENDIAN, 2, 1,
			       FORMAT_TARGET },
	[FORMAT_XRGB1555] = { "xrgb1555", FOURCC('X', 'R', '1', '5'), 2, 1, FORMAT_TARGET },
	[FORMAT_XRGB4444] = { "xrgb4444", FOURCC('X', 'R', '1', '2'), 2, 1, FORMAT_TARGET },
	[FORMAT_RGB666] = { "rgb666", 0, 3, 1, FORMAT_TARGET },
	[FORMAT_RGB666_LOW] = { "rgb666-low", 0, 3, 1, FORMAT_TARGET },
	[FORMAT_MONO] = { "mono", 0, 1, 1, FORMAT_TARGET },
};

const struct format_info *format_info(enum pixel_format format)
{
	return &formats[format];
}

enum pixel_format format_from_fourcc(uint32_t fourcc)
{
	for (enum pixel_format format = FORMAT_NONE; format < N_FORMATS; format++)
		if (formats[format].fourcc == fourcc)
			return format;
	return FORMAT_NONE;
}

enum pixel_format format_from_name(const char *name)
{
	for (enum pixel_format format = FORMAT_NONE; format < N_FORMATS; format++)
		if (strcasecmp(formats[format].name, name) == 0)
			return format;
	return FORMAT_NONE;
}

uint32_t format_row_bytes(enum pixel_format format, int plane, int32_t width)
{
	uint32_t pairs = ((uint32_t)width + 1) / 2;

	if (format == FORMAT_YUYV || format == FORMAT_UYVY)
		return pairs * 4;
	if (plane > 0)
		return format == FORMAT_I420 ? pairs : pairs * 2;
	return (uint32_t)width * formats[format].bytes;
}

int32_t format_plane_rows(enum pixel_format format, int plane, int32_t height)
{
	return plane > 0 ? (height + 1) / 2 : height;
}

uint32_t color_premultiply(uint32_t argb)
{
	uint32_t alpha = argb >> 24, result = alpha << 24;

	for (int shift = 0; shift < 24; shift += 8)
		result |= ((argb >> shift & 255) * alpha + 127) / 255 << shift;
	return result;
}
