/* SSE2, which every x86-64 processor has: 8 pixels a step, and no byte shuffle. */
#include <immintrin.h>
#include <stdint.h>

#define KERNELS sse2_kernels
#define KERNELS_NAME "sse2"
#define LANES 8
#define X86(name) _mm_##name

typedef __m128i vector;
typedef uint64_t pixel_pairs __attribute__((vector_size(16)));

#include "server/compose/kernels/x86.h"

INLINE vector load_24_as_32(const uint8_t *from)
{
	vector pairs = _mm_unpacklo_epi64(load_bytes(from, 8),
					  _mm_srli_epi64(load_bytes(from + 4, 8), 16));

	return _mm_unpacklo_epi32(
		_mm_shuffle_epi32(pairs, _MM_SHUFFLE(0, 0, 2, 0)),
		_mm_shuffle_epi32(_mm_srli_epi64(pairs, 24), _MM_SHUFFLE(0, 0, 2, 0)));
}

INLINE vector load_halves(const uint8_t *from, ptrdiff_t distance, int count)
{
	return count == 12 ? load_24_as_32(from) : load_bytes(from, count);
}

INLINE vector reverse_halves(vector value, int bytes)
{
	value = _mm_shuffle_epi32(value, _MM_SHUFFLE(0, 1, 2, 3));
	if (bytes <= 2)
		value = _mm_slli_epi32(value, 16) | _mm_srli_epi32(value, 16);
	if (bytes == 1)
		value = _mm_slli_epi16(value, 8) | _mm_srli_epi16(value, 8);
	return value;
}

INLINE channel load_8(const uint8_t *from)
{
	return (channel)zip_low(load_bytes(from, 8), _mm_setzero_si128(), 1);
}

INLINE channel load_doubled(const uint8_t *from)
{
	int32_t four;
	vector words;

	memcpy(&four, from, sizeof(four));
	words = zip_low(_mm_cvtsi32_si128(four), _mm_setzero_si128(), 1);
	return (channel)zip_low(words, words, 2);
}

/* Packing saturates, so the words go through it with their signs extended. */
INLINE channel high_words(vector first, vector second)
{
	return (channel)_mm_packs_epi32(_mm_srai_epi32(first, 16), _mm_srai_epi32(second, 16));
}

INLINE struct pixels split_pixels(vector first, vector second)
{
	return split_words(high_words(_mm_slli_epi32(first, 16), _mm_slli_epi32(second, 16)),
			   high_words(first, second));
}

INLINE struct pixels load_24(const uint8_t *from)
{
	return split_pixels(load_24_as_32(from), load_24_as_32(from + 12));
}

INLINE struct pixels load_32(const uint8_t *from)
{
	return split_pixels(load_bytes(from, 16), load_bytes(from + 16, 16));
}

INLINE void store_8(uint8_t *to, channel value)
{
	_mm_storel_epi64((__m128i_u *)to, _mm_packus_epi16((vector)value, (vector)value));
}

/* Four pixels without their fourth bytes, followed by four zeros. */
INLINE vector squeeze(vector pixels)
{
	pixel_pairs pairs = (pixel_pairs)pixels;
	vector sixes = (vector)((pairs & 0xffffff) | (pairs >> 8 & 0xffffff000000));

	return _mm_move_epi64(sixes) | _mm_slli_si128(_mm_srli_si128(sixes, 8), 6);
}

INLINE void store_24(uint8_t *to, struct pixels p)
{
	vector low = squeeze(low_pixels(p)), high = squeeze(high_pixels(p));

	_mm_storeu_si128((__m128i_u *)to, low | _mm_slli_si128(high, 12));
	_mm_storel_epi64((__m128i_u *)(to + 16), _mm_srli_si128(high, 4));
}

INLINE void store_32(uint8_t *to, struct pixels p)
{
	_mm_storeu_si128((__m128i_u *)to, low_pixels(p));
	_mm_storeu_si128((__m128i_u *)(to + 16), high_pixels(p));
}

#include "server/compose/kernels/table.h"
