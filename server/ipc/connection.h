/*
 * A client's socket. One request is read per turn of the loop, and none while
 * events wait to be sent, so a client that floods or never reads slows only itself.
 */
#pragma once

#include "proto/framing.h"
#include "server/ipc/event_queue.h"
#include "server/server.h"

enum broadcast {
	BROADCAST_OUTPUTS = 1 << 0,
	BROADCAST_STATES = 1 << 1,
};

struct connection {
	struct server *server;
	int fd;
	struct loop_source *readable, *writable;
	bool is_reading, is_held;
	/* A request took long, so this many of the next ones are throttled. */
	int n_slow_turns;
	/* The broadcasts that were skipped because the client reads too slowly. */
	unsigned int skipped_broadcasts;
	/* Events go nowhere: the peer has gone, or is about to be dropped. */
	bool discards_events;
	bool is_closing;
	struct throttled_task task;
	struct event_queue queue;
	/* A request that waits for its turn or a dma-buf's fence, holding up those behind it. */
	struct {
		uint8_t *bytes;
		size_t size, capacity;
		int64_t deadline;
		struct loop_source *fence, *timer;
		/* Keeps the watched descriptor open, should its layer be taken away meanwhile. */
		struct buffer *buffer;
	} parked;
};

/* @connection is part of a struct client. 0, or -ENOMEM with @fd still the caller's. */
int connection_init(struct connection *connection, struct server *server, int fd);
void connection_finish(struct connection *connection);

/*
 * Serves what a new peer has sent already, so that a bad or abandoned connection costs no
 * further turn of the loop. It may destroy the client.
 */
void connection_serve_first(struct connection *connection);

/* While held, none of its further requests is read. */
void connection_hold(struct connection *connection, bool is_held);

/* Never fails and never destroys the client; that happens on a later turn if it must. */
void connection_send(struct connection *connection, const struct packet *packet);
/* The same for an input event. */
void connection_send_tagged(struct connection *connection, const struct packet *packet,
			    struct event_tag tag);

/*
 * Other clients cause broadcasts, and must not be able to get a slow reader dropped.
 * After true, the client gets the current values when it has read its queue.
 */
bool connection_skips(struct connection *connection, enum broadcast broadcast);

/* Sends a last error, and has the client destroyed on a later turn. */
void connection_fail(struct connection *connection, uint32_t serial, int code,
		     const struct error *error);

/* Closes a client's socket, whose unread packets may hold descriptors of any kind. */
void connection_close_socket(struct server *server, int fd);
