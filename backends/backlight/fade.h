/* A fade between two backlight levels, as a pure function of time. All zeros is off. */
#pragma once

#include <stdint.h>

struct fade {
	uint8_t from, to;
	int64_t start, end;
};

/* Starts a fade to @to from the level at @now. A @duration of 0 jumps. */
void fade_start(struct fade *fade, uint8_t to, int64_t now, int64_t duration);

uint8_t fade_level(const struct fade *fade, int64_t now);

/* When to look at fade_level() again, or TIME_NEVER once the fade has ended. */
int64_t fade_next_step(const struct fade *fade, int64_t now);
