/* The events that did not fit into a client's socket. Input events are merged while they wait. */
#pragma once

#include <stdint.h>

#include "common/error.h"
#include "common/list.h"
#include "proto/framing.h"

/* Presses and releases have their own limit, since only the user or an administrator makes them. */
#define MAX_QUEUED_INPUT 65536

enum event_class {
	/* Not input. It counts against `queued-events`. */
	EVENT_PLAIN,
	/* A press, release or cancel. Nothing is merged across it. */
	EVENT_TRANSITION,
	/* Only the newest counts. */
	EVENT_MOTION,
	/* They add up. */
	EVENT_STEPS,
	/* A gain and a loss cancel out. */
	EVENT_FOCUS,
};

struct event_tag {
	enum event_class class;
	/* Only events of one class and subject are merged. */
	uint64_t subject;
	int32_t steps;
};

struct event_queue {
	struct list events;
	size_t n_plain, n_input;
};

void event_queue_init(struct event_queue *queue);
void event_queue_clear(struct event_queue *queue);

static inline bool event_queue_is_empty(const struct event_queue *queue)
{
	return list_empty(&queue->events);
}

int event_queue_add(struct event_queue *queue, const struct packet *packet, struct event_tag tag,
		    size_t plain_limit, struct error *error);

/* Removes the waiting event that one with @tag merges with, if any, and puts its tag in @tag. */
bool event_queue_withdraw(struct event_queue *queue, struct event_tag *tag);

/* Sends as many as fit. 0 once it is empty, or the error of packet_send(). */
int event_queue_flush(struct event_queue *queue, int fd);
