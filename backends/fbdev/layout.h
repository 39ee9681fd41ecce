/* What fbdev's two structures say about pixels and timing. No device I/O. */
#pragma once

#include <linux/fb.h>

#include "common/image.h"

struct layout {
	uint32_t bytes;
	struct fb_bitfield red, green, blue, alpha;
	/* FORMAT_NONE if the compositor cannot write it, so that it takes layout_pack(). */
	enum pixel_format format;
};

/* False for pixels that we cannot draw. An 8-bit palette is to be loaded as RGB332. */
bool layout_read(const struct fb_fix_screeninfo *fix, const struct fb_var_screeninfo *var,
		 struct layout *layout);

/* Converts @rect of an XRGB8888 image into the same place of opaque @pixels. */
void layout_pack(const struct layout *layout, uint8_t *pixels, size_t stride,
		 const struct image *from, struct rect rect);

/* 0 if the driver gives no timings, or ones that cannot be true. */
double layout_refresh_hz(const struct fb_var_screeninfo *var);

/* Spreadtrum's drivers send only a part of the page to the panel, if told which. */
bool spreadtrum_is_offered(const struct fb_fix_screeninfo *fix);
void spreadtrum_set_window(struct fb_var_screeninfo *var, struct rect changed);
