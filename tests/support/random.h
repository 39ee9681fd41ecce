/* Seeded random numbers (SplitMix64), the same on every machine. Any state is a good seed. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

static inline uint32_t random_next(uint64_t *state)
{
	uint64_t mixed = *state += UINT64_C(0x9e3779b97f4a7c15);

	mixed = (mixed ^ mixed >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
	mixed = (mixed ^ mixed >> 27) * UINT64_C(0x94d049bb133111eb);
	return (uint32_t)((mixed ^ mixed >> 31) >> 32);
}

/* From @low to @high, both included. */
static inline int32_t random_between(uint64_t *state, int32_t low, int32_t high)
{
	return (int32_t)(low + (int64_t)(random_next(state) % ((int64_t)high - low + 1)));
}

static inline bool random_one_in(uint64_t *state, uint32_t n)
{
	return random_next(state) % n == 0;
}

static inline void random_fill(uint64_t *state, void *memory, size_t size)
{
	uint32_t word = 0;

	for (size_t i = 0; i < size; i++, word >>= 8) {
		if (i % 4 == 0)
			word = random_next(state);
		((uint8_t *)memory)[i] = (uint8_t)word;
	}
}
