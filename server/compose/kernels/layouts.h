/* Reading, dithering and writing each layout, in terms of an instruction set's primitives. */
#pragma once

INLINE channel shift_left(channel value, int bits)
{
	return (channel)(value << bits) & 0xff;
}

/* Widens the top three, or two, bits by replication. */
INLINE channel widen_3(channel value)
{
	value = JOIN(value, value, 3);
	return JOIN(value, value, 6);
}

INLINE channel widen_2(channel value)
{
	value = JOIN(value, value, 2);
	return JOIN(value, value, 4);
}

INLINE struct pixels load_332(const uint8_t *from)
{
	channel bits = load_8(from);

	return (struct pixels){ widen_3(bits), widen_3(shift_left(bits, 3)),
				widen_2(shift_left(bits, 6)) };
}

#ifndef HAS_UNORDERED_32
#define load_32_unordered load_32
#define store_32_unordered store_32
#endif

INLINE bool has_alpha(enum layout layout)
{
	return layout == LAYOUT_A888 || layout == LAYOUT_A888_STRAIGHT;
}

INLINE struct pixels load_planes(const struct planes *planes, ptrdiff_t x)
{
	return (struct pixels){ load_lanes(planes->red, x), load_lanes(planes->green, x),
				load_lanes(planes->blue, x), splat(255) };
}

INLINE void store_planes(const struct planes *planes, ptrdiff_t x, struct pixels p)
{
	store_lanes(planes->red, x, p.red);
	store_lanes(planes->green, x, p.green);
	store_lanes(planes->blue, x, p.blue);
}

INLINE struct pixels load_pixels(const uint8_t *from, enum layout layout)
{
	struct pixels p;

	if (layout == LAYOUT_332)
		p = load_332(from);
	else if (layout == LAYOUT_565)
		p = load_565(from);
	else if (layout == LAYOUT_888)
		p = load_24(from);
	else
		p = load_32(from);
	if (!has_alpha(layout))
		p.alpha = splat(255);
	return p;
}

/* A step's bytes, in pieces that fit a register. */
#define PIECE_BYTES (LANES > 1 ? sizeof(channel) : sizeof(uint32_t))

INLINE void copy_opaque(uint8_t *to, const uint8_t *from)
{
#pragma GCC unroll 4
	for (size_t i = 0; i < 4 * LANES; i += PIECE_BYTES) {
		uint32_t pixels __attribute__((vector_size(PIECE_BYTES)));

		memcpy(&pixels, from + i, sizeof(pixels));
		pixels |= 0xff000000;
		memcpy(to + i, &pixels, sizeof(pixels));
	}
}

INLINE void swap_bytes(uint8_t *to, const uint8_t *from)
{
#pragma GCC unroll 2
	for (size_t i = 0; i < 2 * LANES; i += MIN(PIECE_BYTES, 2 * LANES)) {
		uint16_t words __attribute__((vector_size(MIN(PIECE_BYTES, 2 * LANES))));

		memcpy(&words, from + i, sizeof(words));
		words = words << 8 | words >> 8;
		memcpy(to + i, &words, sizeof(words));
	}
}

/*
 * Taking away the bits that replication would add leaves room for the threshold. So nothing
 * overflows, and a level that the target can show exactly is never disturbed.
 */
INLINE channel dither_channel(channel value, channel threshold, int bits)
{
	return value - (value >> bits) + (threshold >> bits);
}

INLINE struct pixels dither_channels(struct pixels p, channel threshold, int red_bits,
				     int green_bits, int blue_bits)
{
	return (struct pixels){ dither_channel(p.red, threshold, red_bits),
				dither_channel(p.green, threshold, green_bits),
				dither_channel(p.blue, threshold, blue_bits) };
}

INLINE struct pixels dither_pixels(struct pixels p, channel threshold, enum layout layout)
{
	switch (layout) {
	case LAYOUT_332:
		return dither_channels(p, threshold, 3, 3, 2);
	case LAYOUT_233:
		return dither_channels(p, threshold, 2, 3, 3);
	case LAYOUT_444:
		return dither_channels(p, threshold, 4, 4, 4);
	case LAYOUT_555:
		return dither_channels(p, threshold, 5, 5, 5);
	case LAYOUT_565:
	case LAYOUT_565_BE:
		return dither_channels(p, threshold, 5, 6, 5);
	case LAYOUT_MONO:
		return dither_channels(p, threshold, 1, 1, 1);
	default:
		return dither_channels(p, threshold, 6, 6, 6);
	}
}

/* LAYOUT_MONO takes its luma from the green channel. */
INLINE void store_pixels(uint8_t *to, struct pixels p, enum layout layout)
{
	switch (layout) {
	case LAYOUT_332:
		store_8(to, JOIN(JOIN(p.red, p.green, 3), p.blue, 6));
		break;
	case LAYOUT_233:
		store_8(to, JOIN(JOIN(p.red, p.green, 2), p.blue, 5));
		break;
	case LAYOUT_MONO:
		store_8(to, p.green >> 7);
		break;
	case LAYOUT_565:
		store_16(to, JOIN(shift_left(p.green, 3), p.blue, 3), JOIN(p.red, p.green, 5));
		break;
	case LAYOUT_565_BE:
		store_16(to, JOIN(p.red, p.green, 5), JOIN(shift_left(p.green, 3), p.blue, 3));
		break;
	case LAYOUT_555:
		store_16(to, JOIN(shift_left(p.green, 2), p.blue, 3), JOIN(p.red >> 1, p.green, 6));
		break;
	case LAYOUT_444:
		store_16(to, JOIN(p.green, p.blue, 4), p.red >> 4);
		break;
	case LAYOUT_666:
		store_24(to, (struct pixels){ p.red & 0xfc, p.green & 0xfc, p.blue & 0xfc });
		break;
	case LAYOUT_666_LOW:
		store_24(to, (struct pixels){ p.red >> 2, p.green >> 2, p.blue >> 2 });
		break;
	case LAYOUT_888:
		store_24(to, p);
		break;
	default:
		store_32(to, p);
	}
}
