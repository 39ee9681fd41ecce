/* From surface coordinates to buffer pixels: the viewport, the scale and the transform. */
#pragma once

#include "client/wayland/server.h"

/* What the app has asked for. */
struct mapping_settings {
	int32_t scale;
	/* What turns the buffer upright. */
	enum transform transform;
	/* The viewport, in wl_fixed_t and in whole numbers. A width of 0 means not set. */
	struct rect source;
	int32_t destination_width, destination_height;
};

struct mapping {
	struct mapping_settings settings;
	/* All 0 without a buffer. */
	int32_t buffer_width, buffer_height, width, height;
};

struct box {
	double left, top, right, bottom;
};

enum mapping_fault {
	MAPPING_OK,
	MAPPING_SIZE_NOT_MULTIPLE_OF_SCALE,
	MAPPING_SOURCE_NOT_WHOLE,
	MAPPING_SOURCE_OUTSIDE_BUFFER,
};

/* Works out `width` and `height`. */
enum mapping_fault mapping_update(struct mapping *mapping);

static inline struct box box_from_rect(struct rect rect)
{
	return (struct box){ rect.x, rect.y, rect.x + rect.width, rect.y + rect.height };
}

/* The smallest rectangle of whole pixels around @box. */
struct rect box_round_out(struct box box);
/* Each edge goes to the nearest pixel. */
struct rect box_round(struct box box);

/* The buffer pixels that @box of the surface shows. */
struct rect mapping_to_buffer(const struct mapping *mapping, struct box box);

/* @transform is a valid enum wl_output_transform. */
enum transform transform_from_wayland(int32_t transform);
