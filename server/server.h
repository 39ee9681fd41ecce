/* The daemon without its process: outputs, clients and what they share. */
#pragma once

#include "proto/arena.h"
#include "server/config/config.h"
#include "server/input/manager.h"
#include "server/ipc/throttle.h"
#include "server/quota.h"

struct output;
struct request;

struct server {
	struct loop *loop;
	struct config *config;
	/* Both may be NULL. */
	const char *trace_path, *state_folder;
	struct quotas quotas;
	struct list outputs, clients, layers;
	struct input_manager inputs;
	/* The clients that asked for state changes. */
	struct list subscribers;
	/* Answered, and kept so that the next commit need not allocate. */
	struct list spare_feedback;
	size_t n_spare_feedback;
	uint32_t last_output_id;
	/* Numbers clients and layers in the order of their creation. */
	uint64_t last_handle;
	/* Marks what the running commit has mentioned. */
	uint64_t commit_stamp;
	int64_t started_at;
	/* Limits the rate of warnings about clients: each one moves it later. */
	int64_t warning_budget_time;
	/* Destroyed, and still being stopped by their workers. */
	size_t n_stopping_streams;
	bool is_ending;

	/* request_dispatch(), so that ipc/ does not depend on requests/. */
	int (*dispatch)(struct request *request);
	struct throttle throttle;
	struct fd_closer *closer;
	struct compositor *compositor;
	struct converter *converter;
	/* One request and one event at a time, so all clients share these. */
	uint8_t *request_bytes, *event_bytes;
	struct arena arena;

	/* Optional: told whenever a backend reports a change. */
	loop_callback *observer;
	void *observer_data;
};

/* Takes @config, even on failure. No device is opened before the loop runs. */
int server_create(struct loop *loop, struct config *config, const char *trace_path,
		  const char *state_folder, struct server **server, struct error *error);
/* Apart from server_create(), so that only a daemon that goes on to run takes any device. */
void server_open_inputs(struct server *server);
/* Runs the loop for as long as cameras take to stop, unless something else quits it. */
void server_destroy(struct server *server);

/* Takes @config, even on failure, after which the old one is still in force. */
int server_reload(struct server *server, struct config *config, struct error *error);

void server_update_outputs(struct server *server);

/* 0 means the first. NULL, explained in @error, if there is none. */
struct output *server_find_output(struct server *server, uint32_t id, struct error *error);
