/* What each kernel does to LANES pixels, and the loop that takes such a step over a rectangle. */
#pragma once

#include "server/compose/kernels/layouts.h"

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

INLINE void move_step(const struct job *row, ptrdiff_t x, struct recipe recipe)
{
	struct pixels p = load_pixels(row, x, recipe.from);
	ptrdiff_t phase = (row->x + x) & 7;

	if (recipe.to == LAYOUT_A888)
		p.alpha = load_lanes(row->planes.alpha, x);
	if (recipe.to == LAYOUT_MONO)
		p.green = luma(p);
	if (recipe.step == STEP_DITHER)
		p = dither_pixels(p, load_lanes(dither_thresholds[row->y & 7], phase), recipe.to);
	store_pixels(row, x, p, recipe.to);
}

INLINE channel matches_key(struct pixels p, uint32_t key)
{
	return equal(p.red, splat(key >> 16)) & equal(p.green, splat(key >> 8)) &
	       equal(p.blue, splat(key));
}

INLINE struct pixels multiply_colors(struct pixels p, channel factor)
{
	return (struct pixels){ multiply(p.red, factor), multiply(p.green, factor),
				multiply(p.blue, factor), p.alpha };
}

INLINE struct pixels choose_colors(channel mask, struct pixels set, struct pixels clear)
{
	return (struct pixels){ choose(mask, set.red, clear.red),
				choose(mask, set.green, clear.green),
				choose(mask, set.blue, clear.blue) };
}

/* Saturates, since nothing stops a client from sending colours brighter than their alpha. */
INLINE channel over(channel above, channel alpha, channel below)
{
	return add_saturated(above, multiply(below, alpha ^ 0xff));
}

INLINE struct pixels blend_alpha(struct pixels p, struct pixels below, channel opacity,
				 struct recipe recipe)
{
	if (recipe.from == LAYOUT_A888_STRAIGHT)
		p = multiply_colors(p, p.alpha);
	if (recipe.faded) {
		p = multiply_colors(p, opacity);
		p.alpha = multiply(p.alpha, opacity);
	}
	return (struct pixels){ over(p.red, p.alpha, below.red),
				over(p.green, p.alpha, below.green),
				over(p.blue, p.alpha, below.blue) };
}

INLINE struct pixels blend_solid(struct pixels p, struct pixels below, channel opacity)
{
	channel rest = opacity ^ 0xff;

	return (struct pixels){ mix(p.red, opacity, below.red, rest),
				mix(p.green, opacity, below.green, rest),
				mix(p.blue, opacity, below.blue, rest) };
}

/* Lanes that are set in @skip keep what lies below. */
INLINE void blend_step(const struct job *row, ptrdiff_t x, const channel *skip,
		       struct recipe recipe)
{
	struct pixels p = load_pixels(row, x, recipe.from), below = load_planes(&row->planes, x);
	channel opacity = splat(row->opacity), hidden = skip ? *skip : splat(0);

	if (recipe.keyed)
		hidden |= matches_key(p, row->key);
	/* Pixels that are faded anyway are hidden most cheaply by fading them out. */
	if (recipe.faded)
		opacity &= ~hidden;
	if (has_alpha(recipe.from))
		p = blend_alpha(p, below, opacity, recipe);
	else if (recipe.faded)
		p = blend_solid(p, below, opacity);
	if (!recipe.faded && (recipe.keyed || skip))
		p = choose_colors(hidden, below, p);
	store_planes(&row->planes, x, p);
}

INLINE void cover_step(const struct job *row, ptrdiff_t x, const channel *skip,
		       struct recipe recipe)
{
	struct pixels p = load_pixels(row, x, recipe.from);
	channel hidden = matches_key(p, row->key) & splat(row->keyed ? 0xff : 0);
	channel alpha = splat(row->opacity) & ~(skip ? hidden | *skip : hidden);

	if (has_alpha(recipe.from))
		alpha = multiply(p.alpha, alpha);
	store_lanes(row->planes.alpha, x, over(alpha, alpha, load_lanes(row->planes.alpha, x)));
}

INLINE void take_step(const struct job *row, ptrdiff_t x, const channel *skip, struct recipe recipe)
{
	if (recipe.step == STEP_BLEND)
		blend_step(row, x, skip, recipe);
	else if (recipe.step == STEP_COVER)
		cover_step(row, x, skip, recipe);
	else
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

INLINE void run(const struct job *job, struct recipe recipe)
{
	/* A copy stays in registers; the original might be changed by any store. */
	struct job row = *job;
	channel skip = lanes_to_skip(row.width);
	ptrdiff_t whole = row.width & -LANES;

	for (; row.height > 0; row.height--, next_row(&row, recipe)) {
		for (ptrdiff_t x = 0; x < whole; x += LANES)
			take_step(&row, x, NULL, recipe);
		if (whole < row.width)
			take_step(&row, last_step(row.width), &skip, recipe);
	}
}

static void fill(const struct job *job, uint8_t *plane, uint8_t value)
{
	ptrdiff_t count = job->planes.stride * job->height / (ptrdiff_t)sizeof(lane);

	for (ptrdiff_t x = 0; x < count; x += LANES)
		store_lanes(plane, x, splat(value));
}

static void look_up(const struct job *job, uint8_t *plane, const uint8_t table[256])
{
	int32_t width = job->width;

	for (int32_t y = 0; y < job->height; y++) {
		lane *values = (lane *)(plane + y * job->planes.stride);

#pragma GCC unroll 4
		for (int32_t x = 0; x < width; x++)
			values[x] = table[values[x]];
	}
}
