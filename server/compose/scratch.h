/* Memory for one intermediate picture. It grows with the frames, then stays. */
#pragma once

#include <errno.h>
#include <stdlib.h>

#include "common/image.h"

struct scratch {
	uint8_t *memory;
	size_t size;
};

/* The old content is lost. NULL if memory runs out. */
static inline void *scratch_reserve(struct scratch *scratch, size_t size)
{
	if (size > scratch->size) {
		free(scratch->memory);
		scratch->memory = aligned_alloc(64, ROUND_UP(size, 64));
		scratch->size = scratch->memory ? size : 0;
	}
	return scratch->memory;
}

/* Makes @image, of a one-plane format, in @scratch. 0 or -ENOMEM. */
static inline int scratch_image(struct scratch *scratch, enum pixel_format format, int32_t width,
				int32_t height, struct image *image)
{
	uint32_t stride = ROUND_UP(format_row_bytes(format, 0, width), 64);
	uint8_t *pixels = scratch_reserve(scratch, (size_t)stride * height);

	*image = (struct image){ format, width, height, { pixels }, { stride } };
	return pixels ? 0 : -ENOMEM;
}

static inline void scratch_finish(struct scratch *scratch)
{
	free(scratch->memory);
}
