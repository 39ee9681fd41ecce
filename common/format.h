/* Pixel formats. The names take their DRM meaning: the channels of a little-endian word. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define FOURCC(a, b, c, d) \
	((uint32_t)(a) | (uint32_t)(b) << 8 | (uint32_t)(c) << 16 | (uint32_t)(d) << 24)
#define FOURCC_BIG_ENDIAN (UINT32_C(1) << 31)

enum pixel_format {
	FORMAT_NONE,
	FORMAT_C8,
	FORMAT_RGB332,
	FORMAT_RGB565,
	/* Bytes B, G, R. */
	FORMAT_RGB888,
	/* Bytes R, G, B, which is how panels take 24-bit colour. */
	FORMAT_BGR888,
	FORMAT_XRGB8888,
	FORMAT_XBGR8888,
	FORMAT_ARGB8888,
	FORMAT_ABGR8888,

	FORMAT_GREY,
	FORMAT_YUYV,
	FORMAT_UYVY,
	FORMAT_NV12,
	FORMAT_NV21,
	FORMAT_I420,
	FORMAT_MJPEG,

	/* Only ever composed into. Bits that hold no colour are zero. */
	FORMAT_BGR233,
	FORMAT_BGR565,
	FORMAT_RGB565_BE,
	FORMAT_BGR565_BE,
	FORMAT_XRGB1555,
	/* One pixel a word; the bus packs two into three bytes. */
	FORMAT_XRGB4444,
	/* Bytes RRRRRRxx GGGGGGxx BBBBBBxx. */
	FORMAT_RGB666,
	/* Bytes xxRRRRRR xxGGGGGG xxBBBBBB. */
	FORMAT_RGB666_LOW,
	/* One pixel a byte, 0 or 1 by luma; the bus packs eight rows into a page. */
	FORMAT_MONO,
	N_FORMATS,
};

enum format_flag {
	/* The compositor reads it as it is. */
	FORMAT_SOURCE = 1 << 0,
	/* The compositor writes it. */
	FORMAT_TARGET = 1 << 1,
	/* A source that is converted to RGB first. */
	FORMAT_VIDEO = 1 << 2,
	FORMAT_ALPHA = 1 << 3,
};

struct format_info {
	/* Lower case, as users type it. */
	const char *name;
	/* 0 if clients cannot name it. */
	uint32_t fourcc;
	/* Per pixel of the first plane; 0 if compressed. */
	uint8_t bytes;
	uint8_t n_planes;
	uint8_t flags;
};

const struct format_info *format_info(enum pixel_format format);
/* Both return FORMAT_NONE for an unknown one. */
enum pixel_format format_from_fourcc(uint32_t fourcc);
enum pixel_format format_from_name(const char *name);

static inline bool format_is(enum pixel_format format, unsigned int any_of_flags)
{
	return format_info(format)->flags & any_of_flags;
}

/* The bytes that one row of @plane needs, and how many rows it has. Chroma rounds up. */
uint32_t format_row_bytes(enum pixel_format format, int plane, int32_t width);
int32_t format_plane_rows(enum pixel_format format, int plane, int32_t height);

/* Multiplies the colours of 0xAARRGGBB by its alpha, with rounding. */
uint32_t color_premultiply(uint32_t argb);
