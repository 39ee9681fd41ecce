/* Puts the front end together, and runs its event loop. */
#pragma once

#include "client/wayland/server.h"
#include "common/error.h"

/* Connects to the daemon. It has no Wayland socket yet. NULL, with @error set, on failure. */
struct server *frontend_create(const struct server_options *options, struct error *error);
void frontend_destroy(struct server *server);

/* Waits for requests or events, handles them, and sends out what follows from them. */
void frontend_run_once(struct server *server);
