/* Takes pixels through a whole stack of like layers in registers, with no planes in between. */
#pragma once

#include "server/compose/kernels/blend.h"

#define STACK_AHEAD_BYTES 512

struct stack_row {
	const uint8_t *base;
	uint8_t *target;
	struct pixels background;
	struct stack_level {
		const uint8_t *source;
		struct style style;
	} * levels, *end;
};

/* The constants that make one loop. */
struct stack_recipe {
	enum layout base;
	struct mode mode;
	enum layout to;
	/* The base is a black background, so fading the first layer is only a multiplication. */
	bool over_black;
};

/* Where all pixels have 32 bits, it does not matter which lane holds which. */
INLINE bool may_be_unordered(struct stack_recipe recipe)
{
	return recipe.base != LAYOUT_565 && layout_bytes(recipe.mode.from) == 4 &&
	       recipe.to == LAYOUT_X888;
}

INLINE struct pixels load_step(const uint8_t *row, ptrdiff_t x, enum layout layout,
			       struct stack_recipe recipe)
{
	const uint8_t *from = row + x * layout_bytes(layout);

	prefetch(from, STACK_AHEAD_BYTES);
	return may_be_unordered(recipe) ? load_32_unordered(from) : load_pixels(from, layout);
}

INLINE void store_step(uint8_t *row, ptrdiff_t x, struct pixels p, struct stack_recipe recipe)
{
	uint8_t *to = row + x * layout_bytes(recipe.to);

	prefetch(to, STACK_AHEAD_BYTES);
	if (may_be_unordered(recipe))
		store_32_unordered(to, p);
	else
		store_pixels(to, p, recipe.to);
}

INLINE struct pixels load_base(const struct stack_row *row, ptrdiff_t x, struct stack_recipe recipe)
{
	if (recipe.base == LAYOUT_PLANES)
		return recipe.over_black ? splat_color(0) : row->background;
	return load_step(row->base, x, recipe.base, recipe);
}

INLINE struct pixels blend_level(const struct stack_level *level, ptrdiff_t x, struct pixels below,
				 struct stack_recipe recipe)
{
	return blend(load_step(level->source, x, recipe.mode.from, recipe), below, &level->style,
		     NULL, recipe.mode);
}

/* Two steps at a time share the cost of going from layer to layer. */
INLINE void stack_steps(const struct stack_row *row, ptrdiff_t x, bool two,
			struct stack_recipe recipe)
{
	struct pixels first = load_base(row, x, recipe);
	struct pixels second = two ? load_base(row, x + LANES, recipe) : first;
	const struct stack_level *level = row->levels;

	if (recipe.over_black) {
		first = blend_level(level, x, first, recipe);
		second = two ? blend_level(level, x + LANES, second, recipe) : first;
		level++;
	}
	if (!recipe.over_black || level < row->end) {
		do {
			first = blend_level(level, x, first, recipe);
			if (two)
				second = blend_level(level, x + LANES, second, recipe);
		} while (++level < row->end);
	}
	store_step(row->target, x, first, recipe);
	if (two)
		store_step(row->target, x + LANES, second, recipe);
}

INLINE void stack_row(const struct stack_row *row, ptrdiff_t width, struct stack_recipe recipe)
{
	ptrdiff_t x = 0;

	for (; HAS_ROOM_FOR_TWO_STEPS(recipe.to) && x + 2 * LANES <= width; x += 2 * LANES)
		stack_steps(row, x, true, recipe);
	for (; x < width; x += LANES)
		stack_steps(row, MIN(x, width - LANES), false, recipe);
}

/* Rows that follow each other without a gap, in every image, are one long row. */
INLINE bool can_join_rows(const struct stack *stack, enum layout from, enum layout to)
{
	bool can = stack->target.stride == stack->width * layout_bytes(to) &&
		   (stack->base_layout == LAYOUT_PLANES ||
		    stack->base.stride == stack->width * layout_bytes(stack->base_layout));

	for (int i = 0; i < stack->n_layers; i++)
		can &= stack->layers[i].source.stride == stack->width * layout_bytes(from);
	return can;
}

INLINE void run_stack(const struct stack *stack, struct mode mode, enum layout to)
{
	bool over_black = mode.faded && mode.from == LAYOUT_565 &&
			  stack->base_layout == LAYOUT_PLANES &&
			  (stack->background & 0xffffff) == 0;
	bool joins = can_join_rows(stack, mode.from, to);
	int32_t width = joins ? stack->width * stack->height : stack->width;
	int32_t height = joins ? 1 : stack->height;
	struct stack_level levels[MAX_STACKED];
	struct stack_row row = { .background = splat_color(stack->background),
				 .levels = levels,
				 .end = levels + stack->n_layers };

	for (int i = 0; i < stack->n_layers; i++)
		levels[i].style = make_style(stack->layers[i].opacity, stack->layers[i].key);
	for (int32_t y = 0; y < height; y++) {
		for (int i = 0; i < stack->n_layers; i++)
			levels[i].source = row_at(stack->layers[i].source, y);
		row.target = row_at(stack->target, y);
		if (over_black) {
			stack_row(&row, width,
				  (struct stack_recipe){ LAYOUT_PLANES, mode, to, true });
		} else if (stack->base_layout == LAYOUT_PLANES) {
			stack_row(&row, width, (struct stack_recipe){ LAYOUT_PLANES, mode, to });
		} else {
			row.base = row_at(stack->base, y);
			if (stack->base_layout == LAYOUT_565)
				stack_row(&row, width,
					  (struct stack_recipe){ LAYOUT_565, mode, to });
			else
				stack_row(&row, width,
					  (struct stack_recipe){ LAYOUT_X888, mode, to });
		}
	}
}
