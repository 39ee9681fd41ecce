/*
 * The connection, as the library's own files see it. Two rules keep it simple:
 * reading from the daemon never sends and never runs the client's code, and
 * only session.c reconnects. Names that begin with display_ are exported.
 */
#pragma once

#include <display-client.h>
#include <errno.h>

#include "common/error.h"
#include "common/list.h"
#include "proto/arena.h"
#include "proto/display.pb-c.h"
#include "proto/framing.h"

enum link_state {
	LINK_DOWN,
	/* Hello is sent. */
	LINK_GREETING,
	/* Welcome has come, and the daemon does not have our objects yet. */
	LINK_WELCOMED,
	LINK_UP,
};

struct link {
	enum link_state state;
	int socket;
	uint8_t *inbox, *outbox;
	struct arena arena;
	size_t max_message_size;
	/* Counts requests. The low half is the serial on the wire. */
	uint64_t last_number;
	uint32_t hello_serial, awaited_serial;
	/* The answer to `awaited_serial`. It lasts until the next read. */
	const Displayd__Reply *reply;
	/* Why it is down. */
	int loss_code;
	struct error loss;
};

struct session {
	char *path;
	char name[PROTOCOL_MAX_NAME + 1];
	int64_t timeout_ms;
	bool has_begun, reconnects, is_restoring, watches_states;
	int timer_fd;
	int64_t retry_at, retry_delay;

	bool is_administrator;
	char **capabilities;
	uint32_t *formats;
	size_t n_capabilities, n_formats;
};

struct event_queue {
	display_event_handler handler;
	void *data;
	struct queued_event *ring;
	size_t first, count, capacity;
	/* Readable while display_dispatch() has something to say that the socket does not show. */
	int wake_fd;
	bool is_awake, is_dispatching, has_overflowed;
};

struct commits {
	/* Layers with changes, and kept layers to remove. */
	struct list staged, removals;
	/* Holds the message while it is built. */
	struct arena scratch;
	struct pending_commit *pending;
	size_t n_pending, capacity;
	/* Changes that the daemon may yet refuse, oldest first, and records for more of them. */
	struct list unconfirmed, spares;
	size_t n_spares;
	/* A refusal that no handler could be told of. */
	int refusal_code;
	struct error refusal;
};

struct display {
	struct error error;
	int epoll_fd;
	struct link link;
	struct session session;
	struct event_queue events;
	struct commits commits;

	struct list outputs, buffers, layers, swapchains, streams, recordings;
	uint32_t last_id;
	/* What reading left to be sent. */
	bool has_unused_buffers, has_lost_frame_requests;
	struct lent_control *lent_control;
};

#define failure(display, code, ...) error_set(&(display)->error, code, __VA_ARGS__)
#define out_of_memory(display) failure(display, -ENOMEM, "out of memory")

/* For a failed system call: "cannot @what: ...". */
int system_failure(struct display *display, const char *what);

/* Copies a caller's struct that begins with struct_size. NULL leaves @copy alone. */
int read_sized(struct display *display, void *copy, size_t size, const void *given,
	       const char *type_name);
int check_flags(struct display *display, uint32_t flags, uint32_t known);

static inline uint32_t next_id(struct display *display)
{
	return ++display->last_id ? display->last_id : ++display->last_id;
}

#define WIRE_SET(message, field, value) ((message).has_##field = true, (message).field = (value))

// NOLINTBEGIN(bugprone-macro-parentheses): `member` is a designator.
#define REQUEST(CASE, member, body) \
	((Displayd__Request){ PROTOBUF_C_MESSAGE_INIT(&displayd__request__descriptor), \
			      .body_case = DISPLAYD__REQUEST__BODY_##CASE, .member = (body) })
// NOLINTEND(bugprone-macro-parentheses)

static inline Displayd__Point wire_point(int32_t x, int32_t y)
{
	Displayd__Point point = DISPLAYD__POINT__INIT;

	WIRE_SET(point, x, x);
	WIRE_SET(point, y, y);
	return point;
}

static inline Displayd__Rect wire_rect(int32_t x, int32_t y, int32_t width, int32_t height)
{
	Displayd__Rect rect = DISPLAYD__RECT__INIT;

	WIRE_SET(rect, x, x);
	WIRE_SET(rect, y, y);
	WIRE_SET(rect, width, width);
	WIRE_SET(rect, height, height);
	return rect;
}

static inline const char *text_or_empty(const char *text)
{
	return text ? text : "";
}
