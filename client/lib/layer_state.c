/* Merges layer states, and encodes them as LayerChange messages. */
#include "client/lib/layer_state.h"

#include <stdlib.h>
#include <string.h>

#include "client/lib/stream.h"

void layer_state_set_content(struct layer_state *state, struct display_buffer *buffer, bool copies,
			     uint32_t stream_id)
{
	buffer_ref(buffer);
	buffer_unref(state->buffer);
	state->fields |= LAYER_STATE_CONTENT;
	state->buffer = buffer;
	state->copies = copies && buffer;
	state->stream_id = stream_id;
}

void layer_state_set_input_region(struct layer_state *state, struct input_rects *rects,
				  bool is_whole)
{
	if (rects)
		rects->references++;
	if (state->input_rects && --state->input_rects->references == 0)
		free(state->input_rects);
	state->fields |= LAYER_STATE_INPUT_REGION;
	state->input_rects = rects;
	state->input_is_whole = is_whole;
}

static bool has_color(const struct layer_state *state, size_t index)
{
	return index < PALETTE_SIZE && state->has_color[index / 8] >> index % 8 & 1;
}

void layer_state_set_color(struct layer_state *state, size_t index, uint32_t color)
{
	state->fields |= LAYER_STATE_PALETTE;
	state->has_color[index / 8] |= 1u << index % 8;
	state->palette[index] = color;
}

#define MERGE(FIELD, member) \
	(state->member = later->fields & (FIELD) ? later->member : state->member)

void layer_state_merge(struct layer_state *state, const struct layer_state *later)
{
	if (later->fields & LAYER_STATE_CONTENT)
		layer_state_set_content(state, later->buffer, later->copies, later->stream_id);
	if (later->fields & LAYER_STATE_INPUT_REGION)
		layer_state_set_input_region(state, later->input_rects, later->input_is_whole);
	MERGE(LAYER_STATE_WANTS_KEYS, wants_keys);
	MERGE(LAYER_STATE_POSITION, x);
	MERGE(LAYER_STATE_POSITION, y);
	MERGE(LAYER_STATE_Z, z);
	MERGE(LAYER_STATE_VISIBLE, visible);
	MERGE(LAYER_STATE_OPACITY, opacity);
	MERGE(LAYER_STATE_TRANSFORM, transform);
	MERGE(LAYER_STATE_CROP, crop);
	MERGE(LAYER_STATE_SIZE, width);
	MERGE(LAYER_STATE_SIZE, height);
	MERGE(LAYER_STATE_SIZE, fit);
	MERGE(LAYER_STATE_KEY, key);
	for (size_t i = 0; (later->fields & LAYER_STATE_PALETTE) && i < PALETTE_SIZE; i++)
		if (has_color(later, i))
			layer_state_set_color(state, i, later->palette[i]);
	state->fields |= later->fields;
}

void layer_state_clear(struct layer_state *state)
{
	buffer_unref(state->buffer);
	layer_state_set_input_region(state, NULL, false);
	memset(state, 0, offsetof(struct layer_state, palette));
}

void *scratch_allocate(struct display *display, size_t size)
{
	ProtobufCAllocator *allocator = &display->commits.scratch.allocator;

	return allocator->alloc(allocator->allocator_data, size);
}

struct encoded_state {
	Displayd__LayerChange message;
	Displayd__Point position;
	Displayd__Rect crop;
	Displayd__Size size;
};

