/* Copying pixels, plain, mirrored or turned, into plain rows. */
#pragma once

/* From this length on, a call to memcpy() pays. */
#define LONG_ROW_BYTES 1024
/* A turn reads more rows at once than the processor's own prefetcher follows. */
#define TURN_AHEAD_BYTES 128

INLINE void copy_lanes(uint8_t *to, const uint8_t *from, size_t at)
{
	store_lanes(to + at, 0, load_lanes(from + at, 0));
}

INLINE void copy_short_row(uint8_t *to, const uint8_t *from, size_t bytes)
{
	/* The first and last vectors overlap the others, whose stores are then aligned. */
	size_t at = sizeof(channel) - (uintptr_t)to % sizeof(channel);

	copy_lanes(to, from, 0);
	for (; at + 2 * sizeof(channel) < bytes; at += 2 * sizeof(channel)) {
		copy_lanes(to, from, at);
		copy_lanes(to, from, at + sizeof(channel));
	}
	if (at + sizeof(channel) < bytes)
		copy_lanes(to, from, at);
	copy_lanes(to, from, bytes - sizeof(channel));
}

static void copy(struct rows to, struct rows from, size_t bytes, int32_t height)
{
	if (to.stride == (ptrdiff_t)bytes && from.stride == to.stride) {
		memcpy(to.start, from.start, bytes * height);
	} else if (LANES > 1 && bytes >= sizeof(channel) && bytes < LONG_ROW_BYTES) {
		for (int32_t y = 0; y < height; y++)
			copy_short_row(row_at(to, y), row_at(from, y), bytes);
	} else {
		for (int32_t y = 0; y < height; y++)
			memcpy(row_at(to, y), row_at(from, y), bytes);
	}
}

INLINE int gathered_bytes(int bytes)
{
	return bytes == 3 ? 4 : bytes;
}

INLINE void gather_pixels(struct view view, struct rows target, int bytes)
{
	for (int32_t y = 0; y < view.height; y++) {
		const uint8_t *from = view.start + y * view.step_y;
		uint8_t *to = row_at(target, y);

		for (ptrdiff_t x = 0; x < view.width; x++)
			memcpy(to + x * gathered_bytes(bytes), from + x * view.step_x, bytes);
	}
}

#if LANES > 1

/* A vector is one or two halves of 16 bytes, which zip_low() and zip_high() keep apart. */
#define HALVES ((int)sizeof(vector) / 16)

INLINE int pixels_in_half(int bytes)
{
	return 16 / gathered_bytes(bytes);
}

INLINE int block_width(int bytes)
{
	return HALVES * pixels_in_half(bytes);
}

/* Sixteen rows of bytes would not fit in the registers. */
INLINE int block_height(int bytes)
{
	return MIN(pixels_in_half(bytes), 8);
}

INLINE void store_vector(uint8_t *to, vector value)
{
	memcpy(to, &value, sizeof(value));
}

/* Pixels may be narrowed from LAYOUT_X888 to two bytes as they are read. */
enum narrowing {
	NOT_NARROWED,
	TO_565,
	TO_565_BE
};

INLINE vector load_block_row(const uint8_t *from, ptrdiff_t stride, int bytes,
			     enum narrowing narrowing)
{
	ptrdiff_t to_second_half = pixels_in_half(bytes) * stride;

#ifdef HAS_NARROW_HALVES
	if (narrowing) {
		prefetch(from, TURN_AHEAD_BYTES);
		prefetch(from + to_second_half, TURN_AHEAD_BYTES);
		return narrow_halves(from, to_second_half, narrowing == TO_565_BE);
	}
#endif
	if (bytes == 1)
		return zip_low(load_halves(from, to_second_half, 8),
			       load_halves(from + 8 * stride, to_second_half, 8), 1);
	return load_halves(from, to_second_half, bytes == 3 ? 12 : 16);
}

/* Hides the sum from the compiler, which would otherwise work out each row's address anew. */
INLINE uint8_t *walk(const uint8_t *row, ptrdiff_t stride)
{
	uintptr_t next = (uintptr_t)row + stride;

	__asm__("" : "+r"(next));
	return (uint8_t *)next;
}

