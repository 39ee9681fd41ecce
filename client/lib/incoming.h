/* The event reader: turns one packet from the daemon into changed state and queued events. */
#pragma once

#include "client/lib/display.h"

void incoming_handle(struct display *display, const void *data, size_t size);

/* 0, or the negative errno and the text of the error that @reply holds. */
int incoming_read_error(const Displayd__Reply *reply, struct error *error);
