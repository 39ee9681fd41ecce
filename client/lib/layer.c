#include "client/lib/layer.h"

#include <stdlib.h>
#include <string.h>

#include "client/lib/commit.h"
#include "client/lib/events.h"
#include "client/lib/history.h"
#include "client/lib/output.h"
#include "client/lib/session.h"
#include "client/lib/stream.h"
#include "client/lib/swapchain.h"

int layer_register(struct display_layer *layer)
{
	Displayd__CreateLayer create = DISPLAYD__CREATE_LAYER__INIT;

	WIRE_SET(create, id, layer->id);
	WIRE_SET(create, keep, layer->is_kept);
	create.has_output = true;
	create.name = layer->name;
	return session_call(layer->display,
			    &(struct outgoing){ REQUEST(CREATE_LAYER, create_layer, &create),
						.output_field = &create.output,
						.output = layer->output });
}

static void unregister(const struct display_layer *layer)
{
	Displayd__LayerChange change = DISPLAYD__LAYER_CHANGE__INIT, *changes = &change;
	Displayd__Commit commit = DISPLAYD__COMMIT__INIT;

	WIRE_SET(change, layer, layer->id);
	WIRE_SET(change, destroy, true);
	commit.changes = &changes;
	commit.n_changes = 1;
	session_send_if_up(layer->display, REQUEST(COMMIT, commit, &commit));
}

static void free_layer(struct display_layer *layer)
{
	list_remove(&layer->link);
	layer_unstage(layer);
	history_forget_layer(layer);
	free(layer->name);
	free(layer);
}

static int set_up(struct display_layer *layer, const struct display_layer_options *given)
{
	struct display_layer_options options = { 0 };
	struct display *display = layer->display;
	int result = read_sized(display, &options, sizeof(options), given, "display_layer_options");

	if (result == 0)
		result = check_flags(display, options.flags, DISPLAY_LAYER_KEEP);
	if (result < 0)
		return result;
	layer->output = output_find(display, options.output);
	if (!layer->output)
		return output_failure(display);
	layer->is_kept = options.flags & DISPLAY_LAYER_KEEP;
	layer->name = options.name ? strdup(options.name) : NULL;
	if ((options.name && !layer->name) || !history_add_layer(layer))
		return out_of_memory(display);
	return layer_register(layer);
}

int display_layer_create(struct display *display, const struct display_layer_options *options,
			 struct display_layer **made)
{
	struct display_layer *layer = calloc(1, sizeof(*layer));
	int result;

	*made = NULL;
	if (!layer)
		return out_of_memory(display);
	layer->display = display;
	layer->id = next_id(display);
	list_init(&layer->link);
	list_init(&layer->staged_link);
	result = set_up(layer, options);
	if (result == -ETIMEDOUT)
		unregister(layer);
	if (result < 0) {
		free_layer(layer);
		return result;
	}
	list_add(&display->layers, &layer->link);
	*made = layer;
	return 0;
}

void display_layer_destroy(struct display_layer *layer)
{
	struct display *display;

	if (!layer)
		return;
	display = layer->display;
	unregister(layer);
	events_forget(display, layer);
	swapchains_forget_layer(layer);
	free_layer(layer);
	if (display->link.state != LINK_UP && display->session.reconnects)
		history_release_unshown(display);
	session_flush(display);
}

void layers_finish(struct display *display)
{
	list_for_each_safe(struct display_layer, layer, &display->layers, link)
		free_layer(layer);
}

static struct change *stage(struct display_layer *layer, unsigned int fields)
{
	if (list_empty(&layer->staged_link))
		list_add(&layer->display->commits.staged, &layer->staged_link);
	layer->staged.fields |= fields | CHANGE_MENTION;
	return &layer->staged;
}

void layer_unstage(struct display_layer *layer)
{
	list_remove(&layer->staged_link);
	change_clear(&layer->staged);
	layer->rois.count = 0;
	layer->has_rois = layer->wants_frame = false;
}

void display_layer_set_buffer(struct display_layer *layer, struct display_buffer *buffer)
{
	change_set_content(stage(layer, 0), buffer, false, 0);
}

void display_layer_copy_buffer(struct display_layer *layer, struct display_buffer *buffer)
{
	change_set_content(stage(layer, 0), buffer, true, 0);
}

