/* Puts the front end together, and runs its event loop. */
#pragma once

#include "client/wayland/server.h"
#include "common/error.h"

/* Connects to the daemon. It has no Wayland socket yet. NULL, with @error set, on failure. */
struct server *frontend_create(const struct server_options *options, struct error *error);
void frontend_destroy(struct server *server);

/* The two halves of a turn of the event loop: wait for requests and events, and handle them. */
void frontend_dispatch(struct server *server);
/* Then send what follows from them to the daemon and the apps. */
void frontend_flush(struct server *server);
