/* The session with displayd. With reconnecting on, it continues after a restart of the daemon. */
#pragma once

#include "client/lib/connection.h"

void session_finish(struct display *display);

/* When a round trip that starts now gives up. */
int64_t session_deadline(const struct display *display);

/* A round trip that, if reconnecting is on, is made again with the next daemon. */
int session_call(struct display *display, struct outgoing *outgoing);
/* A round trip with no effect. */
int session_ping(struct display *display);
/* For requests that a new daemon does not need. These do nothing while disconnected. */
void session_call_if_up(struct display *display, Displayd__Request request);
void session_send_if_up(struct display *display, Displayd__Request request);

/* Reads, reconnects if that is due, and flushes. Returns false if nothing happened. */
bool session_process(struct display *display);
/* Sends what is left to send, without waiting. */
void session_flush(struct display *display);
/* Returns 0 when the caller should check again for @what, or -ETIMEDOUT or -ENOTCONN. */
int session_wait(struct display *display, int64_t deadline, const char *what);

static inline bool session_has_ended(const struct display *display)
{
	return display->connection.state == CONNECTION_DOWN && !display->session.reconnects;
}

/* Whether the daemon refused a request. After other failures, the next daemon gets it again. */
static inline bool is_refusal(int result)
{
	return result < 0 && result != -ENOTCONN && result != -ETIMEDOUT;
}

void session_handle_welcome(struct display *display, const Displayd__Reply *reply);
/* Queues DISPLAY_EVENT_DISCONNECTED, and starts the timer for reconnecting. */
void session_handle_disconnect(struct display *display);
