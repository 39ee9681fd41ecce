/* Each format as the kernels know it: a layout, with red and blue in either order. */
#pragma once

#include "server/compose/compose.h"
#include "server/compose/kernels/kernels.h"

static const struct arrangement {
	enum layout layout;
	/* Blue is in the layout's red channel. */
	bool swapped;
} arrangements[N_FORMATS] = {
	[FORMAT_RGB332] = { LAYOUT_332 },	[FORMAT_BGR233] = { LAYOUT_233, true },
	[FORMAT_RGB565] = { LAYOUT_565 },	[FORMAT_BGR565] = { LAYOUT_565, true },
	[FORMAT_RGB565_BE] = { LAYOUT_565_BE }, [FORMAT_BGR565_BE] = { LAYOUT_565_BE, true },
	[FORMAT_RGB888] = { LAYOUT_888 },	[FORMAT_BGR888] = { LAYOUT_888, true },
	[FORMAT_XRGB8888] = { LAYOUT_X888 },	[FORMAT_XBGR8888] = { LAYOUT_X888, true },
	[FORMAT_ARGB8888] = { LAYOUT_A888 },	[FORMAT_ABGR8888] = { LAYOUT_A888, true },
	[FORMAT_XRGB1555] = { LAYOUT_555 },	[FORMAT_XRGB4444] = { LAYOUT_444 },
	[FORMAT_RGB666] = { LAYOUT_666, true }, [FORMAT_RGB666_LOW] = { LAYOUT_666_LOW, true },
	[FORMAT_MONO] = { LAYOUT_MONO },
};

static inline struct arrangement arrangement_of(const struct compose_layer *layer)
{
	struct arrangement arrangement = arrangements[layer->image.format];

	if (arrangement.layout == LAYOUT_A888 && layer->straight_alpha)
		arrangement.layout = LAYOUT_A888_STRAIGHT;
	return arrangement;
}

static inline uint32_t arrange_color(uint32_t color, struct arrangement arrangement)
{
	if (!arrangement.swapped)
		return color;
	return (color & 0xff) << 16 | (color & 0xff00) | (color >> 16 & 0xff);
}
