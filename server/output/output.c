/* Opens and closes an output, and updates its state after each change. */
#include "server/output/output.h"

#include <stdio.h>
#include <stdlib.h>

#include "panels/panel.h"
#include "server/ipc/events.h"
#include "server/output/recording.h"
#include "server/scene/layer.h"
#include "server/scene/stream_binding.h"

enum transform output_transform(const struct output *output)
{
	enum transform preset = output->info.default_rotation;

	if (output->settings.quarter_turns < 0)
		return preset;
	return (preset & TRANSFORM_MIRROR) | output->settings.quarter_turns;
}

struct rect output_viewport(const struct output *output)
{
	bool swap = transform_swaps_axes(output_transform(output));

	return (struct rect){ output->settings.pan_x, output->settings.pan_y,
			      swap ? output->info.height : output->info.width,
			      swap ? output->info.width : output->info.height };
}

struct rect output_size_mm(const struct output *output)
{
	const struct panel *panel = output->info.panel;
	struct rect size = { 0, 0, output->settings.width_mm, output->settings.height_mm };

	if (rect_is_empty(size) && panel)
		size = (struct rect){ 0, 0, panel->width_mm, panel->height_mm };
	if (rect_is_empty(size))
		size = (struct rect){ 0, 0, output->info.width_mm, output->info.height_mm };
	return rect_transform(size, output_transform(output), size.width, size.height);
}

struct rect output_to_glass(const struct output *output, struct rect on_canvas)
{
	struct rect viewport = output_viewport(output);

	return rect_transform(rect_translate(on_canvas, -viewport.x, -viewport.y),
			      output_transform(output), viewport.width, viewport.height);
}

int32_t output_row_alignment(const struct output *output)
{
	return MAX(output->info.align_y,
		   output->info.panel ? output->info.panel->partial_align : 1);
}

enum commit_action output_commit_action(const struct output *output, const struct client *client)
{
	const struct state_cell *cell =
		state_cell(power_coming_phase(output), output->frame_source);

	return client == output->exclusive_owner ? cell->owner_action : cell->action;
}

void output_set_state(struct output *output, enum state state)
{
	if (state == output->state)
		return;
	output->state = state;
	if (output->backend->ops->note_state)
		output->backend->ops->note_state(output->backend, state_name(state));
	event_broadcast_state(output);
}

static void update_frame_source(struct output *output)
{
	struct client *owner;

	output->frame_source = stream_bindings_find_source(output, &owner);
	if (owner == output->exclusive_owner)
		return;
	output->exclusive_owner = owner;
	output->has_held_commits = false;
	scene_invalidate(output);
}

static bool has_waiting_commit(const struct output *output)
{
	if (output->exclusive_owner)
		return output->has_held_commits;
	return repaint_is_owed(output) ||
	       (output->frame_source == FRAME_SOURCE_COMMITS && output->repaint.n_in_flight > 0);
}

void output_update(struct output *output)
{
	const struct state_cell *cell;

	if (!output->backend)
		return;
	power_update(output);
	update_frame_source(output);
	stream_bindings_latch_unseen(output);
	feedback_finish_deferred(output);
	router_review(output, clock_now());
	repaint_schedule(output);
	frame_callbacks_update(output);
	if (output->repaint.begins_at == TIME_NEVER && output->repaint.n_in_flight == 0)
		recordings_note_frame(output);
	cell = state_cell(power_phase(output), output->frame_source);
	output_set_state(output, has_waiting_commit(output) ? cell->waiting_state : cell->state);
}

void output_set_settings(struct output *output, const struct output_settings *settings)
{
	output->settings = *settings;
	scene_invalidate(output);
	event_broadcast_output(output);
	output_update(output);
}

static bool same_picture(const struct backend_info *a, const struct backend_info *b)
{
	return a->width == b->width && a->height == b->height && a->format == b->format &&
	       a->default_rotation == b->default_rotation && a->max_planes == b->max_planes;
}

