/* Memory for one intermediate picture. It grows with the frames, then stays. */
#pragma once

#include <errno.h>
#include <stdlib.h>

#include "common/image.h"

struct scratch {
	uint8_t *memory;
	size_t size;
};

/* Makes @image, of a one-plane format, in @scratch, whose old content is lost. 0 or -ENOMEM. */
static inline int scratch_image(struct scratch *scratch, enum pixel_format format, int32_t width,
				int32_t height, struct image *image)
{
	uint32_t stride = ROUND_UP(format_row_bytes(format, 0, width), 64);
	/* libyuv's filters may read, and give no weight to, a row and a pixel past the last. */
	size_t size = (size_t)stride * (height + 1) + 64;

	if (size > scratch->size) {
		free(scratch->memory);
		scratch->memory = aligned_alloc(64, size);
		scratch->size = scratch->memory ? size : 0;
	}
	*image = (struct image){ format, width, height, { scratch->memory }, { stride } };
	return scratch->memory ? 0 : -ENOMEM;
}

static inline void scratch_finish(struct scratch *scratch)
{
	free(scratch->memory);
}
