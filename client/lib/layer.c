/* Stages changes to a layer, and receives its frame callbacks. */
#include "client/lib/layer.h"

#include <stdlib.h>
#include <string.h>

#include "client/lib/event_queue.h"
#include "client/lib/stream.h"

static struct layer_state *stage(struct display_layer *layer, unsigned int fields)
{
	if (list_empty(&layer->staged_link))
		list_add(&layer->display->commits.staged, &layer->staged_link);
	layer->staged.fields |= fields | LAYER_STATE_IN_SCENE;
	return &layer->staged;
}

void layer_unstage(struct display_layer *layer)
{
	list_remove(&layer->staged_link);
	layer_state_clear(&layer->staged);
	layer->rois.count = 0;
	layer->has_rois = layer->wants_frame = false;
}

void display_layer_set_buffer(struct display_layer *layer, struct display_buffer *buffer)
{
	layer_state_set_content(stage(layer, 0), buffer, false, 0);
}

void display_layer_copy_buffer(struct display_layer *layer, struct display_buffer *buffer)
{
	layer_state_set_content(stage(layer, 0), buffer, true, 0);
}

void display_layer_set_stream(struct display_layer *layer, struct display_stream *stream)
{
	layer_state_set_content(stage(layer, 0), NULL, false, stream ? stream->id : 0);
}

static int32_t clamp_coordinate(int64_t coordinate)
{
	return (int32_t)CLAMP(coordinate, 0, IMAGE_MAX_SIDE);
}

void display_layer_add_roi(struct display_layer *layer, const struct display_rect *roi)
{
	int32_t x = clamp_coordinate(roi->x), y = clamp_coordinate(roi->y);

	stage(layer, 0);
	layer->has_rois = true;
	damage_add(&layer->rois,
		   (struct rect){ x, y, clamp_coordinate((int64_t)roi->x + roi->width) - x,
				  clamp_coordinate((int64_t)roi->y + roi->height) - y });
}

const struct damage *layer_clip_rois(struct display_layer *layer)
{
	const struct layer_state *staged = &layer->staged;
	struct damage *rois = &layer->rois;
	struct rect source = staged->buffer ? buffer_rect(staged->buffer) : layer->source;
	int count = 0;

	if (!layer->has_rois || ((staged->fields & LAYER_STATE_CONTENT) && !staged->buffer))
		return NULL;
	if (layer->needs_all_pixels && staged->buffer)
		return NULL;
	for (int i = 0; i < rois->count; i++)
		if (rect_overlaps(rois->rects[i], source))
			rois->rects[count++] = rect_intersect(rois->rects[i], source);
	rois->count = count;
	return rois;
}

void display_layer_set_position(struct display_layer *layer, int32_t x, int32_t y)
{
	stage(layer, LAYER_STATE_POSITION)->x = x;
	layer->staged.y = y;
}

void display_layer_set_z(struct display_layer *layer, int32_t z)
{
	stage(layer, LAYER_STATE_Z)->z = z;
}

void display_layer_set_visible(struct display_layer *layer, bool visible)
{
	stage(layer, LAYER_STATE_VISIBLE)->visible = visible;
}

void display_layer_set_opacity(struct display_layer *layer, uint32_t opacity)
{
	stage(layer, LAYER_STATE_OPACITY)->opacity = opacity;
}

void display_layer_set_transform(struct display_layer *layer, enum display_transform transform)
{
	stage(layer, LAYER_STATE_TRANSFORM)->transform = transform;
}

void display_layer_set_crop(struct display_layer *layer, const struct display_rect *crop)
{
	stage(layer, LAYER_STATE_CROP)->crop = crop ? *crop : (struct display_rect){ 0 };
}

void display_layer_set_size(struct display_layer *layer, int32_t width, int32_t height,
			    enum display_fit fit)
{
	stage(layer, LAYER_STATE_SIZE)->fit = fit;
	layer->staged.width = width;
	layer->staged.height = height;
}

void display_layer_set_key(struct display_layer *layer, int32_t key)
{
	stage(layer, LAYER_STATE_KEY)->key = key;
}

int display_layer_set_palette(struct display_layer *layer, uint32_t first, const uint32_t *colors,
			      size_t n_colors)
{
	if (first > PALETTE_SIZE || n_colors > PALETTE_SIZE - first)
		return failure(layer->display, -EINVAL,
			       "%zu colours from index %u overflow the palette of %d", n_colors,
			       first, PALETTE_SIZE);
	for (size_t i = 0; i < n_colors; i++)
		layer_state_set_color(stage(layer, 0), first + i, colors[i]);
	return 0;
}

void display_layer_set_wants_touches(struct display_layer *layer, bool wants_touches)
{
	layer_state_set_input_region(stage(layer, 0), NULL, wants_touches);
}

int display_layer_set_input_region(struct display_layer *layer, const struct display_rect *rects,
				   size_t n_rects)
{
	struct input_rects *copy = NULL;

	if (n_rects > DISPLAY_MAX_INPUT_RECTS)
		return failure(layer->display, -EINVAL,
			       "an input region has at most %d rectangles, not %zu",
			       DISPLAY_MAX_INPUT_RECTS, n_rects);
	if (n_rects > 0) {
		copy = calloc(1, sizeof(*copy) + n_rects * sizeof(*rects));
		if (!copy)
			return out_of_memory(layer->display);
		copy->count = n_rects;
		memcpy(copy->rects, rects, n_rects * sizeof(*rects));
	}
	layer_state_set_input_region(stage(layer, 0), copy, false);
	return 0;
}

void display_layer_set_wants_keys(struct display_layer *layer, bool wants_keys)
{
	stage(layer, LAYER_STATE_WANTS_KEYS)->wants_keys = wants_keys;
}

void display_layer_request_frame(struct display_layer *layer)
{
	stage(layer, 0);
	layer->wants_frame = true;
}

void layers_handle_frame(struct display *display, const Displayd__Frame *message)
{
	list_for_each(struct display_layer, layer, &display->layers, link) {
		if (!layer->awaits_frame || layer->output->wire_id != message->output)
			continue;
		layer->awaits_frame = false;
		layer->present_time = message->present_time;
		event_queue_add(display, (struct display_event){ .type = DISPLAY_EVENT_FRAME,
								 .layer = layer,
								 .output = layer->output->info.id,
								 .time = message->present_time });
	}
}
