/* Handles captures and recordings: composing into the buffers of a client. */
#include <stdlib.h>

#include "server/output/capture_region.h"
#include "server/output/output.h"
#include "server/output/recording.h"
#include "server/requests/handlers.h"
#include "server/scene/buffer.h"
#include "server/scene/layer.h"

static int check_handles(struct request *request, struct capture_region *region)
{
	size_t n_found = 0;

	capture_region_sort_handles(region);
	list_for_each(const struct layer, layer, &region->output->layers, output_link) {
		if (!capture_region_has_handle(region, layer->handle))
			continue;
		n_found++;
		if (account_uid(layer->account) != request->client->peer.uid &&
		    client_require_administrator(request->client, "capture another user's layer",
						 &request->error) < 0)
			return -EACCES;
	}
	if (n_found == region->n_handles)
		return 0;
	return error_set(&request->error, -ENOENT,
			 "%zu of the chosen layers are not on output '%s'. 'displayctl status' "
			 "lists those that are.",
			 region->n_handles - n_found, region->output->name);
}

static int read_layers(struct request *request, const Displayd__Selection *from,
		       struct capture_region *region)
{
	size_t count = from->n_layers + from->n_layer_handles;
	int64_t limit = request->client->server->quotas.limits.per_user[RESOURCE_LAYERS];

	if (count == 0)
		return client_require_administrator(request->client, "capture the screen",
						    &request->error);
	if (request_check_range(request, (int64_t)count, 1, limit, "the number of layers") < 0)
		return -EINVAL;
	region->handles = malloc(count * sizeof(uint64_t));
	if (!region->handles)
		return error_no_memory(&request->error);
	for (size_t i = 0; i < from->n_layers; i++) {
		struct layer *layer = layer_find(request->client, from->layers[i], &request->error);

		if (!layer)
			return -ENOENT;
		region->handles[region->n_handles++] = layer->handle;
	}
	for (size_t i = 0; i < from->n_layer_handles; i++)
		region->handles[region->n_handles++] = from->layer_handles[i];
	return check_handles(request, region);
}

/* @from may be NULL. Checks the caller's rights. Needs capture_region_finish(), whatever the
 * result. */
static int read_region(struct request *request, const Displayd__Selection *from,
		       struct capture_region *region)
{
	static const Displayd__Selection everything = DISPLAYD__SELECTION__INIT;
	struct rect at = { 0 };
	int result = 0;

	if (!from)
		from = &everything;
	*region = (struct capture_region){
		.output =
			server_find_output(request->client->server, from->output, &request->error),
		.has_background = from->has_background,
		.background = color_premultiply(from->background),
	};
	if (!region->output)
		return -ENOENT;
	if (from->roi)
		result = request_read_rect(request, from->roi, "ROI", &region->roi);
	if (result == 0 && from->at)
		result = request_read_point(request, from->at, "the offset", &at);
	region->at_x = at.x;
	region->at_y = at.y;
	return result < 0 ? result : read_layers(request, from, region);
}

static int capture_glass(struct request *request, struct output *output, struct buffer *buffer)
{
	const struct image *image = &buffer->pixels.image;
	struct backend *backend = output->backend;
	int result = client_require_administrator(request->client, "capture the screen",
						  &request->error);

	if (result < 0)
		return result;
	if (!backend->ops->read_glass)
		return error_set(
			&request->error, -ENOTSUP,
			"output '%s' is not simulated, so its glass cannot be read. Capture "
			"the composed picture instead.",
			output->name);
	if (image->format != FORMAT_XRGB8888 || image->width != output->info.width ||
	    image->height != output->info.height)
		return error_set(&request->error, -EINVAL,
				 "the glass needs an xrgb8888 buffer of %dx%d.", output->info.width,
				 output->info.height);
	pixel_buffer_begin(&buffer->pixels, true);
	result = backend->ops->read_glass(backend, image);
	pixel_buffer_end(&buffer->pixels, true);
	if (result < 0)
		error_format(&request->error,
			     "the glass of output '%s' cannot be read: it needs a simulated panel "
			     "that has answered.",
			     output->name);
	return result;
}

int handle_capture(struct request *request)
{
	const Displayd__Capture *message = request->message->capture;
	struct capture_region region;
	struct buffer *buffer = NULL;
	int result;

	if (!request->has_turn)
		return REQUEST_AWAITS_TURN;
	result = read_region(request, message->selection, &region);
	if (result == 0 && message->glass)
		result = buffer_find_writable(request->client, message->buffer, &buffer,
					      &request->error);
	else if (result == 0)
		result = capture_region_find_target(&region, request->client, message->buffer,
						    &buffer, &request->error);
	if (result == 0)
		result = request_check_fence(request, buffer, true);
	if (result == 0)
		result = message->glass ? capture_glass(request, region.output, buffer)
					: capture_region_compose(&region, buffer, &request->error);
	capture_region_finish(&region);
	return result;
}

static int start_recording(struct request *request, struct recording *recording)
{
	const Displayd__StartRecording *message = request->message->start_recording;
	int result = read_region(request, message->selection, recording_region(recording));

	if (result == 0)
		result = capture_region_check_work(recording_region(recording), &request->error);
	for (size_t i = 0; result == 0 && i < message->n_buffers; i++)
		result = recording_queue_buffer(recording, message->buffers[i], &request->error);
	if (result == 0)
		recording_start(recording);
	return result;
}

int handle_start_recording(struct request *request)
{
	uint32_t id = request->message->start_recording->id;
	struct client *client = request->client;
	int result = id_map_reserve(&client->recordings, "recording", id, &request->error);
	struct recording *recording = NULL;

	if (result == 0)
		result = recording_create(client, id, &recording, &request->error);
	if (result < 0)
		return result;
	result = start_recording(request, recording);
	if (result < 0)
		recording_destroy(recording);
	else
		id_map_insert(&client->recordings, id, recording);
	return result;
}

static struct recording *find_recording(struct request *request, uint32_t id)
{
	return id_map_find(&request->client->recordings, "recording", id, &request->error);
}

int handle_queue_recording_buffer(struct request *request)
{
	const Displayd__QueueRecordingBuffer *message = request->message->queue_recording_buffer;
	struct recording *recording = find_recording(request, message->recording);

	return recording ? recording_queue_buffer(recording, message->buffer, &request->error)
			 : -ENOENT;
}

int handle_stop_recording(struct request *request)
{
	uint32_t id = request->message->stop_recording->id;
	struct recording *recording = find_recording(request, id);

	if (!recording)
		return -ENOENT;
	id_map_remove(&request->client->recordings, id);
	recording_destroy(recording);
	return 0;
}
