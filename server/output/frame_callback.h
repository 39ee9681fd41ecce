/*
 * Tells clients when to draw: after their commit is composed, at most once a period, and so that
 * the new frame is ready when the backend can start on it.
 */
#pragma once

#include <stdint.h>

#include "common/error.h"
#include "common/list.h"

struct client;
struct output;

struct frame_callbacks {
	/* Those that came with a commit that is still pending, and the rest. */
	struct list waiting, due;
	/* The feedback queue's epoch when `waiting` was last added to. */
	uint64_t epoch;
	struct loop_source *timer;
	/* When the timer fires, or TIME_NEVER. */
	int64_t armed_at;
	int64_t not_before;
};

/* False if memory ran out; frame_callbacks_finish() is needed either way. */
bool frame_callbacks_init(struct output *output);
void frame_callbacks_finish(struct output *output);

/* Checks the id, and makes sure that frame_callback_add() cannot fail. */
int frame_callback_reserve(struct client *client, uint32_t output_id, struct error *error);
void frame_callback_add(struct client *client, uint32_t output_id);

void frame_callbacks_update(struct output *output);
void frame_callbacks_forget_client(struct client *client);
