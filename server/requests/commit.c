/* Handles a commit. All of it is checked before any is applied, so it is atomic. */
#include "server/output/output.h"
#include "server/requests/handlers.h"
#include "server/requests/layer_state.h"
#include "server/scene/buffer.h"

/* To copy or convert. */
#define LARGE_COMMIT_PIXELS (1 << 18)

#define for_each_change(change, commit) \
	for (Displayd__LayerChange **at = (commit)->changes, *(change); \
	     (commit)->n_changes && at < (commit)->changes + (commit)->n_changes && \
	     ((change) = *at); \
	     at++)

static struct buffer *named_buffer(struct client *client, const Displayd__LayerChange *change)
{
	return change->buffer ? buffer_find(client, change->buffer, NULL) : NULL;
}

/* The buffer whose pixels @change says are new: the one that it names, or the layer's own. */
static struct buffer *redrawn_buffer(struct client *client, const Displayd__LayerChange *change)
{
	const struct layer *layer = layer_find(client, change->layer, NULL);

	if (change->has_buffer || !change->n_roi || !layer)
		return named_buffer(client, change);
	return layer->content.buffer;
}

static int check_fences(struct request *request, const Displayd__Commit *commit)
{
	for_each_change(change, commit) {
		struct buffer *buffer = redrawn_buffer(request->client, change);
		int result = buffer ? request_check_fence(request, buffer, false) : 0;

		if (result != 0)
			return result;
	}
	return 0;
}

/* Even a refused commit holds its buffers for a moment, so that the client gets them back. */
static void hold_buffers(struct client *client, const Displayd__Commit *commit)
{
	for_each_change(change, commit) {
		struct buffer *buffer = named_buffer(client, change);

		if (buffer)
			buffer_hold(buffer)->attach_count++;
	}
}

static void drop_buffers(struct client *client, const Displayd__Commit *commit)
{
	for_each_change(change, commit) {
		struct buffer *buffer = named_buffer(client, change);

		if (buffer)
			buffer_drop(buffer);
	}
}

static void discard_pending(struct client *client, const Displayd__Commit *commit)
{
	for_each_change(change, commit) {
		struct layer *layer = layer_find(client, change->layer, NULL);

		if (layer)
			layer_state_discard(layer);
	}
}

static int claim_layer(struct request *request, struct layer *layer)
{
	if (layer->pending.stamp == layer->server->commit_stamp)
		return error_set(&request->error, -EINVAL,
				 "the commit mentions a layer twice. Merge its changes into one.");
	layer->pending.stamp = layer->server->commit_stamp;
	return 0;
}

static int find_kept(struct request *request, const Displayd__KeptLayer *kept, struct layer **layer)
{
	struct client *client = request->client;
	struct output *output = server_find_output(client->server, kept->output, &request->error);
	uid_t uid = kept->has_uid ? kept->uid : client->peer.uid;
	const char *name = kept->name ? kept->name : "";
	int result = output ? request_check_name(request, name, "the layer's name") : -ENOENT;

	if (result == 0 && uid != client->peer.uid)
		result = client_require_administrator(client, "remove another user's kept layer",
						      &request->error);
	if (result != 0)
		return result;
	*layer = layer_find_kept(output, uid, name);
	if (*layer)
		return 0;
	return error_set(&request->error, -ENOENT,
			 "user %u has no kept layer '%s' on output '%s'. 'displayctl status' lists "
			 "the layers.",
			 uid, name, output->name);
}

static int read_changes(struct request *request, const Displayd__Commit *commit)
{
	int64_t work = 0;

	for_each_change(change, commit) {
		struct layer *layer = layer_find(request->client, change->layer, &request->error);
		int result = layer ? claim_layer(request, layer) : -ENOENT;

		if (result == 0 && !change->destroy)
			result = layer_state_read(request, layer, change, &work);
		if (result < 0)
			return result;
	}
	return work > LARGE_COMMIT_PIXELS && !request->has_turn ? REQUEST_AWAITS_TURN : 0;
}

