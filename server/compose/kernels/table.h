/* Makes the kernels of one instruction set from its primitives. Included last. */
#pragma once

#include "server/compose/kernels/gather.h"
#include "server/compose/kernels/stack.h"
#include "server/compose/kernels/steps.h"
#include "server/compose/kernels/video.h"

/* clang-format off */

#define SOLID_SOURCES(X) X(332) X(565) X(888) X(X888)
#define ALPHA_SOURCES(X) X(A888) X(A888_STRAIGHT)
#define DEEP_TARGETS(X) X(888) X(X888) X(A888)
#define SHALLOW_TARGETS(X) X(332) X(233) X(565) X(565_BE) X(555) X(444) X(666) X(666_LOW) X(MONO)
#define SHORTCUTS(X) X(565, 565_BE) X(565, X888) X(X888, 565) X(X888, 565_BE) X(X888, X888)
#define STACKS_TO(X, to) X(A888, 0, 0, to) X(565, 1, 0, to) X(565, 0, 1, to) X(X888, 1, 0, to)
#define STACKS(X) STACKS_TO(X, 565) STACKS_TO(X, 565_BE) STACKS_TO(X, X888)

#define KERNEL(name, ...) \
	static void name(const struct job *job) \
	{ \
		run(job, (struct recipe){ __VA_ARGS__ }); \
	}
#define BLEND_KERNEL(name, from, faded, keyed) \
	KERNEL(name##_##from, STEP_BLEND, LAYOUT_##from, LAYOUT_PLANES, faded, keyed)

#define MOVE(from, to) KERNEL(move_##from##_to_##to, STEP_MOVE, LAYOUT_##from, LAYOUT_##to)
#define MOVE_ENTRY(from, to) .move[LAYOUT_##from][LAYOUT_##to] = move_##from##_to_##to,

#define SOURCE(from) \
	BLEND_KERNEL(blend_keyed, from, false, true) \
	BLEND_KERNEL(blend_faded, from, true, false) \
	BLEND_KERNEL(blend_faded_keyed, from, true, true) \
	KERNEL(cover_##from, STEP_COVER, LAYOUT_##from, LAYOUT_PLANES)
#define SOURCE_ENTRY(from) \
	.blend[LAYOUT_##from][false][true] = blend_keyed_##from, \
	.blend[LAYOUT_##from][true][false] = blend_faded_##from, \
	.blend[LAYOUT_##from][true][true] = blend_faded_keyed_##from, \
	.cover[LAYOUT_##from] = cover_##from,

#define SOLID_SOURCE(from) SOURCE(from) MOVE(from, PLANES)
#define SOLID_SOURCE_ENTRY(from) SOURCE_ENTRY(from) MOVE_ENTRY(from, PLANES)

#define ALPHA_SOURCE(from) SOURCE(from) BLEND_KERNEL(blend, from, false, false)
#define ALPHA_SOURCE_ENTRY(from) \
	SOURCE_ENTRY(from) .blend[LAYOUT_##from][false][false] = blend_##from,

#define DEEP_TARGET(to) MOVE(PLANES, to)
#define DEEP_TARGET_ENTRY(to) MOVE_ENTRY(PLANES, to)

#define SHALLOW_TARGET(to) \
	MOVE(PLANES, to) KERNEL(dither_##to, STEP_DITHER, LAYOUT_PLANES, LAYOUT_##to)
#define SHALLOW_TARGET_ENTRY(to) MOVE_ENTRY(PLANES, to) .dither[LAYOUT_##to] = dither_##to,

#define STACK_NAME(from, faded, keyed, to) stack_##from##_##faded##keyed##_to_##to
#define STACK(from, faded, keyed, to) \
	static void STACK_NAME(from, faded, keyed, to)(const struct stack *stack) \
	{ \
		run_stack(stack, (struct mode){ LAYOUT_##from, faded, keyed }, LAYOUT_##to); \
	}
#define STACK_ENTRY(from, faded, keyed, to) \
	.stack[LAYOUT_##from][faded][keyed][LAYOUT_##to] = STACK_NAME(from, faded, keyed, to),

SOLID_SOURCES(SOLID_SOURCE)
ALPHA_SOURCES(ALPHA_SOURCE)
DEEP_TARGETS(DEEP_TARGET)
SHALLOW_TARGETS(SHALLOW_TARGET)
SHORTCUTS(MOVE)
STACKS(STACK)

const struct kernels KERNELS = {
	.name = KERNELS_NAME,
	.lanes = LANES,
	.lane_bytes = sizeof(lane),
	SOLID_SOURCES(SOLID_SOURCE_ENTRY)
	ALPHA_SOURCES(ALPHA_SOURCE_ENTRY)
	DEEP_TARGETS(DEEP_TARGET_ENTRY)
	SHALLOW_TARGETS(SHALLOW_TARGET_ENTRY)
	SHORTCUTS(MOVE_ENTRY)
	STACKS(STACK_ENTRY)
	.fill = fill,
	.look_up = look_up,
	.copy = copy,
	.gather = gather,
#ifdef HAS_NARROW_HALVES
	.turn = { [LAYOUT_565] = turn_to_565, [LAYOUT_565_BE] = turn_to_565_be },
#endif
	.filter = filter_rows,
	.yuv444 = yuv444,
	.yuv422 = yuv422,
	.halve_yuyv = halve_yuyv,
	.halve_uyvy = halve_uyvy,
#ifndef HAS_FEW_REGISTERS
	.halve_yuyv_to_rgb = halve_yuyv_to_rgb,
	.halve_uyvy_to_rgb = halve_uyvy_to_rgb,
#endif
};

/* clang-format on */
