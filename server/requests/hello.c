/* Handles Hello and Subscribe. */
#include <stdio.h>
#include <string.h>

#include "server/ipc/reply.h"
#include "server/output/output.h"
#include "server/requests/handlers.h"

static const char *const capabilities[] = {
	"layers",	 "dma-buf",   "scaling", "capture",  "recording", "ring-stream",
	"camera-stream", "exclusive", "power",	 "controls", "status",	  "input",
};

static int check_capability(struct request *request, const char *name)
{
	for (size_t i = 0; i < ARRAY_SIZE(capabilities); i++)
		if (strcmp(capabilities[i], name) == 0)
			return 0;
	return error_set(&request->error, -ENOTSUP,
			 "this displayd lacks the capability '%.80s'. Upgrade it.", name);
}

static int check_hello(struct request *request, const Displayd__Hello *hello)
{
	int result = request_check_name(request, hello->name, "the client's name");

	if (request->client->has_greeted)
		return error_set(&request->error, -EINVAL, "Hello may be sent only once.");
	if (hello->version < 1)
		return error_set(&request->error, -ENOTSUP,
				 "Hello must give a protocol version; this displayd speaks %d.",
				 PROTOCOL_VERSION);
	for (size_t i = 0; result == 0 && i < hello->n_required_capabilities; i++)
		result = check_capability(request, hello->required_capabilities[i]);
	return result;
}

static void send_welcome(struct request *request)
{
	Displayd__Welcome welcome = DISPLAYD__WELCOME__INIT;
	Displayd__Reply reply = DISPLAYD__REPLY__INIT;
	struct client *client = request->client;
	uint32_t formats[N_FORMATS];

	for (enum pixel_format format = FORMAT_NONE; format < N_FORMATS; format++)
		if (format_is(format, FORMAT_SOURCE | FORMAT_VIDEO))
			formats[welcome.n_formats++] = format_info(format)->fourcc;
	welcome.formats = formats;
	welcome.n_capabilities = ARRAY_SIZE(capabilities);
	welcome.capabilities = (char **)capabilities;
	PROTO_SET(welcome, version, MIN(request->message->hello->version, PROTOCOL_VERSION));
	PROTO_SET(welcome, administrator, client->is_administrator);
	PROTO_SET(welcome, max_message_size, client->server->quotas.limits.message_size);
	reply.result_case = DISPLAYD__REPLY__RESULT_WELCOME;
	reply.welcome = &welcome;
	event_reply(client, request->serial, &reply);
}

int handle_hello(struct request *request)
{
	const Displayd__Hello *hello = request->message->hello;
	struct client *client = request->client;
	int result = check_hello(request, hello);

	if (result < 0)
		return result;
	client->has_greeted = true;
	snprintf(client->name, sizeof(client->name), "%s", hello->name ? hello->name : "");
	event_all_outputs(client);
	send_welcome(request);
	return REQUEST_ANSWERED;
}

int handle_subscribe(struct request *request)
{
	struct client *client = request->client;

	list_remove(&client->subscriber_link);
	if (!request->message->subscribe->states)
		return 0;
	list_add(&client->server->subscribers, &client->subscriber_link);
	event_all_states(client);
	return 0;
}
