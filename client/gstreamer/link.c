#include "client/gstreamer/link.h"

#include <errno.h>
#include <poll.h>
#include <sys/eventfd.h>
#include <unistd.h>

void link_fail(struct link *link, const char *cause)
{
	if (!link->failure)
		link->failure = g_strdup(cause);
}

bool link_check(struct link *link, int result)
{
	if (result < 0)
		link_fail(link, display_get_error(link->display));
	return result >= 0;
}

static void handle_event(void *data, const struct display_event *event)
{
	struct link *link = data;

	if (event->type == DISPLAY_EVENT_RECONNECTED)
		link->is_disconnected = false;
	if (event->type == DISPLAY_EVENT_DISCONNECTED && link->reconnects)
		link->is_disconnected = true;
	else if (event->type == DISPLAY_EVENT_STREAM_ENDED || event->error < 0)
		link_fail(link, event->text);
	else if (link->handler)
		link->handler(link->handler_data, event);
}

static void *take_events(void *data)
{
	struct link *link = data;
	struct pollfd fds[] = { { link->stop_fd, POLLIN }, { -1, POLLIN } };

	do {
		int result;

		g_rec_mutex_lock(&link->lock);
		result = display_dispatch(link->display, 0);
		fds[1].fd = result == -EINTR || link_check(link, result)
				    ? display_get_fd(link->display)
				    : -1;
		g_rec_mutex_unlock(&link->lock);
	} while (poll(fds, G_N_ELEMENTS(fds), -1) < 0 || !fds[0].revents);
	return NULL;
}

struct link *link_create(const char *socket, bool reconnects)
{
	struct display_connect_options options = { sizeof(options),
						   .flags = reconnects ? DISPLAY_CONNECT_RECONNECT
								       : 0,
						   .socket = socket };
	struct link *link = g_atomic_rc_box_new0(struct link);

	link->reconnects = reconnects;
	g_rec_mutex_init(&link->lock);
	link->display = display_create();
	if (!link_check(link, link->display ? display_connect(link->display, &options) : -ENOMEM))
		return link;
	link->stop_fd = eventfd(0, EFD_CLOEXEC);
	if (link->stop_fd < 0) {
		link_fail(link, g_strerror(errno));
		return link;
	}
	display_set_event_handler(link->display, handle_event, link);
	link->thread = g_thread_new("displayd-events", take_events, link);
	return link;
}

void link_stop(struct link *link)
{
	if (!link->thread)
		return;
	eventfd_write(link->stop_fd, 1);
	g_thread_join(g_steal_pointer(&link->thread));
	close(link->stop_fd);
}

struct link *link_ref(struct link *link)
{
	return g_atomic_rc_box_acquire(link);
}

static void finish(void *data)
{
	struct link *link = data;

	display_destroy(link->display);
	g_free(link->failure);
	g_rec_mutex_clear(&link->lock);
}

void link_unref(struct link *link)
{
	g_atomic_rc_box_release_full(link, finish);
}
