/* A set of layer properties. Merging a layer's commits in order gives its whole state. */
#pragma once

#include "client/lib/buffer.h"

#define PALETTE_SIZE 256

enum layer_state_field {
	LAYER_STATE_CONTENT = 1 << 0,
	LAYER_STATE_POSITION = 1 << 1,
	LAYER_STATE_Z = 1 << 2,
	LAYER_STATE_VISIBLE = 1 << 3,
	LAYER_STATE_OPACITY = 1 << 4,
	LAYER_STATE_TRANSFORM = 1 << 5,
	LAYER_STATE_CROP = 1 << 6,
	LAYER_STATE_SIZE = 1 << 7,
	LAYER_STATE_KEY = 1 << 8,
	LAYER_STATE_PALETTE = 1 << 9,
	/* No property. A layer joins the scene with the first commit that names it. */
	LAYER_STATE_IN_SCENE = 1 << 10,
	LAYER_STATE_INPUT_REGION = 1 << 11,
	LAYER_STATE_WANTS_KEYS = 1 << 12,
};

/* The rectangles of an input region. States share it, so it never changes. */
struct input_rects {
	unsigned int references;
	size_t count;
	struct display_rect rects[];
};

/* All zeros is no change. */
struct layer_state {
	unsigned int fields;
	/* Holds a reference. */
	struct display_buffer *buffer;
	/* Holds a reference. NULL if the region is empty or the whole layer. */
	struct input_rects *input_rects;
	bool copies, visible, input_is_whole, wants_keys;
	uint32_t stream_id, opacity, transform, fit;
	int32_t x, y, z, width, height, key;
	struct display_rect crop;
	uint8_t has_color[PALETTE_SIZE / 8];
	uint32_t palette[PALETTE_SIZE];
};

void layer_state_set_content(struct layer_state *state, struct display_buffer *buffer, bool copies,
			     uint32_t stream_id);
void layer_state_set_input_region(struct layer_state *state, struct input_rects *rects,
				  bool is_whole);
void layer_state_set_color(struct layer_state *state, size_t index, uint32_t color);
void layer_state_merge(struct layer_state *state, const struct layer_state *later);
void layer_state_clear(struct layer_state *state);

/* Builds the message in the commits' scratch arena; NULL if that is full. @rois may be NULL. */
Displayd__LayerChange *layer_state_encode(struct display *display, uint32_t layer_id,
					  struct layer_state *state, const struct damage *rois);

/* NULL if the arena is full. */
void *scratch_allocate(struct display *display, size_t size);
