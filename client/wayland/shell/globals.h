/* The globals through which apps put surfaces on the screen. */
#pragma once

#include "client/wayland/server.h"

bool xdg_shell_init(struct server *server);
bool decoration_init(struct server *server);
bool layer_shell_init(struct server *server);

/* Places the bars and keyboards, and works out the server's `work_area`. */
void layer_shell_arrange(struct server *server);