/* Each round of zips moves one bit of a pixel's row number into its column number. */
INLINE void transpose_block(const uint8_t *from, ptrdiff_t stride, struct rows to, int bytes,
			    enum narrowing narrowing)
{
	const int n = block_height(bytes), size = gathered_bytes(bytes), rounds = n == 8 ? 3 : 2;
	vector rows[8], zipped[8];

#pragma GCC unroll 8
	for (int i = 0; i < n; i++, from = walk(from, stride))
		rows[i] = load_block_row(from, stride, bytes, narrowing);
#pragma GCC unroll 3
	for (int round = 0; round < rounds; round++) {
#pragma GCC unroll 4
		for (int i = 0; i < n / 2; i++) {
			zipped[2 * i] = zip_low(rows[i], rows[i + n / 2], size);
			zipped[2 * i + 1] = zip_high(rows[i], rows[i + n / 2], size);
		}
#pragma GCC unroll 8
		for (int i = 0; i < n; i++)
			rows[i] = zipped[i];
	}
#pragma GCC unroll 8
	for (int i = 0; i < n; i++, to.start = walk(to.start, to.stride))
		store_vector(to.start, rows[i]);
}

/* The last blocks overlap their neighbours, so as not to pass the edges. */
INLINE void transpose(struct view view, struct rows target, int bytes, enum narrowing narrowing)
{
	const int width = block_width(bytes), height = block_height(bytes);

	if (view.step_y < 0) {
		view.start += (view.height - 1) * view.step_y;
		target = (struct rows){ row_at(target, view.height - 1), -target.stride };
	}
	for (int32_t next_y = 0; next_y < view.height; next_y += height) {
		ptrdiff_t y = MIN(next_y, view.height - height);

		for (int32_t next_x = 0; next_x < view.width; next_x += width) {
			ptrdiff_t x = MIN(next_x, view.width - width);
			uint8_t *to = row_at(target, y) + x * gathered_bytes(bytes);

			transpose_block(view.start + x * view.step_x + y * (narrowing ? 4 : bytes),
					view.step_x, (struct rows){ to, target.stride }, bytes,
					narrowing);
		}
	}
}

#ifdef HAS_NARROW_HALVES
/* Follows few rows of the source at a time, but enough to fill a cache line of the target. */
INLINE void turn(struct view view, struct rows target, enum narrowing narrowing)
{
	struct view part = view;

	part.width = MIN(view.width, 32);
	for (int32_t next = 0; next < view.width; next += part.width) {
		ptrdiff_t x = MIN(next, view.width - part.width);

		part.start = view.start + x * view.step_x;
		transpose(part, (struct rows){ target.start + 2 * x, target.stride }, 2, narrowing);
	}
}

static void turn_to_565(const struct view *view, struct rows target)
{
	turn(*view, target, TO_565);
}

static void turn_to_565_be(const struct view *view, struct rows target)
{
	turn(*view, target, TO_565_BE);
}
#endif

INLINE void mirror_step(const uint8_t *from, uint8_t *to, ptrdiff_t x, int bytes)
{
	const int count = pixels_in_half(bytes), size = gathered_bytes(bytes);
	vector halves = load_halves(from - (x + count - 1) * bytes, -count * bytes, count * bytes);

	store_vector(to + x * size, reverse_halves(halves, size));
}

INLINE void mirror(struct view view, struct rows target, int bytes)
{
	ptrdiff_t last = view.width - block_width(bytes);

	for (int32_t y = 0; y < view.height; y++) {
		const uint8_t *from = view.start + y * view.step_y;

		for (ptrdiff_t x = 0; x < last; x += block_width(bytes))
			mirror_step(from, row_at(target, y), x, bytes);
		mirror_step(from, row_at(target, y), last, bytes);
	}
}

#endif

INLINE void gather_sized(struct view view, struct rows target, int bytes)
{
#if LANES > 1
	bool wide_enough = view.width >= block_width(bytes);

	if (wide_enough && view.transposed && view.height >= block_height(bytes))
		transpose(view, target, bytes, NOT_NARROWED);
	else if (wide_enough && !view.transposed && view.step_x < 0)
		mirror(view, target, bytes);
	else
#endif
		gather_pixels(view, target, bytes);
}

static void gather(const struct view *view, struct rows target)
{
	if (view->bytes == 1)
		gather_sized(*view, target, 1);
	else if (view->bytes == 2)
		gather_sized(*view, target, 2);
	else if (view->bytes == 3)
		gather_sized(*view, target, 3);
	else
		gather_sized(*view, target, 4);
}
