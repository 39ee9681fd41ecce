/*
 * The display handle, as the library's own files see it.
 *
 * Reading from the daemon never sends and never runs the app's code. Only session.c reconnects.
 * Files call each other in the order of meson.build. Names that begin with display_ are exported.
 */
#pragma once

#include <display-client.h>
#include <errno.h>

#include "common/error.h"
#include "common/list.h"
#include "proto/arena.h"
#include "proto/display.pb-c.h"
#include "proto/framing.h"

enum connection_state {
	CONNECTION_DOWN,
	/* Hello is sent. */
	CONNECTION_HANDSHAKE,
	/* Welcome has come, and the daemon does not have our objects yet. */
	CONNECTION_WELCOMED,
	CONNECTION_UP,
};

struct output {
	struct list link;
	/* The `id` stays the same for the app, even if a new daemon uses another number. */
	struct display_output_info info;
	char name[PROTOCOL_MAX_NAME + 1];
	/* This daemon's number for it, or 0. */
	uint32_t wire_id;
	bool is_present;
};

/* Set by dispatch.c. These are the only calls from a lower file to a higher one. */
struct listener {
	/* A packet has arrived. Must not send, and must not run the app's code. */
	void (*message)(struct display *display, const void *data, size_t size);
	/* The connection has just been closed. The same limits apply. */
	void (*disconnected)(struct display *display);
	/* A new daemon has sent its Welcome, and needs all objects again. */
	void (*reconnected)(struct display *display);
	/* Sends, without waiting, the requests that became due while reading. */
	void (*flush)(struct display *display);
};

struct connection {
	enum connection_state state;
	int socket;
	uint8_t *inbox, *outbox;
	struct arena arena;
	size_t max_message_size;
	/* Counts requests. The low half is the serial on the wire. */
	uint64_t last_number;
	uint32_t hello_serial, awaited_serial;
	/* The reply to `awaited_serial`. Valid until the next read. */
	const Displayd__Reply *reply;
	/* Why the connection is closed. */
	int close_code;
	struct error close_reason;
	/* It was lost after the handshake, and not during it. */
	bool was_up;
};

struct session {
	char *path;
	char name[PROTOCOL_MAX_NAME + 1];
	int64_t timeout_ms;
	/* DISPLAY_CONNECT_* */
	uint32_t flags;
	bool has_connected, reconnects, is_replaying, watches_states;
	int timer_fd;
	int64_t retry_at, retry_delay;

	bool is_administrator;
	char **capabilities;
	uint32_t *formats;
	size_t n_capabilities, n_formats;
};

struct handler {
	display_event_handler function;
	void *data;
};

struct event_queue {
	/* Input events go to `on_input` if it is set. All others go to `on_event`. */
	struct handler on_event, on_input;
	struct queued_event *ring;
	size_t first, count, capacity;
	/* Readable while display_dispatch() has work that the socket does not signal. */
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
	/* Replay records that the daemon may still refuse, oldest first, and unused records. */
	struct list unconfirmed, free_records;
	size_t n_free_records;
	/* The first refused commit, while the app has no event handler. */
	int refusal_code;
	struct error refusal;
};

struct input {
	/* The touches, keys and focus that have begun, oldest first. */
	struct press *presses;
	size_t n_presses, capacity;
};

struct display {
	struct error error;
	int epoll_fd;
	const struct listener *listener;
	struct connection connection;
	struct session session;
	struct event_queue events;
	struct commits commits;
	struct input input;

	struct list outputs, buffers, layers, swapchains, streams, recordings;
	uint32_t last_id;
	/* Requests that became due while reading. session_flush() sends them. */
	bool has_unused_buffers, has_lost_frame_requests;
	struct control_copy *control_copy;
};
