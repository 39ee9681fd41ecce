#include "backends/dbi/plan/diff.h"

#include <string.h>

/* One SSE2 or NEON register. A gap shorter than this is never worth another window. */
#define BLOCK ((size_t)16)

typedef uint32_t block __attribute__((vector_size(BLOCK)));
typedef uint64_t halves __attribute__((vector_size(BLOCK)));

static inline block difference(const uint8_t *a, const uint8_t *b, size_t at)
{
	block first, second;

	memcpy(&first, a + at, BLOCK);
	memcpy(&second, b + at, BLOCK);
	return first ^ second;
}

static inline bool is_zero(block bits)
{
	return !(((halves)bits)[0] | ((halves)bits)[1]);
}

/* The first byte from @at that differs, or @size. */
static size_t skip_equal(const uint8_t *a, const uint8_t *b, size_t at, size_t size)
{
	while (at + 4 * BLOCK <= size &&
	       is_zero(difference(a, b, at) | difference(a, b, at + BLOCK) |
		       difference(a, b, at + 2 * BLOCK) | difference(a, b, at + 3 * BLOCK)))
		at += 4 * BLOCK;
	while (at + BLOCK <= size && is_zero(difference(a, b, at)))
		at += BLOCK;
	while (at < size && a[at] == b[at])
		at++;
	return at;
}

/* The end of the run that begins with the differing byte @at. */
static size_t skip_different(const uint8_t *a, const uint8_t *b, size_t at, size_t size)
{
	while (at + BLOCK <= size && !is_zero(difference(a, b, at)))
		at += BLOCK;
	if (at + BLOCK > size)
		at = size;
	while (a[at - 1] == b[at - 1])
		at--;
	return at;
}

void diff_into_plan(const struct image *shadow, const struct image *picture, struct rect rect,
		    struct plan *plan)
{
	size_t bytes = format_info(picture->format)->bytes, size = rect.width * bytes;
	const uint8_t *now = image_pixel(picture, rect.x, rect.y);
	uint8_t *before = image_pixel(shadow, rect.x, rect.y);

	for (int32_t y = rect.y; y < rect.y + rect.height; y++) {
		for (size_t at = 0; (at = skip_equal(before, now, at, size)) < size;) {
			size_t end = skip_different(before, now, at, size);
			int32_t first = at / bytes, last = (end - 1) / bytes;

			memcpy(before + at, now + at, end - at);
			plan_add(plan, (struct rect){ rect.x + first, y, last - first + 1, 1 });
			at = end;
		}
		before += shadow->strides[0];
		now += picture->strides[0];
	}
}
