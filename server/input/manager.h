/* All [input NAME] sections of the running daemon, and the life of their devices. */
#pragma once

#include "common/error.h"
#include "common/list.h"

struct client;
struct config;
struct hotplug;
struct input;
struct output;
struct server;

struct input_manager {
	/* Of struct input, in the order of the config file. */
	struct list inputs;
	/* Devices that have gone, until the next scan closes them. */
	struct list closing;
	/* NULL while there is no input. */
	struct hotplug *hotplug;
};

void input_manager_init(struct input_manager *manager);
/*
 * Follows @config, or closes everything for NULL. The old config must still exist. Sections that
 * have not changed keep their devices. A device that cannot be opened is logged, and no failure.
 */
void input_manager_configure(struct server *server, const struct config *config);

/* Cancels what @client has injected, ends its grabs, and sends it nothing more. */
void input_manager_forget_client(struct client *client);

/* Whether a client has grabbed the raw touches of an input on @output. */
bool input_manager_is_calibrating(const struct output *output);

/* NULL, explained in @error, if there is none of that @name, which may be NULL. */
struct input *input_manager_find(struct server *server, const char *name, struct error *error);
