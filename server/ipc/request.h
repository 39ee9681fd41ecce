/* One request on its way through its handler. */
#pragma once

#include "common/rect.h"
#include "proto/display.pb-c.h"
#include "server/client.h"

struct buffer;

struct request {
	struct client *client;
	/* Handlers only borrow its descriptors. */
	const struct packet *packet;
	bool lost_fds;
	/* False once the request has waited for a fence long enough. */
	bool may_wait;
	/* It runs as a throttled task, so no other large request shares its turn of the loop. */
	bool has_turn;
	const Displayd__Request *message;
	uint32_t serial;
	/* The output that the request names, for those that name one at their top. */
	struct output *output;
	struct error error;
	/* Whose fence it waits for, and the descriptor that tells. */
	struct buffer *busy_buffer;
	int fence_fd;
	bool fence_is_for_writing;
};

/* A handler returns 0 for plain success, a negative errno explained in `error`, or one of these. */
enum {
	/* The handler has sent the reply, or sees to it that it is sent. */
	REQUEST_ANSWERED = 1,
	/* Nothing has happened; dispatch the packet again when `fence_fd` is ready. */
	REQUEST_AWAITS_FENCE,
	/* Nothing has happened; it is large, so dispatch the packet again as a throttled task. */
	REQUEST_AWAITS_TURN,
};

typedef int request_handler(struct request *request);

/* 0 if no device is working on @buffer; else REQUEST_AWAITS_FENCE, or -EBUSY after too long. */
int request_check_fence(struct request *request, struct buffer *buffer, bool writing);

/* Each refuses a value out of range with -EINVAL. @what names the field. */
int request_read_rect(struct request *request, const Displayd__Rect *from, const char *what,
		      struct rect *rect);
/* Sets the rectangle's corner, and leaves its size. */
int request_read_point(struct request *request, const Displayd__Point *from, const char *what,
		       struct rect *rect);
int request_check_range(struct request *request, int64_t value, int64_t min, int64_t max,
			const char *what);
/* @name may be NULL. */
int request_check_name(struct request *request, const char *name, const char *what);
