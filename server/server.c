/* Creates the server, and applies a config to its outputs. */
#include "server/server.h"

#include <stdlib.h>
#include <string.h>

#include "common/clock.h"
#include "common/log.h"
#include "proto/framing.h"
#include "server/client.h"
#include "server/compose/convert.h"
#include "server/ipc/fd_closer.h"
#include "server/output/output.h"
#include "server/requests/dispatch.h"

/* Room for the largest commit that the limits allow. */
#define UNPACK_BUDGET ((size_t)2 << 20)

static struct output *find_by_name(struct server *server, const char *name)
{
	list_for_each(struct output, output, &server->outputs, link)
		if (strcmp(output->name, name) == 0)
			return output;
	return NULL;
}

static const struct output_config *first_traceable(const struct config *config)
{
	list_for_each(const struct output_config, output, &config->outputs, link)
		if (output->backend->can_trace)
			return output;
	return NULL;
}

static int apply_output(struct server *server, const struct output_config *wanted,
			const char *trace_path, struct error *error)
{
	struct output *output = find_by_name(server, wanted->name);

	if (!output)
		output = output_create(server, wanted->name);
	if (!output)
		return error_no_memory(error);
	/* The list takes the order of the file. */
	list_remove(&output->link);
	list_add(&server->outputs, &output->link);
	return output_configure(output, wanted, trace_path, error);
}

/* Outputs that are not in @config close their devices, but keep their layers for now. */
static int apply_config(struct server *server, const struct config *config, struct error *error)
{
	const struct output_config *traced = first_traceable(config);

	list_for_each(struct output, output, &server->outputs, link)
		if (!output_can_keep_backend(output, config_find_output(config, output->name)))
			output_close_backend(output);
	list_for_each(const struct output_config, wanted, &config->outputs, link) {
		int result = apply_output(server, wanted,
					  wanted == traced ? server->trace_path : NULL, error);

		if (result < 0)
			return result;
	}
	limits_read(&server->quotas.limits, config->limits);
	return 0;
}

static void drop_outputs_without_backend(struct server *server)
{
	list_for_each_safe(struct output, output, &server->outputs, link)
		if (!output->backend)
			output_destroy(output);
}

int server_reload(struct server *server, struct config *config, struct error *error)
{
	int result = apply_config(server, config, error);
	struct error second_error;

	if (result == 0) {
		struct config *old = server->config;

		server->config = config;
		config = old;
	} else if (apply_config(server, server->config, &second_error) < 0) {
		log_error("the old settings no longer work either: %s", second_error.text);
	}
	/* No output may go on pointing into the config that is about to go. */
	list_for_each(struct output, output, &server->outputs, link)
		if (output->config != config_find_output(server->config, output->name))
			output_close_backend(output);
	if (result == 0)
		server_open_inputs(server);
	drop_outputs_without_backend(server);
	config_destroy(config);
	return result;
}

static bool allocate_parts(struct server *server)
{
	server->closer = fd_closer_create(server->loop);
	server->compositor = compositor_create();
	server->converter = converter_create();
	server->request_bytes = malloc(PROTOCOL_MAX_MESSAGE_SIZE);
	server->event_bytes = malloc(PROTOCOL_MAX_MESSAGE_SIZE);
	return server->closer && server->compositor && server->converter && server->request_bytes &&
	       server->event_bytes && throttle_init(&server->throttle, server->loop) == 0 &&
	       arena_init(&server->arena, UNPACK_BUDGET) == 0;
}

int server_create(struct loop *loop, struct config *config, const char *trace_path,
		  const char *state_folder, struct server **server, struct error *error)
{
	struct server *made = malloc(sizeof(*made));
	int result;

	if (!made) {
		config_destroy(config);
		return error_no_memory(error);
	}
	*made = (struct server){ .loop = loop,
				 .dispatch = request_dispatch,
				 .config = config,
				 .trace_path = trace_path,
				 .state_folder = state_folder,
				 .started_at = clock_now() };
	list_init(&made->quotas.users);
	list_init(&made->outputs);
	list_init(&made->clients);
	list_init(&made->layers);
	list_init(&made->subscribers);
	list_init(&made->spare_feedback);
	input_manager_init(&made->inputs);
	if (trace_path && !first_traceable(config))
		result =
			error_set(error, -EINVAL,
				  "--trace logs the bus of a DBI panel, and no output has one. Use "
				  "--backend sim, spidev, i2c or ioctl.");
	else if (!allocate_parts(made))
		result = error_no_memory(error);
	else
		result = apply_config(made, config, error);
	if (result < 0)
		server_destroy(made);
	else
		*server = made;
	return result;
}

void server_open_inputs(struct server *server)
{
	input_manager_configure(server, server->config);
}

void server_destroy(struct server *server)
{
	input_manager_configure(server, NULL);
	/* Backends go first, so that the picture stays as the clients left it. */
	list_for_each(struct output, output, &server->outputs, link)
		output_close_backend(output);
	list_for_each_safe(struct client, client, &server->clients, link)
		client_destroy(client);
	/* Before the loop runs again, since their timers would look for the backends. */
	drop_outputs_without_backend(server);
	server->is_ending = true;
	if (server->n_stopping_streams > 0)
		loop_run(server->loop);
	feedback_free_spares(server);
	arena_finish(&server->arena);
	throttle_finish(&server->throttle);
	fd_closer_destroy(server->closer);
	if (server->converter)
		converter_destroy(server->converter);
	if (server->compositor)
		compositor_destroy(server->compositor);
	free(server->request_bytes);
	free(server->event_bytes);
	config_destroy(server->config);
	free(server);
}

void server_update_outputs(struct server *server)
{
	list_for_each(struct output, output, &server->outputs, link)
		output_update(output);
}

struct output *server_find_output(struct server *server, uint32_t id, struct error *error)
{
	list_for_each(struct output, output, &server->outputs, link)
		if (id == 0 || output->id == id)
			return output;
	error_format(error, "there is no output %u. Use the id of an OutputInfo event.", id);
	return NULL;
}
