/* Which row of GRAM each row of the screen shows while the controller scrolls. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/*
 * Rows `top` to `bottom` - 1 are the scrolling area. Its first row shows the GRAM row that is
 * `offset` further down, and the area wraps around. All zeros means that there is no area.
 * Both kinds of row count from the top of the picture.
 */
struct scroll_map {
	int32_t top, bottom, offset;
};

static inline bool scroll_same_area(struct scroll_map a, struct scroll_map b)
{
	return a.top == b.top && a.bottom == b.bottom;
}

/* @map after its content has moved up by @rows, or down if that is negative. */
static inline struct scroll_map scroll_by(struct scroll_map map, int32_t rows)
{
	int32_t height = map.bottom - map.top;

	if (height > 0)
		map.offset = ((map.offset + rows) % height + height) % height;
	return map;
}

static inline int32_t scroll_gram_row(struct scroll_map map, int32_t y)
{
	if (y < map.top || y >= map.bottom)
		return y;
	y += map.offset;
	return y < map.bottom ? y : y - (map.bottom - map.top);
}

/*
 * The map from each row of the screen under @after to the row that showed the same GRAM under
 * @before. The two have the same area, or else @before has no offset.
 */
static inline struct scroll_map scroll_between(struct scroll_map before, struct scroll_map after)
{
	return scroll_by(after, -before.offset);
}

/* The first row below @y whose GRAM row does not follow that of the row above, or INT32_MAX. */
static inline int32_t scroll_next_seam(struct scroll_map map, int32_t y)
{
	if (!map.offset || y >= map.bottom)
		return INT32_MAX;
	if (y < map.top)
		return map.top;
	return y < map.bottom - map.offset ? map.bottom - map.offset : map.bottom;
}

/* A new offset takes one command. A new area takes two more before it. */
static inline int scroll_count_commands(struct scroll_map before, struct scroll_map after)
{
	return !scroll_same_area(before, after) ? 3 : before.offset != after.offset;
}
