#pragma once

#include "client/lib/display.h"

void recordings_take_frame(struct display *display, const Displayd__Recorded *message);
/* Starts each one with a new daemon. Returns the last failure. */
int recordings_restore(struct display *display);
void recordings_finish(struct display *display);
