/* What the rest of the library needs from recordings. */
#pragma once

#include "client/lib/util.h"

void recordings_handle_frame(struct display *display, const Displayd__Recorded *message);
/* Starts each one with a new daemon. Returns the last failure. */
int recordings_replay(struct display *display);
void recordings_finish(struct display *display);
/* Ends the recording, if any, whose buffer the request @serial failed to give back. */
void recordings_handle_refusal(struct display *display, uint32_t serial, const struct error *cause);
