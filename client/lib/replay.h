/* Replay of all objects after a reconnect. */
#pragma once

#include "client/lib/util.h"

/* Ends with DISPLAY_EVENT_RECONNECTED, unless this daemon is lost too. */
void replay_all(struct display *display);
