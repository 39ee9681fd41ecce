/*
 * The inner loops, built once for each instruction set. All sets give the same bytes.
 *
 * Layers are blended in planes, one for each channel, that are small enough to stay in the
 * first-level cache. Kernels know layouts, not formats: red and blue change places by swapping
 * the two plane pointers.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "common/image.h"

/* No set has more lanes, or wider ones. */
#define MAX_LANES 16
#define MAX_LANE_BYTES 2

/* Channels are named from the top of a little-endian word: red, green, blue. */
enum layout {
	LAYOUT_PLANES,
	LAYOUT_332,
	LAYOUT_565,
	LAYOUT_888,
	LAYOUT_X888,
	LAYOUT_A888,
	/* Only read. */
	LAYOUT_A888_STRAIGHT,
	/* Only written. */
	LAYOUT_233,
	LAYOUT_565_BE,
	LAYOUT_555,
	LAYOUT_444,
	LAYOUT_666,
	LAYOUT_666_LOW,
	LAYOUT_MONO,
	N_LAYOUTS,
};

#define N_SOURCE_LAYOUTS (LAYOUT_A888_STRAIGHT + 1)

struct rows {
	uint8_t *start;
	ptrdiff_t stride;
};

struct planes {
	uint8_t *red, *green, *blue, *alpha;
	ptrdiff_t stride;
};

/* Multipliers of 1/8192 for bytes less 128, and an offset in 1/32 of a level. */
struct yuv_matrix {
	int16_t luma, offset, red_v, green_u, green_v, blue_u;
};

/*
 * A rectangle of work; each kernel uses the members that it needs. Kernels touch @width pixels
 * of a row, but never fewer than their set has lanes: narrower rows must have that much room.
 */
struct job {
	int32_t width, height;
	struct rows source, target;
	/* How many bytes further on the next job will read, and write. Only a hint. */
	ptrdiff_t source_ahead, target_ahead;
	struct planes planes;
	uint8_t opacity;
	bool keyed;
	/* 0xRRGGBB, or an index. */
	uint32_t key;
	/* Where the rectangle lies in the dither pattern. */
	int32_t x, y;
	/* In video, `source` is luma. Rows of chroma serve 1 << chroma_shift rows of it. */
	struct rows u, v;
	int chroma_shift;
	struct yuv_matrix matrix;
};

/* Pixels in any of the eight orientations: the steps lead right and down in the picture. */
struct view {
	const uint8_t *start;
	ptrdiff_t step_x, step_y;
	int32_t width, height;
	int bytes;
	/* Rows of the picture are columns in memory. */
	bool transposed;
};

#define FILTER_TOTAL 128

/* Row y of the result mixes `n_taps` rows from firsts[y] on, by weights that make FILTER_TOTAL. */
struct filter {
	const int32_t *firsts;
	const uint8_t *weights;
	int n_taps;
};

#define MAX_STACKED 8

/* Layers that blend alike and all cover a rectangle, which is at least one step wide. */
struct stack {
	int32_t width, height;
	/* LAYOUT_565 or LAYOUT_X888; or LAYOUT_PLANES for the background instead. */
	enum layout base_layout;
	struct rows base, target;
	uint32_t background;
	/* At least one, bottom first. */
	int n_layers;
	struct stacked_layer {
		struct rows source;
		uint8_t opacity;
		uint32_t key;
	} layers[MAX_STACKED];
};

typedef void kernel_fn(const struct job *job);
typedef void stack_fn(const struct stack *stack);

struct kernels {
	const char *name;
	int lanes, lane_bytes;

	/*
	 * [from][to], for opaque pixels: from `source` to the planes, from the planes to `target`,
	 * and for the commonest pairs straight across. NULL for other pairs.
	 */
	kernel_fn *move[N_SOURCE_LAYOUTS][N_LAYOUTS];
	/* From the planes to `target`. NULL where the layout loses no bits. */
	kernel_fn *dither[N_LAYOUTS];
	/* [layout][opacity below 255][keyed]: `source` over the colour planes. */
	kernel_fn *blend[N_SOURCE_LAYOUTS][2][2];
	/* As `blend`, then [target]. NULL for all but the commonest. */
	stack_fn *stack[N_SOURCE_LAYOUTS][2][2][N_LAYOUTS];
	/* `source` over the alpha plane. */
	kernel_fn *cover[N_SOURCE_LAYOUTS];
	/* Sets, or looks up, every value in `height` whole rows of one plane. */
	void (*fill)(const struct job *job, uint8_t *plane, uint8_t value);
	void (*look_up)(const struct job *job, uint8_t *plane, const uint8_t table[256]);

	void (*copy)(struct rows to, struct rows from, size_t bytes, int32_t height);
	/* Copies a view of any size into rows. Pixels of three bytes get a fourth. */
	void (*gather)(const struct view *view, struct rows target);

	/* By target layout: transposes LAYOUT_X888 of at least `lanes` squared. Mostly NULL. */
	void (*turn[N_LAYOUTS])(const struct view *view, struct rows target);

	/* From `source` to `target`; `width` counts bytes. */
	void (*filter)(const struct job *job, const struct filter *filter);
	/* To LAYOUT_X888, with chroma for each pixel or for each pair. */
	kernel_fn *yuv444, *yuv422;
	/* From two rows of `source` to one of luma in `target`, `u` and `v`, half as wide. */
	kernel_fn *halve_yuyv, *halve_uyvy;
	/* The same, and then `yuv444`, in one pass. NULL in a set that has too few registers. */
	kernel_fn *halve_yuyv_to_rgb, *halve_uyvy_to_rgb;
};

extern const struct kernels scalar_kernels, sse2_kernels, avx2_kernels, neon_kernels;

/* The sets that this processor runs, fastest first and scalar last. NULL after that. */
const struct kernels *kernels_supported(size_t rank);

static inline int layout_bytes(enum layout layout)
{
	switch (layout) {
	case LAYOUT_PLANES:
		return 0;
	case LAYOUT_332:
	case LAYOUT_233:
	case LAYOUT_MONO:
		return 1;
	case LAYOUT_565:
	case LAYOUT_565_BE:
	case LAYOUT_555:
	case LAYOUT_444:
		return 2;
	case LAYOUT_888:
	case LAYOUT_666:
	case LAYOUT_666_LOW:
		return 3;
	default:
		return 4;
	}
}

static inline bool view_has_plain_rows(const struct view *view)
{
	return !view->transposed && view->step_x > 0;
}

static inline struct rows image_rows(const struct image *image)
{
	return (struct rows){ image->planes[0], image->strides[0] };
}

static inline uint8_t *row_at(struct rows rows, ptrdiff_t y)
{
	return rows.start + y * rows.stride;
}