#define ENCODE(FIELD, member) \
	(message->has_##member = !!(state->fields & (FIELD)), message->member = state->member)

static void encode_style(struct encoded_state *encoded, const struct layer_state *state)
{
	Displayd__LayerChange *message = &encoded->message;
	const struct display_rect *crop = &state->crop;

	ENCODE(LAYER_STATE_Z, z);
	ENCODE(LAYER_STATE_VISIBLE, visible);
	ENCODE(LAYER_STATE_OPACITY, opacity);
	ENCODE(LAYER_STATE_TRANSFORM, transform);
	ENCODE(LAYER_STATE_SIZE, fit);
	ENCODE(LAYER_STATE_KEY, key);
	ENCODE(LAYER_STATE_WANTS_KEYS, wants_keys);
	encoded->position = wire_point(state->x, state->y);
	encoded->crop = wire_rect(crop->x, crop->y, crop->width, crop->height);
	displayd__size__init(&encoded->size);
	WIRE_SET(encoded->size, width, state->width);
	WIRE_SET(encoded->size, height, state->height);
	message->position = state->fields & LAYER_STATE_POSITION ? &encoded->position : NULL;
	message->crop = state->fields & LAYER_STATE_CROP ? &encoded->crop : NULL;
	message->size = state->fields & LAYER_STATE_SIZE ? &encoded->size : NULL;
}

static void encode_content(struct display *display, Displayd__LayerChange *message,
			   const struct layer_state *state)
{
	if (state->stream_id && stream_is_registered(display, state->stream_id))
		WIRE_SET(*message, stream, state->stream_id);
	else
		WIRE_SET(*message, buffer, state->buffer ? state->buffer->id : 0);
	message->has_copy = message->copy = state->copies;
}

static bool encode_rois(struct display *display, Displayd__LayerChange *message,
			const struct damage *rois)
{
	/* No ROI means that everything changed. One empty ROI means that nothing did. */
	size_t count = MAX(rois->count, 1);
	Displayd__Rect *rects = scratch_allocate(display, count * sizeof(*rects));

	message->roi = scratch_allocate(display, count * sizeof(Displayd__Rect *));
	if (!rects || !message->roi)
		return false;
	for (size_t i = 0; i < count; i++) {
		struct rect roi = rois->count ? rois->rects[i] : (struct rect){ 0 };

		rects[i] = wire_rect(roi.x, roi.y, roi.width, roi.height);
		message->roi[message->n_roi++] = &rects[i];
	}
	return true;
}

static bool encode_input_region(struct display *display, Displayd__LayerChange *message,
				const struct layer_state *state)
{
	size_t count = state->input_rects ? state->input_rects->count : 0;
	Displayd__InputRegion *region = scratch_allocate(display, sizeof(*region));
	Displayd__Rect *rects = scratch_allocate(display, count * sizeof(*rects));
	Displayd__Rect **list = scratch_allocate(display, count * sizeof(Displayd__Rect *));

	if (!region || !rects || !list)
		return false;
	for (size_t i = 0; i < count; i++) {
		const struct display_rect *rect = &state->input_rects->rects[i];

		rects[i] = wire_rect(rect->x, rect->y, rect->width, rect->height);
		list[i] = &rects[i];
	}
	displayd__input_region__init(region);
	region->rects = list;
	region->n_rects = count;
	region->has_whole = region->whole = state->input_is_whole;
	message->input_region = region;
	return true;
}

static bool encode_palette(struct display *display, Displayd__LayerChange *message,
			   struct layer_state *state)
{
	message->palette =
		scratch_allocate(display, PALETTE_SIZE / 2 * sizeof(Displayd__PaletteRange *));
	for (size_t i = 0; message->palette && i < PALETTE_SIZE; i++) {
		Displayd__PaletteRange *range;

		if (!has_color(state, i))
			continue;
		range = scratch_allocate(display, sizeof(*range));
		if (!range)
			return false;
		displayd__palette_range__init(range);
		WIRE_SET(*range, first, i);
		range->colors = &state->palette[i];
		for (; has_color(state, i); i++)
			range->n_colors++;
		message->palette[message->n_palette++] = range;
	}
	return message->palette;
}

Displayd__LayerChange *layer_state_encode(struct display *display, uint32_t layer_id,
					  struct layer_state *state, const struct damage *rois)
{
	struct encoded_state *encoded = scratch_allocate(display, sizeof(*encoded));

	if (!encoded)
		return NULL;
	displayd__layer_change__init(&encoded->message);
	WIRE_SET(encoded->message, layer, layer_id);
	encode_style(encoded, state);
	if (state->fields & LAYER_STATE_CONTENT)
		encode_content(display, &encoded->message, state);
	if (rois && !encode_rois(display, &encoded->message, rois))
		return NULL;
	if ((state->fields & LAYER_STATE_PALETTE) &&
	    !encode_palette(display, &encoded->message, state))
		return NULL;
	if ((state->fields & LAYER_STATE_INPUT_REGION) &&
	    !encode_input_region(display, &encoded->message, state))
		return NULL;
	return &encoded->message;
}
