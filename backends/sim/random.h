/* Seeded random numbers for jitter, faults and noise, the same on every machine. */
#pragma once

#include <stdint.h>

/* From 0 to @most, both included. */
static inline int64_t random_up_to(uint64_t *state, int64_t most)
{
	*state = *state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
	return (int64_t)(*state >> 24) % (most + 1);
}
