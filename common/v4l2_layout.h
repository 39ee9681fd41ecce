/* The V4L2 devices and pixel formats that can be coupled to a layer. */
#pragma once

#include <linux/videodev2.h>

#include "common/format.h"

struct v4l2_layout {
	uint32_t fourcc;
	enum pixel_format format;
	/* V4L2 calls these planes: the separate allocations of one buffer. */
	int n_memories;
	bool v_comes_first;
};

/* The better choice first, and ending with zeros. */
extern const struct v4l2_layout v4l2_layouts[];

/* NULL for one that cannot be shown. */
const struct v4l2_layout *v4l2_layout_find(uint32_t fourcc);

/* The buffer type of a device that streams captured video, or 0. */
uint32_t v4l2_capture_type(const struct v4l2_capability *device);
