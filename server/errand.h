/* Requests whose answer has to wait for the panel. */
#pragma once

#include "backends/backend.h"
#include "common/list.h"
#include "proto/display.pb-c.h"

struct client;
struct output;
struct request;

struct errand {
	/* In one of the output's lists, and the client's. */
	struct list link, client_link;
	/* NULL once it has gone. */
	struct client *client;
	uint32_t serial;
	/* Unused by one that waits for a power mode. */
	struct backend_request job;
};

struct errands {
	/* The backend is working on the first. */
	struct list queue;
	/* Empty in normal mode. */
	struct rect partial_rows;
	/* The last errand that set each control, for its values. */
	struct list controls;
};

/* Counts against the client's unanswered requests. */
int errand_create(struct request *request, struct errand **errand);
/* Answers with @reply, which may be NULL, or with @error for a negative @result. Frees it. */
void errand_finish(struct errand *errand, int result, const struct error *error,
		   Displayd__Reply *reply);

void errands_init(struct errands *errands);
/* Has the backend do a copy of @job when its turn comes. Returns what the handler should. */
int errands_submit(struct request *request, const struct backend_request *job);
void errands_request_done(struct output *output);

/* What control number @index was last set to, or NULL. */
const struct backend_request *errands_find_control(const struct output *output, uint32_t index);

void errands_forget_controls(struct output *output);
void errands_forget_backend(struct output *output);
void errands_forget_client(struct client *client);
