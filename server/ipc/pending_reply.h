/* A reply that is sent later, when the panel or a stream is ready. */
#pragma once

#include <stdint.h>

#include "common/error.h"
#include "common/list.h"

struct client;
struct stream_info;

struct pending_reply {
	/* For a list of its owner's, and the client's list. */
	struct list link, client_link;
	/* NULL once the client has gone. */
	struct client *client;
	uint32_t serial;
};

/* Counts against the client's limit of unanswered requests. */
int pending_reply_create(struct client *client, uint32_t serial, struct pending_reply **reply,
			 struct error *error);

/* Each of these sends the reply and frees it. @error explains a negative @result. */
void pending_reply_send(struct pending_reply *reply, int result, const struct error *error);
void pending_reply_send_register(struct pending_reply *reply, uint8_t *bytes, size_t size);
void pending_reply_send_stream(struct pending_reply *reply, const struct stream_info *info);

void pending_replies_forget_client(struct client *client);
