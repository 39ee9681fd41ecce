#pragma once

#include "client/lib/display.h"

void recordings_take_frame(struct display *display, const Displayd__Recorded *message);
/* Starts each one with a new daemon. Returns the last failure. */
int recordings_restore(struct display *display);
void recordings_finish(struct display *display);
/* Ends the recording, if any, whose buffer the request @serial failed to give back. */
void recordings_take_refusal(struct display *display, uint32_t serial, const struct error *cause);
