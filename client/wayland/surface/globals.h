/* The globals through which apps make surfaces and describe them. */
#pragma once

#include "client/wayland/server.h"

bool compositor_init(struct server *server);
bool subcompositor_init(struct server *server);
bool viewporter_init(struct server *server);
