/* A reply that is sent later, when the panel or a stream is ready. */
#include "server/ipc/pending_reply.h"

#include <stdlib.h>

#include "server/ipc/reply.h"

int pending_reply_create(struct client *client, uint32_t serial, struct pending_reply **reply,
			 struct error *error)
{
	int result = client_check_unanswered(client, 1, error);

	if (result < 0)
		return result;
	*reply = malloc(sizeof(**reply));
	if (!*reply)
		return error_no_memory(error);
	**reply = (struct pending_reply){ .client = client, .serial = serial };
	list_init(&(*reply)->link);
	list_add(&client->pending_replies, &(*reply)->client_link);
	client->n_unanswered++;
	return 0;
}

static void finish(struct pending_reply *reply, int result, const struct error *error,
		   Displayd__Reply *message)
{
	struct client *client = reply->client;

	list_remove(&reply->link);
	list_remove(&reply->client_link);
	if (client) {
		client->n_unanswered--;
		if (result < 0)
			event_error(client, reply->serial, result, error);
		else
			event_reply(client, reply->serial, message);
	}
	free(reply);
}

void pending_reply_send(struct pending_reply *reply, int result, const struct error *error)
{
	finish(reply, result, error, NULL);
}

void pending_reply_send_register(struct pending_reply *reply, uint8_t *bytes, size_t size)
{
	Displayd__RegisterValue value = DISPLAYD__REGISTER_VALUE__INIT;
	Displayd__Reply message = DISPLAYD__REPLY__INIT;

	PROTO_SET(value, data, ((ProtobufCBinaryData){ size, bytes }));
	message.result_case = DISPLAYD__REPLY__RESULT_REGISTER_VALUE;
	message.register_value = &value;
	finish(reply, 0, NULL, &message);
}

void pending_reply_send_stream(struct pending_reply *reply, const struct stream_info *info)
{
	Displayd__StreamInfo stream = DISPLAYD__STREAM_INFO__INIT;
	Displayd__Reply message = DISPLAYD__REPLY__INIT;

	PROTO_SET(stream, format, format_info(info->format)->fourcc);
	PROTO_SET(stream, width, info->width);
	PROTO_SET(stream, height, info->height);
	message.result_case = DISPLAYD__REPLY__RESULT_STREAM;
	message.stream = &stream;
	finish(reply, 0, NULL, &message);
}

void pending_replies_forget_client(struct client *client)
{
	list_for_each_safe(struct pending_reply, reply, &client->pending_replies, client_link) {
		reply->client = NULL;
		list_remove(&reply->client_link);
	}
}
