/* Bytes to colours, each channel widened to eight bits by repeating its own. */
#include <string.h>

#include "backends/sim/chip.h"

#define BATCH 512

/* A group is the fewest bytes that hold whole pixels. */
static const struct layout {
	uint8_t depth, group_bytes, group_pixels;
} layouts[N_WIRE_FORMATS] = {
	[WIRE_RGB565] = { 16, 2, 1 },	      [WIRE_BGR565] = { 16, 2, 1 },
	[WIRE_RGB565_LE] = { 16, 2, 1 },      [WIRE_BGR565_LE] = { 16, 2, 1 },
	[WIRE_RGB666] = { 18, 3, 1 },	      [WIRE_RGB666_LOW] = { 18, 3, 1 },
	[WIRE_RGB888] = { 24, 3, 1 },	      [WIRE_RGB444] = { 12, 3, 2 },
	[WIRE_RGB444_SWAPPED] = { 12, 3, 2 }, [WIRE_RGB332] = { 8, 1, 1 },
	[WIRE_BGR233] = { 8, 1, 1 },	      [WIRE_MONO] = { 1, 1, 8 },
	[WIRE_GREY4] = { 4, 1, 2 },
};

int pixels_depth(enum wire_format format)
{
	return layouts[format].depth;
}

static uint32_t widen(unsigned int value, int bits)
{
	uint32_t top = (value & ((1U << bits) - 1)) << (8 - bits);

	return top | top >> bits | top >> 2 * bits | top >> 3 * bits;
}

static uint32_t color(uint32_t red, uint32_t green, uint32_t blue)
{
	return GRAM_WRITTEN | red << 16 | green << 8 | blue;
}

static uint32_t color_565(unsigned int high, unsigned int low, bool blue_first)
{
	uint32_t first = widen(high >> 3, 5), last = widen(low, 5);

	return color(blue_first ? last : first, widen(high << 3 | low >> 5, 6),
		     blue_first ? first : last);
}

static void decode_444(const uint8_t *bytes, bool is_swapped, uint32_t *pixels)
{
	uint32_t nibbles[6];

	for (int i = 0; i < 6; i++)
		nibbles[i] = widen(bytes[i / 2] >> (i % 2 == is_swapped ? 4 : 0), 4);
	pixels[0] = color(nibbles[0], nibbles[1], nibbles[2]);
	pixels[1] = color(nibbles[3], nibbles[4], nibbles[5]);
}

static void decode_grey(const uint8_t *bytes, size_t size, bool is_swapped, uint32_t *pixels)
{
	for (size_t i = 0; i < 2 * size; i++) {
		uint32_t grey = widen(bytes[i / 2] >> (i % 2 == is_swapped ? 4 : 0), 4);

		pixels[i] = color(grey, grey, grey);
	}
}

static uint32_t decode_one(enum wire_format format, const uint8_t *bytes)
{
	switch (format) {
	case WIRE_RGB565_LE:
	case WIRE_BGR565_LE:
		return color_565(bytes[1], bytes[0], format == WIRE_BGR565_LE);
	case WIRE_RGB666:
		return color(widen(bytes[0] >> 2, 6), widen(bytes[1] >> 2, 6),
			     widen(bytes[2] >> 2, 6));
	case WIRE_RGB666_LOW:
		return color(widen(bytes[0], 6), widen(bytes[1], 6), widen(bytes[2], 6));
	case WIRE_RGB888:
		return color(bytes[0], bytes[1], bytes[2]);
	case WIRE_RGB332:
		return color(widen(bytes[0] >> 5, 3), widen(bytes[0] >> 2, 3), widen(bytes[0], 2));
	case WIRE_BGR233:
		return color(widen(bytes[0], 3), widen(bytes[0] >> 3, 3), widen(bytes[0] >> 6, 2));
	default:
		return color_565(bytes[0], bytes[1], format == WIRE_BGR565);
	}
}

static void decode(enum wire_format format, const uint8_t *bytes, size_t n_groups, uint32_t *pixels)
{
	if (format == WIRE_RGB565)
		for (size_t i = 0; i < n_groups; i++)
			pixels[i] = color_565(bytes[2 * i], bytes[2 * i + 1], false);
	else if (layouts[format].group_pixels == 2)
		for (size_t i = 0; i < n_groups; i++)
			decode_444(bytes + 3 * i, format == WIRE_RGB444_SWAPPED, pixels + 2 * i);
	else
		for (size_t i = 0; i < n_groups; i++)
			pixels[i] = decode_one(format, bytes + i * layouts[format].group_bytes);
}

/* The module's wiring decides among the formats of one depth: it is the first in its list. */
static bool find_format(const struct chip *chip, enum wire_format *format)
{
	const struct wire_formats *formats = chip_formats(chip);

	for (size_t i = 0; i < formats->count; i++) {
		*format = formats->list[i];
		if (layouts[*format].depth == chip->state.depth && *format != WIRE_MONO)
			return true;
	}
	return false;
}

/* A byte of a group that is cut in two. The first of two 12-bit pixels is whole a byte early. */
static void take_byte(struct chip *chip, enum wire_format format, struct burst byte)
{
	struct chip_state *state = &chip->state;
	const struct layout *layout = &layouts[format];
	uint32_t pixels[2];
	size_t missing;

	state->carry[state->n_carried++] = byte.bytes[0];
	missing = layout->group_bytes - state->n_carried;
	if (missing < layout->group_pixels) {
		decode(format, state->carry, 1, pixels);
		gram_write(chip, pixels + layout->group_pixels - 1 - missing, 1, byte.start,
			   byte.end);
	}
	if (!missing)
		state->n_carried = 0;
}

void pixels_take(struct chip *chip, struct burst burst)
{
	enum wire_format format;
	uint32_t pixels[2 * BATCH];

	if (!find_format(chip, &format)) {
		chip_violation(chip, "it takes no %d-bit pixels on this interface",
			       chip->state.depth);
		chip->state.takes_pixels = false;
		return;
	}
	for (size_t done = 0, size; done < burst.size; done += size) {
		size_t n_groups = MIN((burst.size - done) / layouts[format].group_bytes, BATCH);

		if (chip->state.n_carried || !n_groups) {
			size = 1;
			take_byte(chip, format, burst_part(burst, done, size));
			continue;
		}
		size = n_groups * layouts[format].group_bytes;
		if (format == WIRE_GREY4)
			decode_grey(burst.bytes + done, n_groups, chip->state.low_nibble_first,
				    pixels);
		else
			decode(format, burst.bytes + done, n_groups, pixels);
		gram_write(chip, pixels, n_groups * layouts[format].group_pixels,
			   burst_time(burst, done), burst_time(burst, done + size));
	}
}

void pixels_end(struct chip *chip)
{
	struct chip_state *state = &chip->state;

	if (state->n_carried && !(state->depth == 12 && state->n_carried == 2))
		chip_violation(chip, "a write ended inside a pixel");
	state->n_carried = 0;
}