static void adopt_info(struct output *output)
{
	struct backend_info old = output->info;
	const struct backend_info *info = &output->backend->info;

	output->info = *info;
	if (old.panel != info->panel)
		panel_queue_forget_controls(output);
	if (!same_picture(&old, info))
		scene_invalidate(output);
	if (!same_picture(&old, info) || old.panel != info->panel ||
	    old.refresh_hz != info->refresh_hz || old.align_x != info->align_x ||
	    old.align_y != info->align_y || old.width_mm != info->width_mm ||
	    old.height_mm != info->height_mm)
		event_broadcast_output(output);
}

static void backend_changed(void *data)
{
	struct output *output = data;

	adopt_info(output);
	output_update(output);
	if (output->server->observer)
		output->server->observer(output->server->observer_data);
}

static void backend_frame_done(void *data, const struct frame_result *result)
{
	repaint_frame_done(data, result);
	backend_changed(data);
}

static void backend_request_done(void *data, struct backend_request *request)
{
	panel_queue_request_done(data);
}

static int open_backend(struct output *output, const struct output_config *wanted,
			const char *trace_path, struct error *error)
{
	static const struct backend_listener listener = { backend_changed, backend_frame_done,
							  backend_request_done };
	struct backend_setup setup = { .loop = output->server->loop,
				       .name = output->name,
				       .settings = wanted->settings,
				       .trace_path = trace_path,
				       .state_folder = output->server->state_folder,
				       .listener = &listener,
				       .listener_data = output };
	struct backend *backend;
	int result = wanted->backend->create(&setup, &backend, error);

	if (result < 0)
		return result;
	output->backend = backend;
	output->info = backend->info;
	output->state = STATE_NONE;
	return 0;
}

bool output_can_keep_backend(const struct output *output, const struct output_config *wanted)
{
	return output->backend && wanted && output->config->backend == wanted->backend &&
	       output->config->panel_fingerprint == wanted->panel_fingerprint &&
	       settings_equal(output->config->settings, wanted->settings, output_keys);
}

int output_configure(struct output *output, const struct output_config *wanted,
		     const char *trace_path, struct error *error)
{
	struct output_settings settings = output->settings;
	int result = output->backend ? 0 : open_backend(output, wanted, trace_path, error);

	if (result < 0)
		return result;
	output->config = wanted;
	output_settings_merge(&settings, &output->configured_settings, &wanted->initial_settings);
	output->configured_settings = wanted->initial_settings;
	power_configure(output);
	output_set_settings(output, &settings);
	return 0;
}

void output_close_backend(struct output *output)
{
	if (!output->backend)
		return;
	output->backend->ops->destroy(output->backend);
	output->backend = NULL;
	output->config = NULL;
	output->info.panel = NULL;
	repaint_forget_backend(output);
	planes_forget_backend(output);
	panel_queue_forget_backend(output);
	power_forget_backend(output);
}

static void free_output(struct output *output)
{
	power_finish(&output->power);
	frame_callbacks_finish(output);
	repaint_finish(&output->repaint);
	scene_finish(&output->scene);
	free(output);
}

struct output *output_create(struct server *server, const char *name)
{
	struct output *output = calloc(1, sizeof(*output));
	bool has_timers;

	if (!output)
		return NULL;
	output->server = server;
	output->shows_splash = true;
	snprintf(output->name, sizeof(output->name), "%s", name);
	list_init(&output->layers);
	list_init(&output->streams);
	list_init(&output->recordings);
	feedback_queue_init(&output->feedback);
	panel_queue_init(&output->panel_queue);
	has_timers = repaint_init(output);
	has_timers &= frame_callbacks_init(output);
	has_timers &= power_init(output);
	if (!has_timers || scene_reserve(output, 0) < 0) {
		free_output(output);
		return NULL;
	}
	output->id = ++server->last_output_id;
	list_add(&server->outputs, &output->link);
	return output;
}

void output_destroy(struct output *output)
{
	list_remove(&output->link);
	recordings_forget_output(output);
	list_for_each_safe(struct layer, layer, &output->layers, output_link)
		layer_detach(layer);
	router_review(output, clock_now());
	feedback_finish_all(&output->feedback.pending, NULL, 0);
	list_for_each(struct client, client, &output->server->clients, link)
		if (client->has_greeted)
			event_output_removed(client, output);
	free_output(output);
}
