/* The command line of displayd-wayland. */
#pragma once

#include "client/wayland/server.h"

#define OPTIONS_OK (-1)

struct options {
	struct server_options server;
	/* The Wayland socket's name, or NULL for the first free wayland-N. */
	const char *wayland_display;
	/* Its first entry is NULL if there is no command. */
	char **command;
};

/* Returns OPTIONS_OK, or the status to exit with. */
int options_read(struct options *options, int argc, char **argv);
