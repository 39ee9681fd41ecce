/* Tells the user why a new layer cannot be seen. */
#pragma once

#include "client/displayctl/command.h"

/* Prints a note if this connection's layer @name is completely covered, or off the screen. */
void visibility_warn(const struct call *call, const char *name);
