/* Some of a layer's properties. Merged one after another, changes add up to its whole state. */
#pragma once

#include "client/lib/buffer.h"

#define PALETTE_SIZE 256

enum change_field {
	CHANGE_CONTENT = 1 << 0,
	CHANGE_POSITION = 1 << 1,
	CHANGE_Z = 1 << 2,
	CHANGE_VISIBLE = 1 << 3,
	CHANGE_OPACITY = 1 << 4,
	CHANGE_TRANSFORM = 1 << 5,
	CHANGE_CROP = 1 << 6,
	CHANGE_SIZE = 1 << 7,
	CHANGE_KEY = 1 << 8,
	CHANGE_PALETTE = 1 << 9,
	/* Nothing but that the layer is in the scene. */
	CHANGE_MENTION = 1 << 10,
};

/* All zeros is no change. */
struct change {
	unsigned int fields;
	/* Holds a reference. */
	struct display_buffer *buffer;
	bool copies, visible;
	uint32_t stream_id, opacity, transform, fit;
	int32_t x, y, z, width, height, key;
	struct display_rect crop;
	uint8_t has_color[PALETTE_SIZE / 8];
	uint32_t palette[PALETTE_SIZE];
};

void change_set_content(struct change *change, struct display_buffer *buffer, bool copies,
			uint32_t stream_id);
void change_set_color(struct change *change, size_t index, uint32_t color);
void change_merge(struct change *change, const struct change *later);
void change_clear(struct change *change);

/* Builds the message in the commits' scratch arena; NULL if that is full. @rois may be NULL. */
Displayd__LayerChange *change_encode(struct display *display, uint32_t layer_id,
				     struct change *change, const struct damage *rois);

/* NULL if the arena is full. */
void *scratch_allocate(struct display *display, size_t size);
