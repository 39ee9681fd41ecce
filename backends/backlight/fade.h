/* A backlight level on its way to another, as a pure function of time. All zeros is dark. */
#pragma once

#include <stdint.h>

struct fade {
	uint8_t from, to;
	int64_t start, end;
};

/* Heads for @to from wherever the fade stands at @now. A @duration of 0 jumps. */
void fade_start(struct fade *fade, uint8_t to, int64_t now, int64_t duration);

uint8_t fade_level(const struct fade *fade, int64_t now);

/* When to look at fade_level() again, or TIME_NEVER once it has arrived. */
int64_t fade_next_step(const struct fade *fade, int64_t now);
