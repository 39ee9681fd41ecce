/* One connection: who is behind it, and what it has made. */
#pragma once

#include <sys/socket.h>

#include "proto/framing.h"
#include "server/id_map.h"
#include "server/ipc/connection.h"
#include "server/server.h"
#include "server/stream/stream.h"

#define BATCH_MAX_EVENTS 8

/* In rising order of weight, for a commit whose outputs give different results. */
enum outcome {
	OUTCOME_NONE,
	OUTCOME_SUPERSEDED,
	OUTCOME_PRESENTED,
	OUTCOME_NOT_SHOWN
};

/* Events that wait for the client's next Frame event, so that it wakes only once for them all. */
struct event_batch {
	bool is_open;
	size_t n_releases, n_feedbacks;
	struct batched_release {
		uint32_t buffer, attach_count;
	} releases[BATCH_MAX_EVENTS];
	struct batched_feedback {
		uint32_t serial;
		enum outcome outcome;
		int64_t time;
		uint64_t sequence;
	} feedbacks[BATCH_MAX_EVENTS];
};

struct client {
	struct list link, subscriber_link;
	struct server *server;
	struct connection connection;
	struct event_batch batch;
	struct account *account;
	uint64_t handle;
	struct ucred peer;
	bool is_administrator, has_greeted;
	char name[PROTOCOL_MAX_NAME + 1];
	struct id_map buffers, layers, streams, recordings;
	/* Of struct feedback, struct frame_callback and struct pending_reply. */
	struct list feedback, frame_callbacks, pending_replies;
	/* The entries of `feedback` and `pending_replies`. */
	size_t n_unanswered;
	/* One bit for each id that a touch on its layers has now. */
	uint64_t touch_ids;
	struct {
		uint64_t commits, presented, superseded, not_shown;
		struct stream_stats ended_streams;
	} counts;
};

/* Takes @fd, a connected socket. A refusal is explained to the peer, and returns NULL. */
struct client *client_create(struct server *server, int fd);
void client_destroy(struct client *client);

/* Tells the peer of @fd why it is not served, and closes @fd. */
void client_refuse(struct server *server, int fd, int code, const struct error *error);

/* Checks the peer's groups again. A client that is no longer an administrator is dropped. */
void client_update_role(struct client *client);

/* 0, or -EACCES naming @action, a verb phrase such as "change the power mode". */
int client_require_administrator(const struct client *client, const char *action,
				 struct error *error);

/* 0, or -EDQUOT if the client cannot leave @count more requests unanswered. */
int client_check_unanswered(const struct client *client, size_t count, struct error *error);
