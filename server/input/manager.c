/* Creates the inputs of a config, and attaches and detaches their devices. */
#include "server/input/manager.h"

#include <stdlib.h>
#include <string.h>

#include "common/clock.h"
#include "common/log.h"
#include "server/client.h"
#include "server/input/hotplug.h"
#include "server/input/input.h"
#include "server/output/output.h"

static void detach(struct input_device *device)
{
	struct input *input = device->input;

	for (size_t i = 0; i < device->n_fds; i++)
		loop_remove(device->watches[i]);
	loop_remove(device->timer);
	input_cancel(input, device);
	list_remove(&device->link);
	list_add(&input->server->inputs.closing, &device->link);
}

static void read_device(void *data)
{
	struct input_device *device = data;
	int64_t next = device->ops->read(device, &input_device_sink, clock_now());

	if (next >= 0) {
		loop_arm(device->timer, next);
		return;
	}
	log_info("input '%s': %s has gone.", device->input->config->name, device->path);
	detach(device);
	hotplug_request_scan(device->input->server->inputs.hotplug);
}

static void attach(struct input *input, struct input_device *device, struct error *problem)
{
	struct loop *loop = input->server->loop;
	bool is_watched;

	list_remove(&device->link);
	list_add(&input->devices, &device->link);
	device->input = input;
	device->timer = loop_add_timer(loop, read_device, device);
	is_watched = device->timer;
	for (size_t i = 0; i < device->n_fds; i++) {
		device->watches[i] =
			loop_add_watch(loop, device->fds[i], LOOP_READABLE, read_device, device);
		is_watched &= device->watches[i] != NULL;
	}
	if (is_watched) {
		log_info("input '%s': using %s (%s).", input->config->name, device->path,
			 device->name);
		return;
	}
	error_format(problem, "out of memory.");
	detach(device);
}

static void prepare_scan(void *data, struct scan *scan)
{
	struct input_manager *manager = data;

	list_move_all(&scan->closing, &manager->closing);
	list_for_each(struct input, input, &manager->inputs, link) {
		struct scan_target *target = &scan->targets[scan->n_targets++];

		*target = (struct scan_target){ input->config };
		list_init(&target->opened);
		list_for_each(struct input_device, device, &input->devices, link) {
			target->has_gpio |= device->number == 0;
			target->has_evdev |= device->number != 0;
			if (device->number != 0)
				scan->taken[scan->n_taken++] = device->number;
		}
	}
}

static void finish_scan(void *data, struct scan *scan)
{
	struct input_manager *manager = data;
	struct scan_target *target = scan->targets;

	list_for_each(struct input, input, &manager->inputs, link) {
		/* The list of present devices in the text changes often, and is no news. */
		size_t compared = strcspn(target->problem.text, ".") + 1;

		list_for_each_safe(struct input_device, device, &target->opened, link)
			attach(input, device, &target->problem);
		if (target->problem.text[0] &&
		    strncmp(target->problem.text, input->problem.text, compared) != 0)
			log_warning("input '%s': %s", input->config->name, target->problem.text);
		input->problem = target->problem;
		target++;
	}
}

void input_manager_init(struct input_manager *manager)
{
	list_init(&manager->inputs);
	list_init(&manager->closing);
}

/* Takes the input of @old whose section is the same as @config, or makes a new one. */
static struct input *reuse_input(struct server *server, struct list *old,
				 const struct input_config *config)
{
	struct input *created;

	list_for_each(struct input, input, old, link) {
		if (strcmp(input->config->name, config->name) == 0 &&
		    settings_equal(input->config->settings, config->settings, NULL)) {
			list_remove(&input->link);
			return input;
		}
	}
	created = calloc(1, sizeof(*created));
	if (created) {
		created->server = server;
		list_init(&created->devices);
	}
	return created;
}

static void bind_output(struct input *input)
{
	const char *name = settings_text(input->config->settings, "output");

	list_for_each(const struct output, output, &input->server->outputs, link) {
		if (!output->backend || (name && strcmp(output->name, name) != 0))
			continue;
		/* A reload can make another output the first. */
		if (output->id != input->output_id)
			list_for_each(struct input_device, device, &input->devices, link)
				input_cancel(input, device);
		input->output_id = output->id;
		return;
	}
}

static void add_inputs(struct server *server, const struct config *config, struct list *old)
{
	list_for_each(const struct input_config, wanted, &config->inputs, link) {
		struct input *input;

		if (!settings_bool(wanted->settings, "enabled"))
			continue;
		input = reuse_input(server, old, wanted);
		if (!input) {
			log_error("input '%s': out of memory.", wanted->name);
			continue;
		}
		input->config = wanted;
		input->has_calibration = false;
		bind_output(input);
		list_add(&server->inputs.inputs, &input->link);
	}
}

static void destroy_input(struct input *input)
{
	input_grab_raw(input, NULL);
	list_for_each_safe(struct input_device, device, &input->devices, link)
		detach(device);
	free(input);
}

void input_manager_configure(struct server *server, const struct config *config)
{
	static const struct hotplug_listener listener = { prepare_scan, finish_scan };
	struct input_manager *manager = &server->inputs;
	struct error error;
	struct list old;

	hotplug_destroy(manager->hotplug);
	manager->hotplug = NULL;
	list_init(&old);
	list_move_all(&old, &manager->inputs);
	if (config)
		add_inputs(server, config, &old);
	list_for_each_safe(struct input, input, &old, link)
		destroy_input(input);
	if (!list_empty(&manager->inputs) &&
	    hotplug_create(server->loop, &listener, manager, &manager->hotplug, &error) < 0) {
		log_error("%s", error.text);
		list_for_each_safe(struct input, input, &manager->inputs, link)
			destroy_input(input);
		list_init(&manager->inputs);
	}
	devices_close(&manager->closing);
}

void input_manager_forget_client(struct client *client)
{
	struct server *server = client->server;

	list_for_each(struct input, input, &server->inputs.inputs, link) {
		if (input->raw.client == client)
			input_grab_raw(input, NULL);
		input_cancel(input, client);
	}
	list_for_each(struct output, output, &server->outputs, link) {
		router_forget_client(&output->router, client);
		router_cancel(output, client, clock_now());
	}
}

bool input_manager_is_calibrating(const struct output *output)
{
	list_for_each(const struct input, input, &output->server->inputs.inputs, link)
		if (input->raw.client && input->output_id == output->id)
			return true;
	return false;
}

struct input *input_manager_find(struct server *server, const char *name, struct error *error)
{
	list_for_each(struct input, input, &server->inputs.inputs, link)
		if (name && strcmp(input->config->name, name) == 0)
			return input;
	error_format(
		error,
		"there is no input '%.80s'. 'displayctl status' lists the [input NAME] sections "
		"of displayd's config.",
		name ? name : "");
	return NULL;
}
