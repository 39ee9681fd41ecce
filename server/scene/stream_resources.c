/* Charges a stream to its account, and frees it when it has stopped. */
#include <stdlib.h>

#include "server/ipc/pending_reply.h"
#include "server/output/output.h"
#include "server/scene/buffer.h"
#include "server/scene/stream_binding.h"

/* Four bytes in each of four pictures: being made, ready, latched and on its way out. */
#define BYTES_PER_CONVERTED_PIXEL 16

struct stream_binding *stream_binding_find(struct client *client, uint32_t id, struct error *error)
{
	return id_map_find(&client->streams, "stream", id, error);
}

int stream_binding_charge(struct stream_binding *binding, enum resource resource, int64_t amount,
			  struct error *error)
{
	int result = account_charge(binding->account, resource, amount, error);

	if (result == 0)
		binding->charged[resource] += amount;
	return result;
}

int stream_binding_reserve_pictures(struct stream_binding *binding, int64_t pixels,
				    struct error *error)
{
	int64_t more = MAX(pixels - binding->charged_pixels, 0);
	int result = stream_binding_charge(binding, RESOURCE_BYTES,
					   more * BYTES_PER_CONVERTED_PIXEL, error);

	if (result == 0)
		binding->charged_pixels += more;
	return result;
}

void stream_binding_refund_unneeded(struct stream_binding *binding)
{
	int64_t pixels = MAX(binding->charged_pixels - binding->needed_pixels, 0);

	binding->charged_pixels -= pixels;
	binding->charged[RESOURCE_BYTES] -= pixels * BYTES_PER_CONVERTED_PIXEL;
	account_refund(binding->account, RESOURCE_BYTES, pixels * BYTES_PER_CONVERTED_PIXEL);
}

static void stream_stopped(void *data)
{
	struct stream_binding *binding = data;

	for (size_t i = 0; i < binding->n_slots; i++)
		buffer_unref(binding->slots[i]);
	/* The count of streams goes last, since it keeps the account open. */
	account_refund(binding->account, RESOURCE_BYTES, binding->charged[RESOURCE_BYTES]);
	account_refund(binding->account, RESOURCE_DESCRIPTORS,
		       binding->charged[RESOURCE_DESCRIPTORS]);
	account_refund(binding->account, RESOURCE_STREAMS, binding->charged[RESOURCE_STREAMS]);
	if (binding->reply)
		pending_reply_send(binding->reply, binding->result, &binding->error);
	if (--binding->server->n_stopping_streams == 0 && binding->server->is_ending)
		loop_quit(binding->server->loop);
	free(binding);
}

void stream_binding_add_stats(const struct stream_binding *binding, struct stream_stats *sum)
{
	struct stream_stats stats;

	stream_get_stats(binding->stream, &stats);
	sum->frames += stats.frames;
	sum->dropped += stats.dropped;
	sum->corrupt += stats.corrupt;
}

void stream_binding_destroy(struct stream_binding *binding)
{
	stream_binding_empty_layer(binding);
	planes_forget_stream(binding->server, binding);
	for (size_t i = 0; i < binding->n_imports; i++)
		planes_forget_import(binding->server, binding->imports[i]);
	if (binding->stream)
		stream_binding_add_stats(binding, &binding->client->counts.ended_streams);
	binding->server->n_stopping_streams++;
	if (!binding->stream || !stream_destroy_then(binding->stream, stream_stopped, binding))
		stream_stopped(binding);
}
