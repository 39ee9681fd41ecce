/* Unpacks a request, checks its rights, and calls its handler. */
#include "server/requests/dispatch.h"

#include <string.h>

#include "common/log.h"
#include "server/ipc/reply.h"
#include "server/requests/handlers.h"

static int handle_ping(struct request *request)
{
	return 0;
}

#define BODY(NAME) [DISPLAYD__REQUEST__BODY_##NAME]

static const struct route {
	request_handler *handle;
	/* What only an administrator may do with it; NULL if it is open to all. */
	const char *privilege;
	bool takes_fds;
} routes[] = {
	BODY(HELLO) = { handle_hello },
	BODY(PING) = { handle_ping },
	BODY(CREATE_BUFFER) = { handle_create_buffer, .takes_fds = true },
	BODY(DESTROY_BUFFER) = { handle_destroy_buffer },
	BODY(CREATE_LAYER) = { handle_create_layer },
	BODY(COMMIT) = { handle_commit },
	BODY(CAPTURE) = { handle_capture },
	BODY(START_RECORDING) = { handle_start_recording },
	BODY(QUEUE_RECORDING_BUFFER) = { handle_queue_recording_buffer },
	BODY(STOP_RECORDING) = { handle_stop_recording },
	BODY(CREATE_STREAM) = { handle_create_stream, .takes_fds = true },
	BODY(DESTROY_STREAM) = { handle_destroy_stream },
	BODY(SUBSCRIBE) = { handle_subscribe },
	BODY(GET_STATUS) = { handle_get_status },
	BODY(CONFIGURE_OUTPUT) = { handle_configure_output, "rotate, pan or recolour an output" },
	BODY(SET_POWER) = { handle_set_power, "change the power mode" },
	BODY(SET_BACKLIGHT) = { handle_set_backlight, "set the backlight" },
	BODY(SET_PARTIAL_MODE) = { handle_set_partial_mode, "change the partial display mode" },
	BODY(REINIT) = { handle_reinit, "initialise the panel again" },
	BODY(LIST_CONTROLS) = { handle_list_controls },
	BODY(SET_CONTROL) = { handle_set_control, "set engineering controls" },
	BODY(READ_REGISTER) = { handle_read_register, "read raw registers" },
	BODY(WRITE_REGISTER) = { handle_write_register, "write raw registers" },
	BODY(INJECT_INPUT) = { handle_inject_input, "inject input" },
	BODY(GRAB_RAW_TOUCH) = { handle_grab_raw_touch, "read raw touches" },
	BODY(CONFIGURE_INPUT) = { handle_configure_input, "calibrate an input" },
};

static int unpack(struct request *request)
{
	struct arena *arena = &request->client->server->arena;

	request->message = arena_unpack(arena, &displayd__request__descriptor,
					request->packet->data, request->packet->size);
	if (!request->message && arena->exhausted)
		return error_set(
			&request->error, -EDQUOT,
			"limit reached: the message unpacks to more than %zu KiB. Split it.",
			arena->size >> 10);
	if (!request->message)
		return error_set(
			&request->error, -EBADMSG,
			"malformed message: its %zu bytes are not a displayd.Request. Send "
			"one message per packet, with no length before it.",
			request->packet->size);
	request->serial = request->message->serial;
	if (!request->client->has_greeted &&
	    request->message->body_case != DISPLAYD__REQUEST__BODY_HELLO)
		return error_set(&request->error, -EBADMSG, "the first request must be Hello.");
	return 0;
}

/* A request whose body has a field `output` is about that output. */
static int find_output(struct request *request)
{
	const ProtobufCMessage *body = (const ProtobufCMessage *)request->message->hello;
	const ProtobufCFieldDescriptor *field =
		protobuf_c_message_descriptor_get_field_by_name(body->descriptor, "output");
	uint32_t id;

	if (!field)
		return 0;
	memcpy(&id, (const char *)body + field->offset, sizeof(id));
	request->output = server_find_output(request->client->server, id, &request->error);
	return request->output ? 0 : -ENOENT;
}

static int route_request(struct request *request)
{
	size_t body = request->message->body_case;
	const struct route *route = body < ARRAY_SIZE(routes) ? &routes[body] : NULL;
	int result = 0;

	if (!route || !route->handle)
		return error_set(&request->error, -ENOTSUP,
				 "the request is empty, or newer than this displayd. Check the "
				 "capabilities in Welcome.");
	if (request->lost_fds)
		return error_set(&request->error, -EMFILE,
				 "displayd has run out of descriptors. Try again, or raise its "
				 "limit of open files.");
	if (request->packet->n_fds > 0 && !route->takes_fds)
		return error_set(
			&request->error, -EINVAL,
			"stray descriptors: only CreateBuffer and CreateStream carry any.");
	if (route->privilege)
		result = client_require_administrator(request->client, route->privilege,
						      &request->error);
	if (result == 0)
		result = find_output(request);
	return result < 0 ? result : route->handle(request);
}

int request_dispatch(struct request *request)
{
	struct client *client = request->client;
	int result = unpack(request);
	bool is_understood = result == 0;

	event_end_batch(client);
	if (is_understood)
		result = route_request(request);
	if (result == 0) {
		event_reply(client, request->serial, NULL);
	} else if (result < 0 && (!is_understood || !client->has_greeted)) {
		connection_fail(&client->connection, request->serial, result, &request->error);
	} else if (result < 0) {
		log_debug("refused a request of '%s': %s", client->name, request->error.text);
		event_error(client, request->serial, result, &request->error);
	}
	return result;
}