void display_layer_set_stream(struct display_layer *layer, struct display_stream *stream)
{
	change_set_content(stage(layer, 0), NULL, false, stream ? stream->id : 0);
}

static int32_t onto_any_buffer(int64_t coordinate)
{
	return (int32_t)CLAMP(coordinate, 0, IMAGE_MAX_SIDE);
}

void display_layer_add_roi(struct display_layer *layer, const struct display_rect *roi)
{
	int32_t x = onto_any_buffer(roi->x), y = onto_any_buffer(roi->y);

	stage(layer, 0);
	layer->has_rois = true;
	damage_add(&layer->rois,
		   (struct rect){ x, y, onto_any_buffer((int64_t)roi->x + roi->width) - x,
				  onto_any_buffer((int64_t)roi->y + roi->height) - y });
}

const struct damage *layer_settle_rois(struct display_layer *layer)
{
	const struct change *staged = &layer->staged;
	struct damage *rois = &layer->rois;
	struct rect source = staged->buffer ? buffer_rect(staged->buffer) : layer->source;
	int count = 0;

	if (!layer->has_rois || ((staged->fields & CHANGE_CONTENT) && !staged->buffer))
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
	stage(layer, CHANGE_POSITION)->x = x;
	layer->staged.y = y;
}

void display_layer_set_z(struct display_layer *layer, int32_t z)
{
	stage(layer, CHANGE_Z)->z = z;
}

void display_layer_set_visible(struct display_layer *layer, bool visible)
{
	stage(layer, CHANGE_VISIBLE)->visible = visible;
}

void display_layer_set_opacity(struct display_layer *layer, uint32_t opacity)
{
	stage(layer, CHANGE_OPACITY)->opacity = opacity;
}

void display_layer_set_transform(struct display_layer *layer, enum display_transform transform)
{
	stage(layer, CHANGE_TRANSFORM)->transform = transform;
}

void display_layer_set_crop(struct display_layer *layer, const struct display_rect *crop)
{
	stage(layer, CHANGE_CROP)->crop = crop ? *crop : (struct display_rect){ 0 };
}

void display_layer_set_size(struct display_layer *layer, int32_t width, int32_t height,
			    enum display_fit fit)
{
	stage(layer, CHANGE_SIZE)->fit = fit;
	layer->staged.width = width;
	layer->staged.height = height;
}

void display_layer_set_key(struct display_layer *layer, int32_t key)
{
	stage(layer, CHANGE_KEY)->key = key;
}

int display_layer_set_palette(struct display_layer *layer, uint32_t first, const uint32_t *colors,
			      size_t n_colors)
{
	if (first > PALETTE_SIZE || n_colors > PALETTE_SIZE - first)
		return failure(layer->display, -EINVAL,
			       "%zu colours from index %u overflow the palette of %d", n_colors,
			       first, PALETTE_SIZE);
	for (size_t i = 0; i < n_colors; i++)
		change_set_color(stage(layer, 0), first + i, colors[i]);
	return 0;
}

void display_layer_request_frame(struct display_layer *layer)
{
	stage(layer, 0);
	layer->wants_frame = true;
}

bool layers_hold(const struct display_buffer *buffer)
{
	list_for_each(struct display_layer, layer, &buffer->display->layers, link)
		if (layer->held_id == buffer->id)
			return true;
	return false;
}

void layers_take_frame(struct display *display, const Displayd__Frame *message)
{
	list_for_each(struct display_layer, layer, &display->layers, link) {
		if (!layer->awaits_frame || layer->output->wire_id != message->output)
			continue;
		layer->awaits_frame = false;
		layer->present_time = message->present_time;
		events_add(display, (struct display_event){ .type = DISPLAY_EVENT_FRAME,
							    .layer = layer,
							    .output = layer->output->info.id,
							    .time = message->present_time });
	}
}

int display_layer_wait_frame(struct display_layer *layer, int timeout_ms, int64_t *present_time)
{
	struct display *display = layer->display;
	int64_t deadline = deadline_after(timeout_ms);
	int result = 0;

	while (result == 0 && layer->awaits_frame && !display->commits.refusal_code)
		result = session_wait(display, deadline, "the next frame");
	if (present_time) {
		int64_t now = clock_now();

		*present_time = MAX(layer->present_time, now);
	}
	return result < 0 ? result : commits_report_refusal(display);
}