static int read_commit(struct request *request, const Displayd__Commit *commit)
{
	struct client *client = request->client;
	int result = client_check_unanswered(client, 1, &request->error);

	client->server->commit_stamp++;
	if (result == 0)
		result = read_changes(request, commit);
	for (size_t i = 0; result == 0 && i < commit->n_remove_kept; i++) {
		struct layer *layer = NULL;

		result = find_kept(request, commit->remove_kept[i], &layer);
		if (layer)
			result = claim_layer(request, layer);
	}
	for (size_t i = 0; result == 0 && i < commit->n_want_frame; i++)
		result = frame_callback_reserve(client, commit->want_frame[i], &request->error);
	if (result == 0 && feedback_reserve(client->server) < 0)
		result = error_no_memory(&request->error);
	return result;
}

static void touch(struct client *client, struct feedback *feedback, struct layer *layer)
{
	struct output *output = layer->output;

	feedback_claim(feedback, output, &layer->claim);
	if (!output)
		return;
	if (output->exclusive_owner && output->exclusive_owner != client)
		output->has_held_commits = true;
	if (output->shows_splash && output->config->splash.format != FORMAT_NONE)
		scene_invalidate(output);
	output->shows_splash = false;
	power_note_activity(output);
}

static void detach_same_name(struct client *client, struct layer *layer)
{
	struct layer *old = layer->is_kept && !layer->is_in_scene && layer->output
				    ? layer_find_kept(layer->output, client->peer.uid, layer->name)
				    : NULL;

	if (!old)
		return;
	feedback_release_claim(old->output, &old->claim);
	layer_detach(old);
}

static void apply_change(struct client *client, struct feedback *feedback,
			 const Displayd__LayerChange *change)
{
	struct layer *layer = layer_find(client, change->layer, NULL);

	touch(client, feedback, layer);
	if (change->destroy) {
		layer_destroy(layer);
		return;
	}
	layer_state_apply(layer, change);
	layer_input_apply(layer, change);
}

static void apply_commit(struct request *request, const Displayd__Commit *commit,
			 struct feedback *feedback)
{
	struct client *client = request->client;

	for (size_t i = 0; i < commit->n_remove_kept; i++) {
		struct layer *layer = NULL;

		find_kept(request, commit->remove_kept[i], &layer);
		if (layer) {
			touch(client, feedback, layer);
			layer_detach(layer);
		}
	}
	/* Layers in the scene go first: detaching one would outdate its pending state. */
	for_each_change(change, commit) {
		struct layer *layer = layer_find(client, change->layer, NULL);

		layer->pending.is_late = !layer->is_in_scene;
		if (layer->is_in_scene)
			apply_change(client, feedback, change);
	}
	for_each_change(change, commit) {
		struct layer *layer = layer_find(client, change->layer, NULL);

		if (!layer || !layer->pending.is_late)
			continue;
		if (!change->destroy)
			detach_same_name(client, layer);
		apply_change(client, feedback, change);
	}
	for (size_t i = 0; i < commit->n_want_frame; i++)
		frame_callback_add(client, commit->want_frame[i]);
}

int handle_commit(struct request *request)
{
	const Displayd__Commit *commit = request->message->commit;
	struct client *client = request->client;
	int result = check_fences(request, commit);
	struct feedback *feedback = NULL;

	if (result == 0)
		result = read_commit(request, commit);
	if (result == REQUEST_AWAITS_FENCE || result == REQUEST_AWAITS_TURN) {
		discard_pending(client, commit);
		return result;
	}
	hold_buffers(client, commit);
	if (result == 0) {
		client->batch.is_open = commit->batch_events && commit->n_want_frame > 0;
		feedback = feedback_open(client, request->serial);
		apply_commit(request, commit, feedback);
	}
	discard_pending(client, commit);
	drop_buffers(client, commit);
	if (!feedback)
		return result;
	feedback_close(feedback);
	server_update_outputs(client->server);
	return REQUEST_ANSWERED;
}
