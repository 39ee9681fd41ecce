/* NEON, for aarch64 and armhf: 16 pixels a step. scalar.c says what the primitives mean. */
#include <arm_neon.h>

#define KERNELS neon_kernels
#define KERNELS_NAME "neon"
#define LANES 16
#ifdef __aarch64__
/* A store of four channels takes four registers in a row. */
#define HAS_ROOM_FOR_TWO_STEPS(layout) ((layout) != LAYOUT_X888)
#else
#define HAS_ROOM_FOR_TWO_STEPS(layout) 0
/* Halving and converting YUV in one loop would spill. */
#define HAS_FEW_REGISTERS
#endif

typedef uint8_t lane;
typedef uint8x16_t channel;
typedef uint8x16_t vector;
typedef struct {
	int16x8_t low, high;
} wide;

#include "server/compose/kernels/pixels.h"

#define JOIN(high, low, bits) vsriq_n_u8(high, low, bits)

INLINE channel splat(uint8_t value)
{
	return vdupq_n_u8(value);
}

INLINE channel equal(channel a, channel b)
{
	return vceqq_u8(a, b);
}

INLINE channel choose(channel mask, channel set, channel clear)
{
	return vbslq_u8(mask, set, clear);
}

INLINE channel add_saturated(channel a, channel b)
{
	return vqaddq_u8(a, b);
}

INLINE channel average(channel a, channel b)
{
	return vrhaddq_u8(a, b);
}

#ifndef __aarch64__
/* Here the halves of a register are registers themselves. */
#define vmull_high_u8(a, b) vmull_u8(vget_high_u8(a), vget_high_u8(b))
#define vmlal_high_u8(sum, a, b) vmlal_u8(sum, vget_high_u8(a), vget_high_u8(b))
#endif

INLINE uint16x8x2_t product(channel a, channel b)
{
	return (uint16x8x2_t){ { vmull_u8(vget_low_u8(a), vget_low_u8(b)), vmull_high_u8(a, b) } };
}

INLINE uint16x8x2_t add_product(uint16x8x2_t sum, channel a, channel b)
{
	return (uint16x8x2_t){ { vmlal_u8(sum.val[0], vget_low_u8(a), vget_low_u8(b)),
				 vmlal_high_u8(sum.val[1], a, b) } };
}

INLINE channel divide_by_255(uint16x8x2_t sum)
{
	return vcombine_u8(vraddhn_u16(sum.val[0], vrshrq_n_u16(sum.val[0], 8)),
			   vraddhn_u16(sum.val[1], vrshrq_n_u16(sum.val[1], 8)));
}

INLINE channel make_weight(uint8_t opacity)
{
	return splat(opacity);
}

INLINE channel fade(channel above, channel below, channel weight)
{
	return divide_by_255(add_product(product(above, weight), below, ~weight));
}

INLINE channel multiply(channel a, channel b)
{
	return divide_by_255(product(a, b));
}

INLINE channel luma(struct pixels p)
{
	uint16x8x2_t sum = product(p.red, splat(77));

	sum = add_product(add_product(sum, p.green, splat(150)), p.blue, splat(29));
	return vcombine_u8(vrshrn_n_u16(sum.val[0], 8), vrshrn_n_u16(sum.val[1], 8));
}

INLINE wide wide_splat(int16_t value)
{
	return (wide){ vdupq_n_s16(value), vdupq_n_s16(value) };
}

INLINE wide wide_add(wide a, wide b)
{
	return (wide){ a.low + b.low, a.high + b.high };
}

INLINE wide wide_product(channel value, int16_t factor)
{
	int8x16_t centred = vreinterpretq_s8_u8(value ^ 0x80);
	int16x4_t factors = vdup_n_s16(factor);

	return (wide){ vqdmulhq_lane_s16(vshll_n_s8(vget_low_s8(centred), 7), factors, 0),
		       vqdmulhq_lane_s16(vshll_n_s8(vget_high_s8(centred), 7), factors, 0) };
}

INLINE channel wide_narrow(wide value)
{
	return vcombine_u8(vqshrun_n_s16(value.low, 5), vqshrun_n_s16(value.high, 5));
}

INLINE wide wide_weigh(wide sum, channel value, uint8_t weight)
{
	uint16x8x2_t more =
		add_product((uint16x8x2_t){ { (uint16x8_t)sum.low, (uint16x8_t)sum.high } }, value,
			    splat(weight));

	return (wide){ (int16x8_t)more.val[0], (int16x8_t)more.val[1] };
}

