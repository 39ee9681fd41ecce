/* Makes and ends a client's streams. */
#include <stdlib.h>

#include "server/buffer.h"
#include "server/events.h"
#include "server/feed.h"
#include "server/output.h"
#include "server/request.h"

/* Four bytes in each of four pictures: being made, ready, latched and on its way out. */
#define BYTES_PER_CONVERTED_PIXEL 16

struct feed *feed_find(struct client *client, uint32_t id, struct error *error)
{
	return id_map_find(&client->feeds, "stream", id, error);
}

static int charge(struct feed *feed, enum resource resource, int64_t amount, struct error *error)
{
	int result = account_charge(feed->account, resource, amount, error);

	if (result == 0)
		feed->charged[resource] += amount;
	return result;
}

int feed_reserve_pictures(struct feed *feed, int64_t pixels, struct error *error)
{
	int64_t more = MAX(pixels - feed->charged_pixels, 0);
	int result = charge(feed, RESOURCE_BYTES, more * BYTES_PER_CONVERTED_PIXEL, error);

	if (result == 0)
		feed->charged_pixels += more;
	return result;
}

void feed_refund_unneeded(struct feed *feed)
{
	int64_t pixels = MAX(feed->charged_pixels - feed->needed_pixels, 0);

	feed->charged_pixels -= pixels;
	feed->charged[RESOURCE_BYTES] -= pixels * BYTES_PER_CONVERTED_PIXEL;
	account_refund(feed->account, RESOURCE_BYTES, pixels * BYTES_PER_CONVERTED_PIXEL);
}

static int check_fds(struct request *request, size_t count, const char *what)
{
	if (request->packet->n_fds == count)
		return 0;
	return error_set(&request->error, -EINVAL, "%s, and %zu came.", what,
			 request->packet->n_fds);
}

