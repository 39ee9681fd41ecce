/* The pixel rule for one layer over what lies below, in terms of an instruction set's primitives.
 */
#pragma once

#include "server/compose/kernels/layouts.h"

/* The constants that make one way of blending. */
struct mode {
	enum layout from;
	bool faded, keyed;
};

/* A layer's opacity and key, spread over the lanes. */
struct style {
	channel opacity, weight;
	struct pixels key;
};

INLINE struct pixels splat_color(uint32_t color)
{
	return (struct pixels){ splat(color >> 16), splat(color >> 8), splat(color), splat(255) };
}

INLINE struct style make_style(uint8_t opacity, uint32_t key)
{
	return (struct style){ splat(opacity), make_weight(opacity), splat_color(key) };
}

INLINE channel matches_key(struct pixels p, const struct style *style)
{
	return equal(p.red, style->key.red) & equal(p.green, style->key.green) &
	       equal(p.blue, style->key.blue);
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
				 struct mode mode)
{
	if (mode.from == LAYOUT_A888_STRAIGHT)
		p = multiply_colors(p, p.alpha);
	if (mode.faded) {
		p = multiply_colors(p, opacity);
		p.alpha = multiply(p.alpha, opacity);
	}
	return (struct pixels){ over(p.red, p.alpha, below.red),
				over(p.green, p.alpha, below.green),
				over(p.blue, p.alpha, below.blue) };
}

INLINE struct pixels blend_solid(struct pixels p, struct pixels below, channel weight)
{
	return (struct pixels){ fade(p.red, below.red, weight), fade(p.green, below.green, weight),
				fade(p.blue, below.blue, weight) };
}

/* Lanes that are set in @skip, which may be NULL, keep what lies below. */
INLINE struct pixels blend(struct pixels p, struct pixels below, const struct style *style,
			   const channel *skip, struct mode mode)
{
	channel hidden = skip ? *skip : splat(0);

	if (mode.keyed)
		hidden |= matches_key(p, style);
	/* Pixels that are multiplied anyway are hidden most cheaply by a factor of zero. */
	if (mode.from == LAYOUT_A888_STRAIGHT && !mode.faded)
		p.alpha &= ~hidden;
	if (has_alpha(mode.from))
		p = blend_alpha(p, below, style->opacity & ~hidden, mode);
	else if (mode.faded)
		p = blend_solid(p, below, style->weight & ~hidden);
	if (!mode.faded && mode.from != LAYOUT_A888_STRAIGHT && (mode.keyed || skip))
		p = choose_colors(hidden, below, p);
	p.alpha = splat(255);
	return p;
}
