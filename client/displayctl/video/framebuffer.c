/* Maps a Linux framebuffer, detects changes, and copies its picture. */
#include "client/displayctl/video/framebuffer.h"

#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

/* Layouts that the daemon reads as they are. The alpha of a framebuffer means nothing. */
static const struct native_layout {
	uint32_t bits;
	struct fb_bitfield red, green, blue;
	enum pixel_format format;
} native_layouts[] = {
	{ 16, { 11, 5 }, { 5, 6 }, { 0, 5 }, FORMAT_RGB565 },
	{ 24, { 16, 8 }, { 8, 8 }, { 0, 8 }, FORMAT_RGB888 },
	{ 24, { 0, 8 }, { 8, 8 }, { 16, 8 }, FORMAT_BGR888 },
	{ 32, { 16, 8 }, { 8, 8 }, { 0, 8 }, FORMAT_XRGB8888 },
	{ 32, { 0, 8 }, { 8, 8 }, { 16, 8 }, FORMAT_XBGR8888 },
};

static bool same_field(struct fb_bitfield a, struct fb_bitfield b)
{
	return a.offset == b.offset && a.length == b.length;
}

static bool has_layout(const struct fb_var_screeninfo *mode, const struct native_layout *layout)
{
	return mode->bits_per_pixel == layout->bits && same_field(mode->red, layout->red) &&
	       same_field(mode->green, layout->green) && same_field(mode->blue, layout->blue);
}

static bool is_sound(struct fb_bitfield field)
{
	return field.length >= 1 && field.length <= 16 && field.offset + field.length <= 32;
}

static int check_mode(const struct framebuffer *framebuffer, struct error *error)
{
	const struct fb_var_screeninfo *mode = &framebuffer->mode;
	uint32_t bits = mode->bits_per_pixel;

	if (framebuffer->fixed.type != FB_TYPE_PACKED_PIXELS || bits % 8 != 0 || bits < 8 ||
	    bits > 32 || !is_sound(mode->red) || !is_sound(mode->green) || !is_sound(mode->blue))
		return error_set(error, -ENOTSUP,
				 "its layout of %u bits a pixel is not supported. Set 8, 16, 24 or "
				 "32 with fbset -depth",
				 bits);
	if (mode->xres < 1 || mode->yres < 1 || MAX(mode->xres, mode->yres) > IMAGE_MAX_SIDE)
		return error_set(error, -ENOTSUP, "it is %ux%u, and a side must be 1 to %d",
				 mode->xres, mode->yres, IMAGE_MAX_SIDE);
	return 0;
}

void framebuffer_finish(struct framebuffer *framebuffer)
{
	if (framebuffer->mapping)
		munmap(framebuffer->mapping, framebuffer->mapping_size);
	free(framebuffer->shadow);
	framebuffer->mapping = framebuffer->shadow = NULL;
}

static void choose_format(struct framebuffer *framebuffer)
{
	const struct fb_var_screeninfo *mode = &framebuffer->mode;
	uint32_t visual = framebuffer->fixed.visual;

	framebuffer->video =
		(struct video_format){ FORMAT_XRGB8888, (int32_t)mode->xres, (int32_t)mode->yres };
	framebuffer->is_indexed =
		mode->bits_per_pixel == 8 &&
		(visual == FB_VISUAL_PSEUDOCOLOR || visual == FB_VISUAL_STATIC_PSEUDOCOLOR);
	framebuffer->needs_expanding = true;
	for (size_t i = 0; i < ARRAY_SIZE(native_layouts); i++) {
		if (has_layout(mode, &native_layouts[i])) {
			framebuffer->video.format = native_layouts[i].format;
			framebuffer->needs_expanding = false;
		}
	}
}

/* The mapping begins at the page that holds the first pixel. */
static size_t page_offset(const struct framebuffer *framebuffer)
{
	return framebuffer->fixed.smem_start % (size_t)sysconf(_SC_PAGESIZE);
}

static int adopt_mode(struct framebuffer *framebuffer, struct error *error)
{
	const struct fb_var_screeninfo *mode = &framebuffer->mode;
	int result = check_mode(framebuffer, error);
	void *mapping;

	framebuffer_finish(framebuffer);
	if (result < 0)
		return result;
	choose_format(framebuffer);
	framebuffer->row_bytes = (size_t)mode->xres * (mode->bits_per_pixel / 8);
	framebuffer->mapping_size = page_offset(framebuffer) + framebuffer->fixed.smem_len;
	mapping = mmap(NULL, framebuffer->mapping_size, PROT_READ, MAP_SHARED, framebuffer->fd, 0);
	if (mapping == MAP_FAILED)
		return error_set(error, -EIO, "it cannot be mapped: %s", strerror(errno));
	framebuffer->mapping = mapping;
	framebuffer->shadow = calloc(mode->yres, framebuffer->row_bytes);
	return framebuffer->shadow ? 1 : error_no_memory(error);
}

