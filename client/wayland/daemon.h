/* The connection to displayd: its events come in, and the scene goes out once in each frame. */
#pragma once

#include "client/wayland/server.h"
#include "common/error.h"

/* Connects, and sets the server's `daemon` and `screen`. */
bool daemon_init(struct server *server, struct error *error);
void daemon_finish(struct server *server);

/* Commits what has changed, unless all of it has to wait for the next frame. */
void daemon_send_scene(struct server *server);
