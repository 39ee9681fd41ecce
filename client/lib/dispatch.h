/* Connects the socket and the session to the objects above them. */
#pragma once

#include "client/lib/private.h"

extern const struct listener dispatch_listener;
