/* What a V4L2 format says about the bytes in a camera's buffers. */
#pragma once

#include <linux/videodev2.h>

#include "server/shm/pixel_buffer.h"

struct camera_format {
	enum pixel_format format;
	int32_t width, height;
	struct color_space color_space;
	int n_memories;
	uint32_t sizes[IMAGE_MAX_PLANES];
	/* Where each plane of the picture lies, and how much of each memory a whole one fills. */
	struct camera_plane {
		int memory;
		uint32_t offset, stride;
	} planes[IMAGE_MAX_PLANES];
	uint32_t needed[IMAGE_MAX_PLANES];
};

/* After 0, needed[] is within sizes[]. */
int camera_format_read(struct camera_format *format, const struct v4l2_format *given,
		       struct error *error);
