/*
 * The primitives that SSE2 and AVX2 share; scalar.c says what they mean. Lanes have 16 bits,
 * because x86 cannot multiply bytes. X86() names an intrinsic of the including file's width.
 */
#pragma once

typedef uint16_t lane;
typedef uint16_t channel __attribute__((vector_size(sizeof(vector))));
typedef int16_t wide __attribute__((vector_size(sizeof(vector))));

#include "server/compose/kernels/pixels.h"

#define HAS_ROOM_FOR_TWO_STEPS(layout) 1
#define JOIN(high, low, bits) (((high) & (0xff & 0xff00 >> (bits))) | (low) >> (bits))

INLINE channel splat(uint8_t value)
{
	return (channel)X86(set1_epi16)(value);
}

INLINE channel equal(channel a, channel b)
{
	return (channel)(a == b);
}

INLINE channel choose(channel mask, channel set, channel clear)
{
#ifdef __SSE4_1__
	return (channel)X86(blendv_epi8)((vector)clear, (vector)set, (vector)mask);
#else
	return (set & mask) | (clear & ~mask);
#endif
}

INLINE channel add_saturated(channel a, channel b)
{
	return (channel)X86(adds_epu8)((vector)a, (vector)b);
}

INLINE channel average(channel a, channel b)
{
	return (channel)X86(avg_epu16)((vector)a, (vector)b);
}

INLINE channel multiply_high(channel value, uint16_t factor)
{
	return (channel)X86(mulhi_epu16)((vector)value, X86(set1_epi16)((int16_t)factor));
}

/*
 * Fifteen bits are just enough for opacity / 255: for each opacity, one of the two nearest
 * fractions rounds all 511 differences as the true one does. Mostly it is the nearer.
 */
INLINE channel make_weight(uint8_t opacity)
{
	static const int8_t nudges[256] = {
		[11] = -1, [19] = -1, [23] = -1, [29] = -1, [41] = -1,	[43] = -1,
		[47] = -1, [59] = -1, [61] = -1, [67] = -1, [103] = -1, [152] = 1,
		[188] = 1, [194] = 1, [196] = 1, [208] = 1, [212] = 1,	[214] = 1,
		[226] = 1, [232] = 1, [236] = 1, [244] = 1,
	};

	return (channel)X86(set1_epi16)((opacity * 257 + 1) / 2 + nudges[opacity]);
}

INLINE channel fade(channel above, channel below, channel weight)
{
	wide difference = (wide)(above - below);

#ifdef __SSSE3__
	return below + (channel)X86(mulhrs_epi16)((vector)difference, (vector)weight);
#else
	wide doubled = (wide)X86(mulhi_epi16)((vector)(difference * 4), (vector)weight);

	return below + (channel)((doubled + 1) >> 1);
#endif
}

INLINE channel multiply(channel a, channel b)
{
	return multiply_high(a * b + 128, 257);
}

INLINE channel luma(struct pixels p)
{
	return (77 * p.red + 150 * p.green + 29 * p.blue + 128) >> 8;
}

INLINE wide wide_splat(int16_t value)
{
	return (wide)X86(set1_epi16)(value);
}

INLINE wide wide_add(wide a, wide b)
{
	return a + b;
}

INLINE wide wide_product(channel value, int16_t factor)
{
	return (wide)X86(mulhi_epi16)((vector)(value << 8 ^ 0x8000), X86(set1_epi16)(factor));
}

INLINE channel wide_narrow(wide value)
{
	vector positive = X86(max_epi16)((vector)(value >> 5), (vector)splat(0));

	return (channel)X86(min_epi16)(positive, (vector)splat(255));
}

INLINE wide wide_weigh(wide sum, channel value, uint8_t weight)
{
	return sum + (wide)(value * splat(weight));
}

INLINE channel wide_mean(wide sum)
{
	return (channel)sum >> 7;
}

/* Each multiplication shifts a field into place and replicates its top bits. */
INLINE struct pixels load_565(const uint8_t *from)
{
	channel words;

	memcpy(&words, from, sizeof(words));
	return (struct pixels){ multiply_high(words & 0xf800, 0x0108),
				multiply_high(words & 0x07e0, 0x2080),
				multiply_high(words << 11, 0x0108) };
}

INLINE void store_16(uint8_t *to, channel first, channel second)
{
	channel words = first | second << 8;

	memcpy(to, &words, sizeof(words));
}

INLINE struct pixels split_words(channel green_blue, channel alpha_red)
{
	return (struct pixels){ alpha_red & 0xff, green_blue >> 8, green_blue & 0xff,
				alpha_red >> 8 };
}

INLINE vector zip_low(vector a, vector b, int bytes)
{
	if (bytes == 1)
		return X86(unpacklo_epi8)(a, b);
	return bytes == 2 ? X86(unpacklo_epi16)(a, b) : X86(unpacklo_epi32)(a, b);
}

INLINE vector zip_high(vector a, vector b, int bytes)
{
	if (bytes == 1)
		return X86(unpackhi_epi8)(a, b);
	return bytes == 2 ? X86(unpackhi_epi16)(a, b) : X86(unpackhi_epi32)(a, b);
}

/* Whole pixels: the first four of each half of the lanes, and the last four. */
INLINE vector low_pixels(struct pixels p)
{
	return zip_low((vector)(p.blue | p.green << 8), (vector)(p.red | p.alpha << 8), 2);
}

INLINE vector high_pixels(struct pixels p)
{
	return zip_high((vector)(p.blue | p.green << 8), (vector)(p.red | p.alpha << 8), 2);
}

/* Of 12 bytes, the first eight and the last eight. */
INLINE __m128i load_bytes(const uint8_t *from, int count)
{
	if (count == 8)
		return _mm_loadu_si64(from);
	if (count == 12)
		return _mm_unpacklo_epi64(_mm_loadu_si64(from), _mm_loadu_si64(from + 4));
	return _mm_loadu_si128((const __m128i_u *)from);
}