/* 1 if the mode is new. */
static int follow_mode(struct framebuffer *framebuffer, struct error *error)
{
	struct fb_var_screeninfo old = framebuffer->mode, *mode = &framebuffer->mode;
	struct native_layout old_layout = { old.bits_per_pixel, old.red, old.green, old.blue };
	uint32_t old_length = framebuffer->fixed.smem_len;

	if (ioctl(framebuffer->fd, FBIOGET_VSCREENINFO, mode) < 0 ||
	    ioctl(framebuffer->fd, FBIOGET_FSCREENINFO, &framebuffer->fixed) < 0)
		return error_set(error, -EIO, "%s",
				 errno == ENOTTY || errno == EINVAL
					 ? "it is not a framebuffer, such as /dev/fb0"
					 : strerror(errno));
	if (framebuffer->shadow && mode->xres == old.xres && mode->yres == old.yres &&
	    has_layout(mode, &old_layout) && framebuffer->fixed.smem_len == old_length)
		return 0;
	return adopt_mode(framebuffer, error);
}

static bool follow_palette(struct framebuffer *framebuffer)
{
	uint16_t palette[3][FRAMEBUFFER_COLORS] = { 0 };
	struct fb_cmap map = { 0, FRAMEBUFFER_COLORS, palette[0], palette[1], palette[2] };

	if (ioctl(framebuffer->fd, FBIOGETCMAP, &map) < 0 ||
	    memcmp(palette, framebuffer->palette, sizeof(palette)) == 0)
		return false;
	memcpy(framebuffer->palette, palette, sizeof(palette));
	return true;
}

/* A console that scrolls by wrapping shows rows from the end of memory, then from its start. */
static uint64_t row_offset(const struct framebuffer *framebuffer, uint32_t y)
{
	const struct fb_var_screeninfo *mode = &framebuffer->mode;
	uint32_t bytes = mode->bits_per_pixel / 8, stride = framebuffer->fixed.line_length;
	uint64_t row = ((uint64_t)mode->yoffset + y) % MAX(mode->yres_virtual, mode->yres);

	return page_offset(framebuffer) + row * (stride ? stride : mode->xres_virtual * bytes) +
	       (uint64_t)mode->xoffset * bytes;
}

int framebuffer_poll(struct framebuffer *framebuffer, struct error *error)
{
	int changed = follow_mode(framebuffer, error);
	size_t size = framebuffer->row_bytes;

	if (changed < 0)
		return changed;
	if (framebuffer->is_indexed)
		changed |= follow_palette(framebuffer);
	for (uint32_t y = 0; y < framebuffer->mode.yres; y++) {
		uint64_t offset = row_offset(framebuffer, y);
		uint8_t *copy = framebuffer->shadow + y * size;

		/* It lies outside only while a change of mode is under way. */
		if (offset + size > framebuffer->mapping_size ||
		    memcmp(copy, framebuffer->mapping + offset, size) == 0)
			continue;
		memcpy(copy, framebuffer->mapping + offset, size);
		changed = 1;
	}
	return changed;
}

static uint8_t widen(uint32_t pixel, struct fb_bitfield field)
{
	uint32_t most = (UINT32_C(1) << field.length) - 1;

	return ((pixel >> field.offset & most) * 255 + most / 2) / most;
}

static void expand_row(const struct framebuffer *framebuffer, const uint8_t *from, uint8_t *to)
{
	const struct fb_var_screeninfo *mode = &framebuffer->mode;
	const struct fb_bitfield fields[] = { mode->red, mode->green, mode->blue };
	size_t bytes = mode->bits_per_pixel / 8;

	for (uint32_t x = 0; x < mode->xres; x++, from += bytes, to += 4) {
		uint32_t pixel = 0;

		memcpy(&pixel, from, bytes);
		for (int i = 0; i < 3; i++)
			to[2 - i] = framebuffer->is_indexed ? framebuffer->palette[i][*from] >> 8
							    : widen(pixel, fields[i]);
	}
}

void framebuffer_copy(const struct framebuffer *framebuffer, const struct image *slot)
{
	for (int32_t y = 0; y < slot->height; y++) {
		const uint8_t *row = framebuffer->shadow + y * framebuffer->row_bytes;

		if (framebuffer->needs_expanding)
			expand_row(framebuffer, row, image_pixel(slot, 0, y));
		else
			memcpy(image_pixel(slot, 0, y), row, framebuffer->row_bytes);
	}
}