static int gather_slots(struct request *request, struct feed *feed,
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
		feed->slots[feed->n_slots++] = buffer_ref(buffer);
		image = &buffer->pixels.image;
		first = &feed->slots[0]->pixels.image;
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

static int open_ring(struct request *request, struct feed *feed, const struct stream_setup *setup)
{
	const Displayd__RingSource *source = request->message->create_stream->ring;
	const struct pixel_buffer *slots[RING_MAX_SLOTS];
	int result = check_fds(request, 2,
			       "a ring needs two descriptors, its control memfd and an eventfd");

	if (result == 0)
		result = gather_slots(request, feed, source);
	if (result < 0)
		return result;
	for (size_t i = 0; i < feed->n_slots; i++)
		slots[i] = &feed->slots[i]->pixels;
	return stream_create_ring(setup,
				  &(struct ring_setup){ .control_fd = request->packet->fds[0],
							.event_fd = request->packet->fds[1],
							.slots = slots,
							.n_slots = feed->n_slots,
							.every_frame = source->every_frame },
				  &feed->stream, &request->error);
}

static int open_stream(struct request *request, struct feed *feed)
{
	int64_t room = account_room(feed->client->account, RESOURCE_BYTES);
	struct stream_setup setup = { .loop = feed->client->server->loop,
				      .listener = &feed_listener,
				      .listener_data = feed,
				      .max_mapped_bytes = (size_t)MIN(room, INT32_MAX) };
	int result;

	switch (request->message->create_stream->source_case) {
	case DISPLAYD__CREATE_STREAM__SOURCE_RING:
		return open_ring(request, feed, &setup);
	case DISPLAYD__CREATE_STREAM__SOURCE_CAMERA:
		result = check_fds(request, 1, "a camera needs one descriptor");
		if (result < 0)
			return result;
		return stream_create_camera(&setup, request->packet->fds[0], &feed->stream,
					    &request->error);
	default:
		return error_set(&request->error, -ENOTSUP,
				 "a stream needs a source: a ring or a camera.");
	}
}

static int charge_stream(struct feed *feed, struct error *error)
{
	const struct stream_info *info = stream_info(feed->stream);
	int result = charge(feed, RESOURCE_BYTES, (int64_t)info->mapped_bytes, error);

	return result < 0 ? result : charge(feed, RESOURCE_DESCRIPTORS, info->n_descriptors, error);
}

static void describe(struct feed *feed)
{
	const struct stream_info *info = stream_info(feed->stream);
	Displayd__StreamInfo stream = DISPLAYD__STREAM_INFO__INIT;
	Displayd__Reply reply = DISPLAYD__REPLY__INIT;

	PROTO_SET(stream, format, format_info(info->format)->fourcc);
	PROTO_SET(stream, width, info->width);
	PROTO_SET(stream, height, info->height);
	reply.result_case = DISPLAYD__REPLY__RESULT_STREAM;
	reply.stream = &stream;
	errand_finish(feed->errand, 0, NULL, &reply);
	feed->errand = NULL;
}

/* A refusal waits until the stream has stopped, so that the client finds its camera free. */
void feed_opened(void *data, int result, const struct error *error)
{
	struct feed *feed = data;

	connection_hold(&feed->client->connection, false);
	if (result < 0)
		feed->error = *error;
	feed->result = result < 0 ? result : charge_stream(feed, &feed->error);
	if (feed->result == 0) {
		describe(feed);
		return;
	}
	id_map_remove(&feed->client->feeds, feed->id);
	feed_destroy(feed);
}

static int set_up(struct request *request, struct feed *feed)
{
	int result = charge(feed, RESOURCE_STREAMS, 1, &request->error);

	if (result == 0)
		result = open_stream(request, feed);
	return result < 0 ? result : errand_create(request, &feed->errand);
}

int handle_create_stream(struct request *request)
{
	const Displayd__CreateStream *message = request->message->create_stream;
	struct client *client = request->client;
	int result = id_map_reserve(&client->feeds, "stream", message->id, &request->error);
	struct feed *feed;

	if (result == 0 && message->exclusive)
		result = client_require_administrator(client, "take an output exclusively",
						      &request->error);
	if (result < 0)
		return result;
	feed = malloc(sizeof(*feed));
	if (!feed)
		return error_no_memory(&request->error);
	*feed = (struct feed){ .server = client->server,
			       .account = client->account,
			       .client = client,
			       .id = message->id,
			       .is_exclusive = message->exclusive };
	list_init(&feed->link);
	result = set_up(request, feed);
	if (result < 0) {
		feed_destroy(feed);
		return result;
	}
	id_map_insert(&client->feeds, feed->id, feed);
	/* The client's next request may name the stream, and so needs its size. */
	if (message->source_case == DISPLAYD__CREATE_STREAM__SOURCE_CAMERA)
		connection_hold(&client->connection, true);
	else
		feed_opened(feed, 0, NULL);
	return REQUEST_ANSWERED;
}

int handle_destroy_stream(struct request *request)
{
	struct client *client = request->client;
	struct feed *feed =
		feed_find(client, request->message->destroy_stream->id, &request->error);
	int result;

	if (!feed)
		return -ENOENT;
	result = errand_create(request, &feed->errand);
	if (result < 0)
		return result;
	id_map_remove(&client->feeds, feed->id);
	feed_destroy(feed);
	server_update_outputs(client->server);
	return REQUEST_ANSWERED;
}

static void stream_stopped(void *data)
{
	struct feed *feed = data;

	for (size_t i = 0; i < feed->n_slots; i++)
		buffer_unref(feed->slots[i]);
	/* The count of streams goes last, since it keeps the account open. */
	account_refund(feed->account, RESOURCE_BYTES, feed->charged[RESOURCE_BYTES]);
	account_refund(feed->account, RESOURCE_DESCRIPTORS, feed->charged[RESOURCE_DESCRIPTORS]);
	account_refund(feed->account, RESOURCE_STREAMS, feed->charged[RESOURCE_STREAMS]);
	if (feed->errand)
		errand_finish(feed->errand, feed->result, &feed->error, NULL);
	if (--feed->server->n_stopping_streams == 0 && feed->server->is_ending)
		loop_quit(feed->server->loop);
	free(feed);
}

void feed_add_stats(const struct feed *feed, struct stream_stats *sum)
{
	struct stream_stats stats;

	stream_get_stats(feed->stream, &stats);
	sum->frames += stats.frames;
	sum->dropped += stats.dropped;
	sum->corrupt += stats.corrupt;
}

void feed_destroy(struct feed *feed)
{
	feed_empty_layer(feed);
	planes_forget_feed(feed->server, feed);
	for (size_t i = 0; i < feed->n_imports; i++)
		planes_forget_import(feed->server, feed->imports[i]);
	if (feed->stream)
		feed_add_stats(feed, &feed->client->counts.ended_streams);
	feed->server->n_stopping_streams++;
	if (!feed->stream || !stream_destroy_then(feed->stream, stream_stopped, feed))
		stream_stopped(feed);
}
