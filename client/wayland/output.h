/* wl_output and xdg-output: the screen as apps see it. */
#pragma once

#include "client/wayland/surface/surface.h"

bool output_init(struct server *server);
/* Tells every app what is in the server's `screen`. */
void output_announce(struct server *server);
/* Sends wl_surface.enter or leave, if that is news. */
void output_set_entered(struct surface *surface, bool has_entered);
