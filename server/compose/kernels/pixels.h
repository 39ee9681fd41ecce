/* Included by an instruction set's file, once it has defined `lane` and `channel`. */
#pragma once

#include <string.h>

#include "common/util.h"
#include "server/compose/kernels/kernels.h"

/* Kernels are specialised by inlining functions whose arguments are constants. */
#define INLINE static inline __attribute__((always_inline))

struct pixels {
	channel red, green, blue, alpha;
};

/* Never faults, wherever it points. */
INLINE void prefetch(const uint8_t *from, ptrdiff_t distance)
{
	if (LANES > 1)
		__builtin_prefetch((const void *)((uintptr_t)from + distance), 0, 2);
}

INLINE channel load_lanes(const void *plane, ptrdiff_t x)
{
	channel value;

	memcpy(&value, (const uint8_t *)plane + x * sizeof(lane), sizeof(value));
	return value;
}

INLINE void store_lanes(void *plane, ptrdiff_t x, channel value)
{
	memcpy((uint8_t *)plane + x * sizeof(lane), &value, sizeof(value));
}
