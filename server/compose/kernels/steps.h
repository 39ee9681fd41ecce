/* What each kernel does to LANES pixels, and the loop that takes such a step over a rectangle. */
#pragma once

#include "server/compose/kernels/blend.h"

enum step {
	STEP_MOVE,
	STEP_DITHER,
	STEP_BLEND,
	STEP_COVER,
};

/* The constants that make one kernel. */
struct recipe {
	enum step step;
	enum layout from, to;
	bool faded, keyed;
};

/* A Bayer matrix. Its rows repeat, so that a vector can start at any of their eight phases. */
#define THRICE(...) __VA_ARGS__, __VA_ARGS__, __VA_ARGS__
static const lane dither_thresholds[8][8 + MAX_LANES] = {
	{ THRICE(2, 130, 34, 162, 10, 138, 42, 170) },
	{ THRICE(194, 66, 226, 98, 202, 74, 234, 106) },
	{ THRICE(50, 178, 18, 146, 58, 186, 26, 154) },
	{ THRICE(242, 114, 210, 82, 250, 122, 218, 90) },
	{ THRICE(14, 142, 46, 174, 6, 134, 38, 166) },
	{ THRICE(206, 78, 238, 110, 198, 70, 230, 102) },
	{ THRICE(62, 190, 30, 158, 54, 182, 22, 150) },
	{ THRICE(254, 126, 222, 94, 246, 118, 214, 86) },
};

INLINE struct pixels load_source(const struct job *row, ptrdiff_t x, struct recipe recipe)
{
	return load_pixels(row->source.start + x * layout_bytes(recipe.from), recipe.from);
}

/* Some pairs of layouts are cheaper without taking the channels apart. */
INLINE bool move_whole_pixels(const struct job *row, ptrdiff_t x, struct recipe recipe)
{
	const uint8_t *from = row->source.start + x * layout_bytes(recipe.from);
	uint8_t *to = row->target.start + x * layout_bytes(recipe.to);

	if (recipe.from == LAYOUT_X888 && recipe.to == LAYOUT_X888)
		copy_opaque(to, from);
	else if (recipe.from == LAYOUT_565 && recipe.to == LAYOUT_565_BE)
		swap_bytes(to, from);
#ifdef HAS_NARROW_HALVES
	else if (recipe.from == LAYOUT_X888 && layout_bytes(recipe.to) == 2)
		store_lanes(to, 0, (channel)narrow_halves(from, 32, recipe.to == LAYOUT_565_BE));
#endif
	else
		return false;
	return true;
}

INLINE void move_step(const struct job *row, ptrdiff_t x, struct recipe recipe)
{
	struct pixels p = recipe.from == LAYOUT_PLANES ? load_planes(&row->planes, x)
						       : load_source(row, x, recipe);
	ptrdiff_t phase = (row->x + x) & 7;

	if (recipe.to == LAYOUT_A888)
		p.alpha = load_lanes(row->planes.alpha, x);
	if (recipe.to == LAYOUT_MONO)
		p.green = luma(p);
	if (recipe.step == STEP_DITHER)
		p = dither_pixels(p, load_lanes(dither_thresholds[row->y & 7], phase), recipe.to);
	if (recipe.to == LAYOUT_PLANES)
		store_planes(&row->planes, x, p);
	else
		store_pixels(row->target.start + x * layout_bytes(recipe.to), p, recipe.to);
}

INLINE void blend_step(const struct job *row, ptrdiff_t x, const struct style *style,
		       const channel *skip, struct recipe recipe)
{
	struct pixels p = load_source(row, x, recipe), below = load_planes(&row->planes, x);
	struct mode mode = { recipe.from, recipe.faded, recipe.keyed };

	store_planes(&row->planes, x, blend(p, below, style, skip, mode));
}

INLINE void cover_step(const struct job *row, ptrdiff_t x, const struct style *style,
		       const channel *skip, struct recipe recipe)
{
	struct pixels p = load_source(row, x, recipe);
	channel hidden = matches_key(p, style) & splat(row->keyed ? 0xff : 0);
	channel alpha = style->opacity & ~(skip ? hidden | *skip : hidden);

	if (has_alpha(recipe.from))
		alpha = multiply(p.alpha, alpha);
	store_lanes(row->planes.alpha, x, over(alpha, alpha, load_lanes(row->planes.alpha, x)));
}

