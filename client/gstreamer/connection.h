/*
 * A connection that GStreamer's threads share, and a thread that takes its events.
 * It is counted, because buffers from it may outlive the sink.
 */
#pragma once

#include <display-client.h>
#include <gst/gst.h>

struct connection {
	/* Guards the connection, all that is made from it, and the members below. */
	GRecMutex lock;
	struct display *display;
	/* Why nothing more can be shown, or NULL. */
	char *failure;
	/* With `reconnects`, a lost daemon is no failure. */
	bool reconnects, is_disconnected;
	/* Called with the lock held. May be NULL. */
	display_event_handler handler;
	void *handler_data;

	GThread *thread;
	int stop_fd;
};

/* Not connected, if it has a failure. */
struct connection *connection_create(const char *socket, bool reconnects);
/* Ends the thread. Call it without the lock, and before the last connection_unref(). */
void connection_stop(struct connection *connection);

struct connection *connection_ref(struct connection *connection);
void connection_unref(struct connection *connection);

/* Whether a library call's @result is a success. If not, its cause becomes the failure. */
bool connection_check(struct connection *connection, int result);
void connection_fail(struct connection *connection, const char *cause);
