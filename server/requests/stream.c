/* Handles the requests that create and destroy streams. */
#include <stdlib.h>

#include "server/ipc/pending_reply.h"
#include "server/output/output.h"
#include "server/requests/handlers.h"
#include "server/scene/buffer.h"
#include "server/scene/stream_binding.h"

static int check_fds(struct request *request, size_t count, const char *what)
{
	if (request->packet->n_fds == count)
		return 0;
	return error_set(&request->error, -EINVAL, "%s, and %zu came.", what,
			 request->packet->n_fds);
}

static int gather_slots(struct request *request, struct stream_binding *binding,
			const Displayd__RingSource *source)
{
	int result = request_check_range(request, (int64_t)source->n_buffers, 2, RING_MAX_SLOTS,
					 "the number of a ring's buffers");

	for (size_t i = 0; result == 0 && i < source->n_buffers; i++) {
		struct buffer *buffer =
			buffer_find(request->client, source->buffers[i], &request->error);
		const struct image *image, *first;

		if (!buffer)
			return -ENOENT;
		binding->slots[binding->n_slots++] = buffer_ref(buffer);
		image = &buffer->pixels.image;
		first = &binding->slots[0]->pixels.image;
		if (!format_is(image->format, FORMAT_SOURCE | FORMAT_VIDEO))
			return error_set(
				&request->error, -ENOTSUP,
				"a stream cannot show %s. Use a format that Welcome lists.",
				format_info(image->format)->name);
		if (!image_matches(image, first->format, image_rect(first)))
			return error_set(&request->error, -EINVAL,
					 "a ring's buffers must all have one format and size.");
	}
	return result;
}

static int open_ring(struct request *request, struct stream_binding *binding,
		     const struct stream_setup *setup)
{
	const Displayd__RingSource *source = request->message->create_stream->ring;
	const struct pixel_buffer *slots[RING_MAX_SLOTS];
	int result = check_fds(request, 2,
			       "a ring needs two descriptors, its control memfd and an eventfd");

	if (result == 0)
		result = gather_slots(request, binding, source);
	if (result < 0)
		return result;
	for (size_t i = 0; i < binding->n_slots; i++)
		slots[i] = &binding->slots[i]->pixels;
	return stream_create_ring(setup,
				  &(struct ring_setup){ .control_fd = request->packet->fds[0],
							.event_fd = request->packet->fds[1],
							.slots = slots,
							.n_slots = binding->n_slots,
							.every_frame = source->every_frame },
				  &binding->stream, &request->error);
}

static int charge_stream(struct stream_binding *binding, struct error *error)
{
	const struct stream_info *info = stream_info(binding->stream);
	int result =
		stream_binding_charge(binding, RESOURCE_BYTES, (int64_t)info->mapped_bytes, error);

	return result < 0 ? result
			  : stream_binding_charge(binding, RESOURCE_DESCRIPTORS,
						  info->n_descriptors, error);
}

/* A refusal waits until the stream has stopped, so that the client finds its camera free. */
static void stream_opened(void *data, int result, const struct error *error)
{
	struct stream_binding *binding = data;

	connection_hold(&binding->client->connection, false);
	if (result < 0)
		binding->error = *error;
	binding->result = result < 0 ? result : charge_stream(binding, &binding->error);
	if (binding->result == 0) {
		pending_reply_send_stream(binding->reply, stream_info(binding->stream));
		binding->reply = NULL;
		return;
	}
	id_map_remove(&binding->client->streams, binding->id);
	stream_binding_destroy(binding);
}

static const struct stream_listener listener = { stream_opened, stream_binding_frame_ready,
						 stream_binding_slot_freed, stream_binding_ended };

static int open_stream(struct request *request, struct stream_binding *binding)
{
	int64_t room = account_room(binding->client->account, RESOURCE_BYTES);
	struct stream_setup setup = { .loop = binding->client->server->loop,
				      .listener = &listener,
				      .listener_data = binding,
				      .max_mapped_bytes = (size_t)MIN(room, INT32_MAX) };
	int result;

	switch (request->message->create_stream->source_case) {
	case DISPLAYD__CREATE_STREAM__SOURCE_RING:
		return open_ring(request, binding, &setup);
	case DISPLAYD__CREATE_STREAM__SOURCE_CAMERA:
		result = check_fds(request, 1, "a camera needs one descriptor");
		if (result < 0)
			return result;
		return stream_create_camera(&setup, request->packet->fds[0], &binding->stream,
					    &request->error);
	default:
		return error_set(&request->error, -ENOTSUP,
				 "a stream needs a source: a ring or a camera.");
	}
}

static int set_up(struct request *request, struct stream_binding *binding)
{
	int result = stream_binding_charge(binding, RESOURCE_STREAMS, 1, &request->error);

	if (result == 0)
		result = open_stream(request, binding);
	return result < 0 ? result
			  : pending_reply_create(request->client, request->serial, &binding->reply,
						 &request->error);
}

int handle_create_stream(struct request *request)
{
	const Displayd__CreateStream *message = request->message->create_stream;
	struct client *client = request->client;
	int result = id_map_reserve(&client->streams, "stream", message->id, &request->error);
	struct stream_binding *binding;

	if (result == 0 && message->exclusive)
		result = client_require_administrator(client, "take an output exclusively",
						      &request->error);
	if (result < 0)
		return result;
	binding = malloc(sizeof(*binding));
	if (!binding)
		return error_no_memory(&request->error);
	*binding = (struct stream_binding){ .server = client->server,
					    .account = client->account,
					    .client = client,
					    .id = message->id,
					    .is_exclusive = message->exclusive };
	list_init(&binding->link);
	result = set_up(request, binding);
	if (result < 0) {
		stream_binding_destroy(binding);
		return result;
	}
	id_map_insert(&client->streams, binding->id, binding);
	/* The client's next request may name the stream, and so needs its size. */
	if (message->source_case == DISPLAYD__CREATE_STREAM__SOURCE_CAMERA)
		connection_hold(&client->connection, true);
	else
		stream_opened(binding, 0, NULL);
	return REQUEST_ANSWERED;
}

int handle_destroy_stream(struct request *request)
{
	struct client *client = request->client;
	struct stream_binding *binding =
		stream_binding_find(client, request->message->destroy_stream->id, &request->error);
	int result;

	if (!binding)
		return -ENOENT;
	result = pending_reply_create(request->client, request->serial, &binding->reply,
				      &request->error);
	if (result < 0)
		return result;
	id_map_remove(&client->streams, binding->id);
	stream_binding_destroy(binding);
	server_update_outputs(client->server);
	return REQUEST_ANSWERED;
}