INLINE channel wide_mean(wide sum)
{
	return vcombine_u8(vqshrun_n_s16(sum.low, 7), vqshrun_n_s16(sum.high, 7));
}

INLINE vector zip(vector a, vector b, int bytes, int half)
{
	if (bytes == 1)
		return vzipq_u8(a, b).val[half];
	if (bytes == 2)
		return (vector)vzipq_u16((uint16x8_t)a, (uint16x8_t)b).val[half];
	return (vector)vzipq_u32((uint32x4_t)a, (uint32x4_t)b).val[half];
}

INLINE vector zip_low(vector a, vector b, int bytes)
{
	return zip(a, b, bytes, 0);
}

INLINE vector zip_high(vector a, vector b, int bytes)
{
	return zip(a, b, bytes, 1);
}

INLINE vector load_halves(const uint8_t *from, ptrdiff_t distance, int count)
{
	const uint8x8_t first_two = { 0, 1, 2, 2, 3, 4, 5, 5 },
			last_two = { 2, 3, 4, 4, 5, 6, 7, 7 };

	if (count == 8)
		return vcombine_u8(vld1_u8(from), vdup_n_u8(0));
	if (count == 12)
		return vcombine_u8(vtbl1_u8(vld1_u8(from), first_two),
				   vtbl1_u8(vld1_u8(from + 4), last_two));
	return vld1q_u8(from);
}

INLINE vector reverse_halves(vector value, int bytes)
{
	if (bytes == 1)
		value = vrev64q_u8(value);
	else if (bytes == 2)
		value = (vector)vrev64q_u16((uint16x8_t)value);
	else
		value = (vector)vrev64q_u32((uint32x4_t)value);
	return vextq_u8(value, value, 8);
}

INLINE channel load_8(const uint8_t *from)
{
	return vld1q_u8(from);
}

INLINE channel load_doubled(const uint8_t *from)
{
	uint16x8_t words = vmovl_u8(vld1_u8(from));

	return (channel)vsliq_n_u16(words, words, 8);
}

INLINE struct pixels load_565(const uint8_t *from)
{
	uint8x16x2_t bytes = vld2q_u8(from);
	channel low = bytes.val[0], high = bytes.val[1];
	channel green = JOIN(high << 5, low, 3), blue = low << 3;

	return (struct pixels){ JOIN(high, high, 5), JOIN(green, green, 6), JOIN(blue, blue, 5) };
}

INLINE struct pixels load_24(const uint8_t *from)
{
	uint8x16x3_t bytes = vld3q_u8(from);

	return (struct pixels){ bytes.val[2], bytes.val[1], bytes.val[0] };
}

INLINE struct pixels load_32(const uint8_t *from)
{
	uint8x16x4_t bytes = vld4q_u8(from);

	return (struct pixels){ bytes.val[2], bytes.val[1], bytes.val[0], bytes.val[3] };
}

INLINE void store_8(uint8_t *to, channel value)
{
	vst1q_u8(to, value);
}

INLINE void store_16(uint8_t *to, channel first, channel second)
{
	vst2q_u8(to, ((uint8x16x2_t){ { first, second } }));
}

INLINE void store_24(uint8_t *to, struct pixels p)
{
	vst3q_u8(to, ((uint8x16x3_t){ { p.blue, p.green, p.red } }));
}

INLINE void store_32(uint8_t *to, struct pixels p)
{
	vst4q_u8(to, ((uint8x16x4_t){ { p.blue, p.green, p.red, p.alpha } }));
}

#ifdef __aarch64__
/* Sixteen of the 32 registers hold the whole table. */
#define HAS_LOOK_UP_LANES
INLINE void look_up_lanes(lane *values, ptrdiff_t count, const uint8_t table[256])
{
	uint8x16x4_t first = vld1q_u8_x4(table), second = vld1q_u8_x4(table + 64);
	uint8x16x4_t third = vld1q_u8_x4(table + 128), fourth = vld1q_u8_x4(table + 192);

	for (ptrdiff_t x = 0; x < count; x += LANES) {
		channel index = load_lanes(values, x), found = vqtbl4q_u8(first, index);

		found = vqtbx4q_u8(found, second, index ^ 64);
		found = vqtbx4q_u8(found, third, index ^ 128);
		store_lanes(values, x, vqtbx4q_u8(found, fourth, index ^ 192));
	}
}
#endif

#include "server/compose/kernels/table.h"
