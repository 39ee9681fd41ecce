/* Queues requests for the panel's controller, and remembers what they set. */
#pragma once

#include "backends/backend.h"
#include "common/list.h"

struct client;
struct output;

struct panel_queue {
	/* The backend is working on the first. */
	struct list jobs;
	/* Empty in normal mode. */
	struct rect partial_rows;
	/* The last job that set each control, for its values. */
	struct list controls;
};

void panel_queue_init(struct panel_queue *queue);
/* Queues a copy of @request for the backend. After 0, @serial is answered when that is done. */
int panel_queue_submit(struct output *output, const struct backend_request *request,
		       struct client *client, uint32_t serial, struct error *error);
void panel_queue_request_done(struct output *output);

/* What control number @index was last set to, or NULL. */
const struct backend_request *panel_queue_find_control(const struct output *output, uint32_t index);

void panel_queue_forget_controls(struct output *output);
void panel_queue_forget_backend(struct output *output);
