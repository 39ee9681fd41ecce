/* Tells a new daemon all that the old one knew. */
#pragma once

#include "client/lib/display.h"

/* Ends with DISPLAY_EVENT_RECONNECTED, unless this daemon is lost too. */
void restore_all(struct display *display);
