/*
 * A connection that GStreamer's threads share, and a thread that takes its events.
 * It is counted, because buffers from it may outlive the sink.
 */
#pragma once

#include <display-client.h>
#include <gst/gst.h>

struct link {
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
struct link *link_create(const char *socket, bool reconnects);
/* Ends the thread. Call it without the lock, and before the last link_unref(). */
void link_stop(struct link *link);

struct link *link_ref(struct link *link);
void link_unref(struct link *link);

/* Whether a library call's @result is a success. If not, its cause becomes the failure. */
bool link_check(struct link *link, int result);
void link_fail(struct link *link, const char *cause);