INLINE void take_step(const struct job *row, ptrdiff_t x, const struct style *style,
		      const channel *skip, struct recipe recipe)
{
	if (recipe.step == STEP_BLEND)
		blend_step(row, x, style, skip, recipe);
	else if (recipe.step == STEP_COVER)
		cover_step(row, x, style, skip, recipe);
	else if (recipe.from == LAYOUT_PLANES || recipe.to == LAYOUT_PLANES ||
		 !move_whole_pixels(row, x, recipe))
		move_step(row, x, recipe);
}

/* A row ends with a step that overlaps the one before, so as not to pass its last pixel. */
INLINE ptrdiff_t last_step(int32_t width)
{
	return MAX(width - LANES, 0);
}

/* The lanes of that step that are done already, or lie beyond a row of less than one step. */
INLINE channel lanes_to_skip(int32_t width)
{
	static const lane edge[2 * MAX_LANES] = { 255, 255, 255, 255, 255, 255, 255, 255,
						  255, 255, 255, 255, 255, 255, 255, 255 };

	if (width < LANES)
		return equal(load_lanes(edge, MAX_LANES - width), splat(0));
	return equal(load_lanes(edge, MAX_LANES - LANES + width % LANES), splat(255));
}

INLINE void next_row(struct job *row, struct recipe recipe)
{
	if (recipe.from != LAYOUT_PLANES)
		row->source.start += row->source.stride;
	if (recipe.to != LAYOUT_PLANES)
		row->target.start += row->target.stride;
	row->planes.red += row->planes.stride;
	row->planes.green += row->planes.stride;
	row->planes.blue += row->planes.stride;
	row->planes.alpha += row->planes.stride;
	row->y++;
}

/* A tile's rows are too short for the processor to see what comes next by itself. */
INLINE void look_ahead(const struct job *row, ptrdiff_t x, struct recipe recipe)
{
	if (recipe.from != LAYOUT_PLANES)
		prefetch(row->source.start + x * layout_bytes(recipe.from), row->source_ahead);
	if (recipe.to != LAYOUT_PLANES)
		prefetch(row->target.start + x * layout_bytes(recipe.to), row->target_ahead);
}

/* Rows that follow each other without a gap are one long row. */
INLINE struct job join_rows(struct job job, struct recipe recipe)
{
	bool uses_planes = recipe.from == LAYOUT_PLANES || recipe.to == LAYOUT_PLANES;

	if (recipe.step == STEP_DITHER || job.width < LANES ||
	    (uses_planes && job.planes.stride != job.width * (ptrdiff_t)sizeof(lane)) ||
	    (recipe.from != LAYOUT_PLANES &&
	     job.source.stride != job.width * layout_bytes(recipe.from)) ||
	    (recipe.to != LAYOUT_PLANES &&
	     job.target.stride != job.width * layout_bytes(recipe.to)))
		return job;
	job.width *= job.height;
	job.height = 1;
	return job;
}

INLINE void run(const struct job *job, struct recipe recipe)
{
	/* A copy stays in registers; the original might be changed by any store. */
	struct job row = join_rows(*job, recipe);
	struct style style = make_style(row.opacity, row.key);
	channel skip = lanes_to_skip(row.width);
	ptrdiff_t whole = row.width & -LANES;

	for (; row.height > 0; row.height--, next_row(&row, recipe)) {
		for (ptrdiff_t x = 0; x < whole; x += LANES) {
			look_ahead(&row, x, recipe);
			take_step(&row, x, &style, NULL, recipe);
		}
		if (whole < row.width)
			take_step(&row, last_step(row.width), &style, &skip, recipe);
	}
}

static void fill(const struct job *job, uint8_t *plane, uint8_t value)
{
	ptrdiff_t count = job->planes.stride * job->height / (ptrdiff_t)sizeof(lane);

#pragma GCC unroll 8
	for (ptrdiff_t x = 0; x < count; x += LANES)
		store_lanes(plane, x, splat(value));
}

static void look_up(const struct job *job, uint8_t *plane, const uint8_t table[256])
{
#ifdef HAS_LOOK_UP_LANES
	look_up_lanes(plane, job->planes.stride * job->height, table);
#else
	int32_t width = job->width;

	for (int32_t y = 0; y < job->height; y++) {
		lane *values = (lane *)(plane + y * job->planes.stride);

#pragma GCC unroll 8
		for (int32_t x = 0; x < width; x++)
			values[x] = table[values[x]];
	}
#endif
}
