/* Compares a picture with the shadow of GRAM, 16 bytes at a time. */
#include "backends/dbi/plan/diff.h"

#include <string.h>

/* One SSE2 or NEON register. A gap shorter than this is never worth another window. */
#define BLOCK ((size_t)16)
#define MAX_CHANNELS 6

typedef uint32_t block __attribute__((vector_size(BLOCK)));
typedef uint16_t words __attribute__((vector_size(BLOCK)));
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

/* The colour channels in two bytes of a row, and by how much each may differ, in place. */
struct channels {
	int count;
	bool is_big_endian;
	uint16_t masks[MAX_CHANNELS], limits[MAX_CHANNELS];
};

static struct channels describe_channels(enum pixel_format format, int tolerance)
{
	static const struct channels formats[N_FORMATS] = {
		[FORMAT_RGB332] = { 6, false, { 0xe000, 0x1c00, 0x0300, 0xe0, 0x1c, 0x03 } },
		[FORMAT_BGR233] = { 6, false, { 0xc000, 0x3800, 0x0700, 0xc0, 0x38, 0x07 } },
		[FORMAT_RGB565] = { 3, false, { 0xf800, 0x07e0, 0x001f } },
		[FORMAT_BGR565] = { 3, false, { 0xf800, 0x07e0, 0x001f } },
		[FORMAT_RGB565_BE] = { 3, true, { 0xf800, 0x07e0, 0x001f } },
		[FORMAT_BGR565_BE] = { 3, true, { 0xf800, 0x07e0, 0x001f } },
		[FORMAT_XRGB4444] = { 3, false, { 0x0f00, 0x00f0, 0x000f } },
		[FORMAT_RGB666] = { 2, false, { 0xfc00, 0x00fc } },
		[FORMAT_RGB666_LOW] = { 2, false, { 0x3f00, 0x003f } },
		[FORMAT_BGR888] = { 2, false, { 0xff00, 0x00ff } },
	};
	struct channels channels = tolerance ? formats[format] : (struct channels){ 0 };

	for (int i = 0; i < channels.count; i++) {
		int steps = tolerance >> (8 - __builtin_popcount(channels.masks[i]));

		channels.limits[i] = (uint16_t)(steps << __builtin_ctz(channels.masks[i]));
	}
	return channels;
}

/* Not zero in each word in which a channel differs by more than its limit. */
static inline words excess(const struct channels *channels, words a, words b)
{
	words found = { 0 };

	if (channels->is_big_endian) {
		a = a << 8 | a >> 8;
		b = b << 8 | b >> 8;
	}
	for (int i = 0; i < channels->count; i++) {
		words first = a & channels->masks[i], second = b & channels->masks[i];
		words is_less = (words)(first < second);

		found |= (words)(((first - second) ^ is_less) - is_less > channels->limits[i]);
	}
	return found;
}

/* One row of the rectangle that is compared. */
struct row {
	const uint8_t *before, *now;
	size_t size, pixel_size;
	int32_t x, y;
};

static void add_bytes(struct plan *plan, const struct row *row, size_t at, size_t end)
{
	int32_t first = at / row->pixel_size, last = (end - 1) / row->pixel_size;

	plan_add(plan, (struct rect){ row->x + first, row->y, last - first + 1, 1 });
}

static void diff_exactly(const struct row *row, struct plan *plan)
{
	for (size_t at = 0; (at = skip_equal(row->before, row->now, at, row->size)) < row->size;) {
		size_t end = skip_different(row->before, row->now, at, row->size);

		add_bytes(plan, row, at, end);
		at = end;
	}
}

static void diff_with_tolerance(const struct row *row, const struct channels *channels,
				struct plan *plan)
{
	/* The run that is open; none while `end` is 0. */
	size_t start = 0, end = 0;

	for (size_t at = 0; at < row->size; at += BLOCK) {
		words before = { 0 }, now = { 0 }, found;
		size_t first = 0, last = BLOCK / 2 - 1;

		if (at + BLOCK <= row->size) {
			memcpy(&before, row->before + at, BLOCK);
			memcpy(&now, row->now + at, BLOCK);
		} else {
			memcpy(&before, row->before + at, row->size - at);
			memcpy(&now, row->now + at, row->size - at);
		}
		found = excess(channels, before, now);
		if (is_zero((block)found)) {
			if (end)
				add_bytes(plan, row, start, end);
			end = 0;
			continue;
		}
		while (!found[first])
			first++;
		while (!found[last])
			last--;
		start = end ? start : at + 2 * first;
		end = MIN(at + 2 * last + 2, row->size);
	}
	if (end)
		add_bytes(plan, row, start, end);
}

void diff_into_plan(const struct image *shadow, const struct image *picture, struct rect rect,
		    struct diff_options options, struct plan *plan)
{
	struct channels channels = describe_channels(picture->format, options.tolerance);
	size_t pixel_size = format_info(picture->format)->bytes;
	const uint8_t *before = image_pixel(shadow, rect.x, 0);
	const uint8_t *now = image_pixel(picture, rect.x, 0);

	for (int32_t y = rect.y; y < rect.y + rect.height; y++) {
		struct row row = {
			.before = before +
				  (size_t)scroll_gram_row(options.rows, y) * shadow->strides[0],
			.now = now + (size_t)y * picture->strides[0],
			.size = rect.width * pixel_size,
			.pixel_size = pixel_size,
			.x = rect.x,
			.y = y,
		};

		if (channels.count)
			diff_with_tolerance(&row, &channels, plan);
		else
			diff_exactly(&row, plan);
	}
}

void diff_apply_plan(const struct image *shadow, const struct image *picture,
		     const struct plan *plan)
{
	for (int i = 0; i < plan->count; i++)
		image_copy(shadow, picture, rect_intersect(plan->windows[i], image_rect(shadow)));
}
