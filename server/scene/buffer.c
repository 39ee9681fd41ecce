/* Counts the references to a client's buffer, and tells the client when it is free. */
#include "server/scene/buffer.h"

#include <stdlib.h>

#include "server/ipc/events.h"
#include "server/output/output.h"

struct buffer *buffer_find(struct client *client, uint32_t id, struct error *error)
{
	return id_map_find(&client->buffers, "buffer", id, error);
}

int buffer_find_writable(struct client *client, uint32_t id, struct buffer **buffer,
			 struct error *error)
{
	*buffer = buffer_find(client, id, error);
	if (!*buffer)
		return -ENOENT;
	if (!(*buffer)->is_writable)
		return error_set(error, -EINVAL,
				 "buffer %u is not writable. Say that it is when you create it.",
				 id);
	return 0;
}

struct buffer *buffer_ref(struct buffer *buffer)
{
	buffer->references++;
	return buffer;
}

void buffer_unref(struct buffer *buffer)
{
	struct pixel_buffer *pixels = &buffer->pixels;

	if (--buffer->references > 0)
		return;
	if (pixel_buffer_is_dmabuf(pixels))
		planes_forget_import(buffer->server, pixels->id);
	for (int i = 0; i < pixels->n_memories; i++) {
		account_refund(buffer->account, RESOURCE_BYTES, (int64_t)pixels->memories[i].size);
		account_refund(buffer->account, RESOURCE_DESCRIPTORS,
			       pixels->memories[i].dmabuf_fd >= 0);
	}
	pixel_buffer_unmap(pixels);
	account_refund(buffer->account, RESOURCE_BUFFERS, 1);
	free(buffer);
}

void buffer_disown(struct buffer *buffer)
{
	buffer->client = NULL;
	buffer_unref(buffer);
}

struct buffer *buffer_hold(struct buffer *buffer)
{
	buffer->holds++;
	return buffer_ref(buffer);
}

static void end_reading(struct buffer *buffer)
{
	if (buffer->is_being_read)
		pixel_buffer_end(&buffer->pixels, false);
	buffer->is_being_read = false;
}

void buffer_drop(struct buffer *buffer)
{
	if (--buffer->holds == 0) {
		end_reading(buffer);
		if (buffer->client)
			event_buffer_released(buffer->client, buffer->id, buffer->attach_count);
	}
	buffer_unref(buffer);
}

void buffer_begin_reading(struct buffer *buffer)
{
	end_reading(buffer);
	pixel_buffer_begin(&buffer->pixels, false);
	buffer->is_being_read = true;
}
