/* AVX2: 16 pixels a step. Most of its shuffles work on each 16-byte half separately. */
#include <immintrin.h>
#include <stdint.h>

#define KERNELS avx2_kernels
#define KERNELS_NAME "avx2"
#define LANES 16
#define X86(name) _mm256_##name

typedef __m256i vector;

#include "server/compose/kernels/x86.h"

/* Picks the same bytes from each half; -1 gives zero. */
#define PICK(value, ...) _mm256_shuffle_epi8(value, _mm256_setr_epi8(__VA_ARGS__, __VA_ARGS__))

INLINE vector load_vector(const uint8_t *from)
{
	return _mm256_loadu_si256((const __m256i_u *)from);
}

INLINE vector load_halves(const uint8_t *from, ptrdiff_t distance, int count)
{
	vector both = _mm256_set_m128i(load_bytes(from + distance, count), load_bytes(from, count));

	if (count == 12)
		return PICK(both, 0, 1, 2, -1, 3, 4, 5, -1, 10, 11, 12, -1, 13, 14, 15, -1);
	return both;
}

INLINE vector reverse_halves(vector value, int bytes)
{
	if (bytes == 1)
		return PICK(value, 15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0);
	if (bytes == 2)
		return PICK(value, 14, 15, 12, 13, 10, 11, 8, 9, 6, 7, 4, 5, 2, 3, 0, 1);
	return _mm256_shuffle_epi32(value, _MM_SHUFFLE(0, 1, 2, 3));
}

INLINE channel load_8(const uint8_t *from)
{
	return (channel)_mm256_cvtepu8_epi16(load_bytes(from, 16));
}

INLINE channel load_doubled(const uint8_t *from)
{
	__m128i bytes = load_bytes(from, 8);

	return (channel)_mm256_cvtepu8_epi16(_mm_unpacklo_epi8(bytes, bytes));
}

/* Each half of both holds four words of green and blue, then four of alpha and red. */
INLINE struct pixels split_quads(vector first, vector second)
{
	return split_words((channel)_mm256_unpacklo_epi64(first, second),
			   (channel)_mm256_unpackhi_epi64(first, second));
}

INLINE struct pixels load_24(const uint8_t *from)
{
	vector first = load_halves(from, 24, 16), second = load_halves(from + 8, 24, 16);

	return split_quads(PICK(first, 0, 1, 3, 4, 6, 7, 9, 10, 2, -1, 5, -1, 8, -1, 11, -1),
			   PICK(second, 4, 5, 7, 8, 10, 11, 13, 14, 6, -1, 9, -1, 12, -1, 15, -1));
}

INLINE struct pixels split_pixels(vector first, vector second)
{
	return split_quads(PICK(first, 0, 1, 4, 5, 8, 9, 12, 13, 2, 3, 6, 7, 10, 11, 14, 15),
			   PICK(second, 0, 1, 4, 5, 8, 9, 12, 13, 2, 3, 6, 7, 10, 11, 14, 15));
}

INLINE struct pixels load_32(const uint8_t *from)
{
	return split_pixels(load_halves(from, 32, 16), load_halves(from + 16, 32, 16));
}

/* Pixels stay in their halves, so the lanes are out of order. Only these two know which. */
#define HAS_UNORDERED_32
INLINE struct pixels load_32_unordered(const uint8_t *from)
{
	return split_pixels(load_vector(from), load_vector(from + 32));
}

INLINE void store_32_unordered(uint8_t *to, struct pixels p)
{
	_mm256_storeu_si256((__m256i_u *)to, low_pixels(p));
	_mm256_storeu_si256((__m256i_u *)(to + 32), high_pixels(p));
}

INLINE __m128i low_half(vector value)
{
	return _mm256_castsi256_si128(value);
}

INLINE __m128i high_half(vector value)
{
	return _mm256_extracti128_si256(value, 1);
}

INLINE void store_8(uint8_t *to, channel value)
{
	_mm_storeu_si128((__m128i_u *)to,
			 _mm_packus_epi16(low_half((vector)value), high_half((vector)value)));
}

INLINE void store_24(uint8_t *to, struct pixels p)
{
	vector green_blue = (vector)(p.blue | p.green << 8), red = (vector)p.red;
	vector head = PICK(green_blue, 0, 1, -1, 2, 3, -1, 4, 5, -1, 6, 7, -1, 8, 9, -1, 10) |
		      PICK(red, -1, -1, 0, -1, -1, 2, -1, -1, 4, -1, -1, 6, -1, -1, 8, -1);
	vector tail = PICK(green_blue, 11, -1, 12, 13, -1, 14, 15, -1, 0, 0, 0, 0, 0, 0, 0, 0) |
		      PICK(red, -1, 10, -1, -1, 12, -1, -1, 14, 0, 0, 0, 0, 0, 0, 0, 0);

	_mm_storeu_si128((__m128i_u *)to, low_half(head));
	_mm_storeu_si64(to + 16, low_half(tail));
	_mm_storeu_si128((__m128i_u *)(to + 24), high_half(head));
	_mm_storeu_si64(to + 40, high_half(tail));
}

INLINE void store_32(uint8_t *to, struct pixels p)
{
	vector low = low_pixels(p), high = high_pixels(p);

	_mm256_storeu_si256((__m256i_u *)to, _mm256_permute2x128_si256(low, high, 0x20));
	_mm256_storeu_si256((__m256i_u *)(to + 32), _mm256_permute2x128_si256(low, high, 0x31));
}

/* Two multiplications leave each pixel's RGB565 in the middle of its four bytes. */
INLINE vector narrow_quads(vector pixels)
{
	vector kept = pixels & _mm256_set1_epi32(0xf8fcf8);

	return _mm256_madd_epi16(_mm256_maddubs_epi16(kept, _mm256_set1_epi32(0x044001)),
				 _mm256_set1_epi32(0x40000020));
}

/* Each half gets eight pixels of LAYOUT_X888 as RGB565. */
#define HAS_NARROW_HALVES
INLINE vector narrow_halves(const uint8_t *from, ptrdiff_t distance, bool big_endian)
{
	vector first = narrow_quads(load_halves(from, distance, 16));
	vector second = narrow_quads(load_halves(from + 16, distance, 16));

	if (big_endian)
		return PICK(first, 2, 1, 6, 5, 10, 9, 14, 13, -1, -1, -1, -1, -1, -1, -1, -1) |
		       PICK(second, -1, -1, -1, -1, -1, -1, -1, -1, 2, 1, 6, 5, 10, 9, 14, 13);
	return PICK(first, 1, 2, 5, 6, 9, 10, 13, 14, -1, -1, -1, -1, -1, -1, -1, -1) |
	       PICK(second, -1, -1, -1, -1, -1, -1, -1, -1, 1, 2, 5, 6, 9, 10, 13, 14);
}

#include "server/compose/kernels/table.h"
