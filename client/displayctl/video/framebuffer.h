/* Reads a Linux framebuffer that others draw in. It may pan or change its mode at any time. */
#pragma once

#include <linux/fb.h>

#include "client/displayctl/video/reader.h"

#define FRAMEBUFFER_COLORS 256

/* Starts as zeros, with `fd` set. */
struct framebuffer {
	int fd;
	/* What framebuffer_copy() writes. */
	struct video_format video;

	struct fb_fix_screeninfo fixed;
	struct fb_var_screeninfo mode;
	uint8_t *mapping;
	size_t mapping_size;
	/* The visible rows, as of the last poll. */
	uint8_t *shadow;
	size_t row_bytes;
	bool needs_expanding, is_indexed;
	uint16_t palette[3][FRAMEBUFFER_COLORS];
};

/* 1 if the picture differs from the last poll's, 0 if not, or an error. */
int framebuffer_poll(struct framebuffer *framebuffer, struct error *error);
/* The picture of the last poll. */
void framebuffer_copy(const struct framebuffer *framebuffer, const struct image *slot);
void framebuffer_finish(struct framebuffer *framebuffer);
