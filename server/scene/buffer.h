/* A client's buffer. It lives while its id, or anything that uses it, does. */
#pragma once

#include "server/client.h"
#include "server/shm/pixel_buffer.h"

struct buffer {
	struct pixel_buffer pixels;
	struct server *server;
	struct account *account;
	/* NULL once the id has been destroyed. */
	struct client *client;
	uint32_t id;
	bool is_writable;
	int references;
	/* The layers and planes that read it. When none is left, the client hears of it. */
	int holds;
	uint32_t attach_count;
	/* Between pixel_buffer_begin() and pixel_buffer_end(). */
	bool is_being_read;
};

struct buffer *buffer_find(struct client *client, uint32_t id, struct error *error);
int buffer_find_writable(struct client *client, uint32_t id, struct buffer **buffer,
			 struct error *error);

struct buffer *buffer_ref(struct buffer *buffer);
void buffer_unref(struct buffer *buffer);
/* For when its id has left the client's map. */
void buffer_disown(struct buffer *buffer);

/* A hold includes a reference. */
struct buffer *buffer_hold(struct buffer *buffer);
void buffer_drop(struct buffer *buffer);

/* Makes what was last drawn visible to the CPU, until the last hold is dropped. */
void buffer_begin_reading(struct buffer *buffer);
