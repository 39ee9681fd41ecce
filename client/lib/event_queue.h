/* Holds events from the time they are read until display_dispatch(). */
#pragma once

#include "client/lib/util.h"

bool event_queue_init(struct display *display);
void event_queue_finish(struct display *display);

/* Copies the text and the feedback, which may be NULL. Does nothing without a handler. */
void event_queue_add(struct display *display, struct display_event event);
/*
 * The same for an input event. Returns false if it was dropped. A release always has room, as
 * long as at most EVENT_QUEUE_MAX_RELEASES presses are open.
 */
#define EVENT_QUEUE_MAX_RELEASES 1024
bool event_queue_add_input(struct display *display, struct display_event event, bool is_release);
/* Makes the next display_dispatch() return -ENOBUFS. */
void event_queue_report_loss(struct display *display);
/* Drops the events about a buffer, layer, stream or recording. */
void event_queue_forget(struct display *display, const void *object);
/* Makes the client's descriptor readable. */
void event_queue_wake(struct display *display);
void event_queue_set_awake(struct event_queue *queue, bool awake);

/*
 * Passes the queued events to the handler, and returns their number. Events that the handler
 * causes stay queued, so that the call always ends.
 */
int event_queue_run_handler(struct event_queue *queue);
