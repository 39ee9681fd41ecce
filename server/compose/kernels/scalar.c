/* One pixel at a time: what every primitive means, and the set for processors without vectors. */
#include <stdint.h>

#include "common/util.h"

#define KERNELS scalar_kernels
#define KERNELS_NAME "scalar"
#define LANES 1
/* In the registers, when a stack is written in @layout. */
#define HAS_ROOM_FOR_TWO_STEPS(layout) 0

/* What a plane holds for one pixel. */
typedef uint8_t lane;
/* One channel of LANES pixels, each 0 to 255. */
typedef uint8_t channel;
/* LANES signed values of 16 bits. */
typedef int wide;

#include "server/compose/kernels/pixels.h"

/* The top @bits of @high, followed by as much of @low's top as fits. */
#define JOIN(high, low, bits) ((channel)(((high) & (0xff00 >> (bits))) | (low) >> (bits)))

INLINE channel splat(uint8_t value)
{
	return value;
}

/* A mask for choose(). */
INLINE channel equal(channel a, channel b)
{
	return a == b ? 0xff : 0;
}

INLINE channel choose(channel mask, channel set, channel clear)
{
	return mask ? set : clear;
}

INLINE channel add_saturated(channel a, channel b)
{
	return MIN(a + b, 255);
}

INLINE channel average(channel a, channel b)
{
	return (a + b + 1) / 2;
}

INLINE channel multiply(channel a, channel b)
{
	return (a * b + 127U) / 255;
}

/* An opacity below 255, in the form that fade() finds cheapest. Zero stays zero. */
INLINE channel make_weight(uint8_t opacity)
{
	return opacity;
}

INLINE channel fade(channel above, channel below, channel weight)
{
	return (above * weight + below * (255 - weight) + 127U) / 255;
}

/* ITU-R BT.601. */
INLINE channel luma(struct pixels p)
{
	return (77 * p.red + 150 * p.green + 29 * p.blue + 128) >> 8;
}

INLINE wide wide_splat(int16_t value)
{
	return value;
}

INLINE wide wide_add(wide a, wide b)
{
	return a + b;
}

INLINE wide wide_product(channel value, int16_t factor)
{
	return ((value - 128) * factor) >> 8;
}

INLINE channel wide_narrow(wide value)
{
	return CLAMP(value >> 5, 0, 255);
}

INLINE wide wide_weigh(wide sum, channel value, uint8_t weight)
{
	return sum + value * weight;
}

/* Of values whose weights make FILTER_TOTAL. */
INLINE channel wide_mean(wide sum)
{
	return sum >> 7;
}

INLINE channel load_8(const uint8_t *from)
{
	return from[0];
}

/* Reads half as many bytes as there are lanes, and uses each twice. */
INLINE channel load_doubled(const uint8_t *from)
{
	return from[0];
}

INLINE struct pixels load_565(const uint8_t *from)
{
	channel low = from[0], high = from[1];
	channel green = high << 5 | low >> 3, blue = low << 3;

	return (struct pixels){ JOIN(high, high, 5), JOIN(green, green, 6), JOIN(blue, blue, 5) };
}

INLINE struct pixels load_24(const uint8_t *from)
{
	return (struct pixels){ from[2], from[1], from[0] };
}

INLINE struct pixels load_32(const uint8_t *from)
{
	return (struct pixels){ from[2], from[1], from[0], from[3] };
}

INLINE void store_8(uint8_t *to, channel value)
{
	to[0] = value;
}

INLINE void store_16(uint8_t *to, channel first, channel second)
{
	to[0] = first;
	to[1] = second;
}

INLINE void store_24(uint8_t *to, struct pixels p)
{
	store_16(to, p.blue, p.green);
	to[2] = p.red;
}

INLINE void store_32(uint8_t *to, struct pixels p)
{
	store_24(to, p);
	to[3] = p.alpha;
}

#include "server/compose/kernels/table.h"
