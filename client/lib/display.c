/* Creates and destroys a display handle. */
#include <stdlib.h>
#include <sys/epoll.h>
#include <unistd.h>

#include "client/lib/buffer.h"
#include "client/lib/commit.h"
#include "client/lib/dispatch.h"
#include "client/lib/event_queue.h"
#include "client/lib/input.h"
#include "client/lib/layer_lifetime.h"
#include "client/lib/output.h"
#include "client/lib/recording.h"
#include "client/lib/replay_log.h"
#include "client/lib/session.h"
#include "client/lib/stream.h"
#include "client/lib/swapchain.h"

static void init_lists(struct display *display)
{
	struct list *lists[] = { &display->outputs,
				 &display->buffers,
				 &display->layers,
				 &display->swapchains,
				 &display->streams,
				 &display->recordings,
				 &display->commits.staged,
				 &display->commits.removals,
				 &display->commits.unconfirmed,
				 &display->commits.free_records };

	for (size_t i = 0; i < ARRAY_SIZE(lists); i++)
		list_init(lists[i]);
}

struct display *display_create(void)
{
	struct display *display = calloc(1, sizeof(*display));
	int cause;

	if (!display)
		return NULL;
	init_lists(display);
	display->listener = &dispatch_listener;
	display->connection.socket = display->session.timer_fd = display->events.wake_fd = -1;
	display->epoll_fd = epoll_create1(EPOLL_CLOEXEC);
	if (display->epoll_fd >= 0 && connection_init(display) && event_queue_init(display) &&
	    commits_init(display))
		return display;
	cause = errno;
	display_destroy(display);
	errno = cause;
	return NULL;
}

void display_destroy(struct display *display)
{
	if (!display)
		return;
	/* Close the socket first. Then nothing below is sent, and kept layers stay on screen. */
	connection_finish(display);
	session_finish(display);
	swapchains_finish(display);
	recordings_finish(display);
	streams_finish(display);
	layers_finish(display);
	replay_log_finish(display);
	commits_finish(display);
	buffers_finish(display);
	outputs_finish(display);
	input_finish(display);
	event_queue_finish(display);
	if (display->epoll_fd >= 0)
		close(display->epoll_fd);
	free(display->control_copy);
	free(display);
}

const char *display_get_error(const struct display *display)
{
	if (!display)
		return "cannot make a display handle: out of memory or descriptors";
	return display->error.text[0] ? display->error.text : "no error";
}

int display_get_fd(const struct display *display)
{
	return display->epoll_fd;
}
