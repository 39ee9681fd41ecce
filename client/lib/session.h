/* The conversation with displayd, which may outlast any one daemon. */
#pragma once

#include "client/lib/link.h"

void session_finish(struct display *display);

/* When a round trip that starts now gives up. */
int64_t session_deadline(const struct display *display);

/* A round trip that, if reconnecting is on, is made again with the next daemon. */
int session_call(struct display *display, struct outgoing *outgoing);
/* A round trip that asks nothing. */
int session_ping(struct display *display);
/* For what the next daemon need not hear: these do nothing while the link is down. */
void session_call_if_up(struct display *display, Displayd__Request request);
void session_send_if_up(struct display *display, Displayd__Request request);

/* Reads, reconnects if that is due, and sends what reading left. False if there was no news. */
bool session_catch_up(struct display *display);
/* Sends what is left to send, without waiting. */
void session_flush(struct display *display);
/* 0 when the caller should look again at @what it waits for; -ETIMEDOUT; or -ENOTCONN. */
int session_wait(struct display *display, int64_t deadline, const char *what);

static inline bool session_is_over(const struct display *display)
{
	return display->link.state == LINK_DOWN && !display->session.reconnects;
}

void session_take_welcome(struct display *display, const Displayd__Reply *reply);
/* Closes the link, and settles all that waited for the daemon. */
void session_lose_daemon(struct display *display);
