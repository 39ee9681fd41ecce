/* Kernels for YUV and scaling, in terms of an instruction set's primitives. */
#pragma once

#include "server/compose/kernels/steps.h"

INLINE struct pixels yuv_to_rgb(channel y, channel u, channel v, struct yuv_matrix matrix)
{
	wide grey = wide_add(wide_product(y, matrix.luma), wide_splat(matrix.offset));
	wide green = wide_add(wide_product(u, matrix.green_u), wide_product(v, matrix.green_v));

	return (struct pixels){ wide_narrow(wide_add(grey, wide_product(v, matrix.red_v))),
				wide_narrow(wide_add(grey, green)),
				wide_narrow(wide_add(grey, wide_product(u, matrix.blue_u))),
				splat(255) };
}

INLINE channel load_chroma(const uint8_t *row, size_t x, bool paired)
{
	return paired ? load_doubled(row + x / 2) : load_8(row + x);
}

INLINE void yuv_step(const struct job *row, ptrdiff_t x, bool paired)
{
	store_32(row->target.start + 4 * x,
		 yuv_to_rgb(load_8(row->source.start + x), load_chroma(row->u.start, x, paired),
			    load_chroma(row->v.start, x, paired), row->matrix));
}

/* If @paired, vector sets need an even width. */
INLINE void run_yuv(const struct job *job, bool paired)
{
	struct job row = *job;
	ptrdiff_t last = last_step(row.width);

	for (int32_t y = 0; y < row.height; y++) {
		row.source.start = row_at(job->source, y);
		row.target.start = row_at(job->target, y);
		row.u.start = row_at(job->u, (row.y + y) >> row.chroma_shift);
		row.v.start = row_at(job->v, (row.y + y) >> row.chroma_shift);
		for (ptrdiff_t x = 0; x < last; x += LANES)
			yuv_step(&row, x, paired);
		yuv_step(&row, last, paired);
	}
}

static void yuv444(const struct job *job)
{
	run_yuv(job, false);
}

static void yuv422(const struct job *job)
{
	run_yuv(job, true);
}

/*
 * Two pixels of packed YUV are read as one of 32 bits: blue, green, red, alpha in memory.
 * With @to_rgb the result goes straight to the target, and not to three planes.
 */
INLINE void halve_step(const struct job *row, ptrdiff_t x, bool luma_first, bool to_rgb)
{
	const uint8_t *from = row->source.start + 4 * x, *next = from + row->source.stride;
	struct pixels upper = to_rgb ? load_32_unordered(from) : load_32(from);
	struct pixels lower = to_rgb ? load_32_unordered(next) : load_32(next);
	channel first = average(upper.blue, lower.blue), second = average(upper.green, lower.green);
	channel third = average(upper.red, lower.red), fourth = average(upper.alpha, lower.alpha);
	channel y = luma_first ? average(first, third) : average(second, fourth);
	channel u = luma_first ? second : first, v = luma_first ? fourth : third;

	prefetch(from, 2 * row->source.stride);
	prefetch(next, 2 * row->source.stride);
	if (to_rgb) {
		store_32_unordered(row->target.start + 4 * x, yuv_to_rgb(y, u, v, row->matrix));
	} else {
		store_8(row->target.start + x, y);
		store_8(row->u.start + x, u);
		store_8(row->v.start + x, v);
	}
}

INLINE void run_halve(const struct job *job, bool luma_first, bool to_rgb)
{
	struct job row = *job;
	ptrdiff_t last = last_step(row.width);

	for (int32_t y = 0; y < row.height; y++) {
		row.source.start = row_at(job->source, 2 * y);
		row.target.start = row_at(job->target, y);
		if (!to_rgb) {
			row.u.start = row_at(job->u, y);
			row.v.start = row_at(job->v, y);
		}
		for (ptrdiff_t x = 0; x < last; x += LANES)
			halve_step(&row, x, luma_first, to_rgb);
		halve_step(&row, last, luma_first, to_rgb);
	}
}

static void halve_yuyv(const struct job *job)
{
	run_halve(job, true, false);
}

static void halve_uyvy(const struct job *job)
{
	run_halve(job, false, false);
}

#ifndef HAS_FEW_REGISTERS
static void halve_yuyv_to_rgb(const struct job *job)
{
	run_halve(job, true, true);
}

static void halve_uyvy_to_rgb(const struct job *job)
{
	run_halve(job, false, true);
}
#endif

INLINE void filter_step(uint8_t *to, struct rows from, ptrdiff_t x, const uint8_t *weights,
			int n_taps)
{
	wide sum = wide_splat(FILTER_TOTAL / 2);

#pragma GCC unroll 3
	for (int i = 0; i < n_taps; i++)
		sum = wide_weigh(sum, load_8(row_at(from, i) + x), weights[i]);
	store_8(to + x, wide_mean(sum));
}

INLINE void run_filter(struct job job, struct filter filter, int n_taps, bool is_few)
{
	ptrdiff_t last = last_step(job.width);

	for (int32_t y = 0; y < job.height; y++) {
		struct rows from = { row_at(job.source, filter.firsts[y]), job.source.stride };
		const uint8_t *weights = filter.weights + y * n_taps;
		uint8_t *to = row_at(job.target, y), few[3];

		/* No store can change a copy, so that stays in registers. */
		if (is_few)
			weights = memcpy(few, weights, n_taps);
		for (ptrdiff_t x = 0; x < last; x += LANES)
			filter_step(to, from, x, weights, n_taps);
		filter_step(to, from, last, weights, n_taps);
	}
}

static void filter_rows(const struct job *job, const struct filter *filter)
{
	if (filter->n_taps == 1)
		run_filter(*job, *filter, 1, true);
	else if (filter->n_taps == 2)
		run_filter(*job, *filter, 2, true);
	else if (filter->n_taps == 3)
		run_filter(*job, *filter, 3, true);
	else
		run_filter(*job, *filter, filter->n_taps, false);
}
