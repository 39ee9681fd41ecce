/* Passes a stream's frames to its layer. */
#include "server/scene/stream_binding.h"

#include "server/ipc/events.h"
#include "server/output/output.h"
#include "server/scene/layer.h"

static int check_exclusive(const struct stream_binding *binding, const struct layer *layer,
			   struct error *error)
{
	struct output *output = layer->output;
	bool is_taken = output->exclusive_stamp == layer->server->commit_stamp;

	list_for_each(const struct stream_binding, other, &output->streams, link)
		is_taken |= other->is_exclusive && other->layer != layer;
	if (is_taken)
		return error_set(error, -EBUSY,
				 "another stream has output '%s' to itself. Wait until it lets go.",
				 output->name);
	output->exclusive_stamp = layer->server->commit_stamp;
	return 0;
}

int stream_binding_check_coupling(struct stream_binding *binding, const struct layer *layer,
				  struct error *error)
{
	if ((binding->layer && binding->layer != layer) ||
	    binding->stamp == layer->server->commit_stamp)
		return error_set(
			error, -EBUSY,
			"stream %u is on another layer. Take it off that one in an earlier "
			"commit.",
			binding->id);
	binding->stamp = layer->server->commit_stamp;
	return binding->is_exclusive && layer->output ? check_exclusive(binding, layer, error) : 0;
}

void stream_binding_couple(struct stream_binding *binding, struct layer *layer)
{
	binding->layer = layer;
	if (layer->output)
		list_add(&layer->output->streams, &binding->link);
}

void stream_binding_uncouple(struct stream_binding *binding)
{
	if (binding->current)
		latched_frame_drop(binding->current);
	binding->current = NULL;
	binding->layer = NULL;
	binding->is_raw = false;
	binding->target = (struct stream_target){ 0 };
	list_remove(&binding->link);
	stream_set_target(binding->stream, NULL);
}

void stream_binding_empty_layer(struct stream_binding *binding)
{
	struct layer *layer = binding->layer;

	if (!layer)
		return;
	scene_remove(layer);
	layer_clear_content(layer);
	layer_refresh(layer);
	scene_insert(layer);
}

void stream_binding_set_target(struct stream_binding *binding, bool raw)
{
	const struct placement *placement = &binding->layer->placement;
	struct stream_target *target = &binding->target;

	binding->is_raw = raw;
	if (rect_equal(target->crop, placement->crop) && target->width == placement->width &&
	    target->height == placement->height && target->raw == raw)
		return;
	*target =
		(struct stream_target){ placement->crop, placement->width, placement->height, raw };
	stream_set_target(binding->stream, target);
}

void stream_binding_note_import(struct stream_binding *binding, uint64_t buffer_id)
{
	for (size_t i = 0; i < binding->n_imports; i++)
		if (binding->imports[i] == buffer_id)
			return;
	if (binding->n_slots == 0 && binding->n_imports < ARRAY_SIZE(binding->imports))
		binding->imports[binding->n_imports++] = buffer_id;
}

struct latched_frame *latched_frame_hold(struct latched_frame *frame)
{
	frame->holds++;
	return frame;
}

void latched_frame_drop(struct latched_frame *frame)
{
	if (--frame->holds == 0)
		stream_release(frame->binding->stream, frame->frame);
}

static struct latched_frame *find_unused_frame(struct stream_binding *binding)
{
	for (size_t i = 0; i < ARRAY_SIZE(binding->frames); i++)
		if (binding->frames[i].holds == 0)
			return &binding->frames[i];
	return NULL;
}

static void latch(struct stream_binding *binding)
{
	struct latched_frame *next = find_unused_frame(binding), *previous = binding->current;
	const struct stream_frame *frame = next ? stream_latch(binding->stream) : NULL;

	binding->has_frame = false;
	if (!frame)
		return;
	*next = (struct latched_frame){ binding, frame, 1 };
	scene_remove(binding->layer);
	binding->current = next;
	layer_refresh(binding->layer);
	scene_insert(binding->layer);
	if (previous)
		latched_frame_drop(previous);
}

static bool can_be_seen(const struct stream_binding *binding)
{
	const struct layer *layer = binding->layer;

	return layer->style.is_visible && layer->style.opacity > 0 &&
	       output_commit_action(layer->output, binding->client) != COMMIT_DEFER;
}

void stream_bindings_latch(struct output *output)
{
	list_for_each(struct stream_binding, binding, &output->streams, link)
		if (binding->has_frame)
			latch(binding);
}

void stream_bindings_latch_unseen(struct output *output)
{
	list_for_each(struct stream_binding, binding, &output->streams, link)
		if (binding->has_frame && !can_be_seen(binding))
			latch(binding);
}

bool stream_bindings_have_frame(const struct output *output)
{
	list_for_each(const struct stream_binding, binding, &output->streams, link)
		if (binding->has_frame)
			return true;
	return false;
}

int64_t stream_bindings_last_frame_time(const struct output *output)
{
	int64_t time = 0;

	list_for_each(const struct stream_binding, binding, &output->streams, link)
		if (can_be_seen(binding))
			time = MAX(time, binding->last_frame_time);
	return time;
}

static enum frame_source frame_source_of(const struct stream_binding *binding)
{
	const struct stream_info *info = stream_info(binding->stream);

	if (binding->is_exclusive && (binding->current || binding->has_frame))
		return info->is_camera ? FRAME_SOURCE_EXCLUSIVE_CAMERA
				       : FRAME_SOURCE_EXCLUSIVE_RING;
	if (binding->is_exclusive)
		return info->is_camera ? FRAME_SOURCE_RESERVED_CAMERA : FRAME_SOURCE_RESERVED_RING;
	if (!binding->layer->style.is_visible)
		return FRAME_SOURCE_COMMITS;
	if (info->format == FORMAT_MJPEG)
		return info->is_camera ? FRAME_SOURCE_JPEG_CAMERA : FRAME_SOURCE_JPEG_RING;
	return info->is_camera ? FRAME_SOURCE_CAMERA : FRAME_SOURCE_RING;
}

enum frame_source stream_bindings_find_source(const struct output *output, struct client **owner)
{
	enum frame_source frame_source = FRAME_SOURCE_COMMITS;

	*owner = NULL;
	list_for_each(const struct stream_binding, binding, &output->streams, link) {
		frame_source = MAX(frame_source, frame_source_of(binding));
		if (binding->is_exclusive)
			*owner = binding->client;
	}
	return frame_source;
}

void stream_binding_frame_ready(void *data)
{
	struct stream_binding *binding = data;
	struct output *output = binding->layer ? binding->layer->output : NULL;

	binding->has_frame = true;
	binding->last_frame_time = clock_now();
	if (output) {
		power_note_activity(output);
		output_update(output);
	} else if (binding->layer) {
		latch(binding);
	}
}

void stream_binding_slot_freed(void *data)
{
	struct stream_binding *binding = data;

	event_slot_freed(binding->client, binding->id);
}

void stream_binding_ended(void *data, const char *reason)
{
	struct stream_binding *binding = data;

	binding->has_ended = true;
	stream_binding_empty_layer(binding);
	event_stream_ended(binding->client, binding->id, reason);
	server_update_outputs(binding->client->server);
}
