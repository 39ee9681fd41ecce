/* Interpolates a backlight level over time. */
#include "backends/backlight/fade.h"

#include <stdlib.h>

#include "common/clock.h"
#include "common/util.h"

/* Smooth to the eye, and little load for a dimmer on a slow bus. */
#define SHORTEST_STEP (10 * NS_PER_MS)

void fade_start(struct fade *fade, uint8_t to, int64_t now, int64_t duration)
{
	uint8_t from = fade_level(fade, now);

	*fade = (struct fade){ from, to, now, from == to ? now : now + duration };
}

uint8_t fade_level(const struct fade *fade, int64_t now)
{
	if (now >= fade->end)
		return fade->to;
	if (now <= fade->start)
		return fade->from;
	return fade->from +
	       (fade->to - fade->from) * (now - fade->start) / (fade->end - fade->start);
}

int64_t fade_next_step(const struct fade *fade, int64_t now)
{
	int64_t per_level;

	if (now >= fade->end || fade->from == fade->to)
		return TIME_NEVER;
	per_level = DIV_ROUND_UP(fade->end - fade->start, abs(fade->to - fade->from));
	return MIN(now + MAX(per_level, SHORTEST_STEP), fade->end);
}
