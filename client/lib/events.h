/* Events wait here between being read and display_dispatch(). */
#pragma once

#include "client/lib/display.h"

bool events_init(struct display *display);
void events_finish(struct display *display);

/* Copies the text and the feedback, which may be NULL. Does nothing without a handler. */
void events_add(struct display *display, struct display_event event);
/* Drops the events about a buffer, layer, stream or recording. */
void events_forget(struct display *display, const void *object);
/* Makes the client's descriptor readable. */
void events_wake(struct display *display);
