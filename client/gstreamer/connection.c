/* Connects to the daemon, and dispatches its events on a thread. */
#include "client/gstreamer/connection.h"

#include <errno.h>
#include <poll.h>
#include <sys/eventfd.h>
#include <unistd.h>

void connection_fail(struct connection *connection, const char *cause)
{
	if (!connection->failure)
		connection->failure = g_strdup(cause);
}

bool connection_check(struct connection *connection, int result)
{
	if (result < 0)
		connection_fail(connection, display_get_error(connection->display));
	return result >= 0;
}

static void handle_event(void *data, const struct display_event *event)
{
	struct connection *connection = data;

	if (event->type == DISPLAY_EVENT_RECONNECTED)
		connection->is_disconnected = false;
	if (event->type == DISPLAY_EVENT_DISCONNECTED && connection->reconnects)
		connection->is_disconnected = true;
	else if (event->type == DISPLAY_EVENT_STREAM_ENDED || event->error < 0)
		connection_fail(connection, event->text);
	else if (connection->handler)
		connection->handler(connection->handler_data, event);
}

static void *take_events(void *data)
{
	struct connection *connection = data;
	struct pollfd fds[] = { { connection->stop_fd, POLLIN }, { -1, POLLIN } };

	do {
		int result;

		g_rec_mutex_lock(&connection->lock);
		result = display_dispatch(connection->display, 0);
		fds[1].fd = result == -EINTR || connection_check(connection, result)
				    ? display_get_fd(connection->display)
				    : -1;
		g_rec_mutex_unlock(&connection->lock);
	} while (poll(fds, G_N_ELEMENTS(fds), -1) < 0 || !fds[0].revents);
	return NULL;
}

struct connection *connection_create(const char *socket, bool reconnects)
{
	struct display_connect_options options = { sizeof(options),
						   .flags = reconnects ? DISPLAY_CONNECT_RECONNECT
								       : 0,
						   .socket = socket };
	struct connection *connection = g_atomic_rc_box_new0(struct connection);

	connection->reconnects = reconnects;
	g_rec_mutex_init(&connection->lock);
	connection->display = display_create();
	if (!connection_check(connection, connection->display
						  ? display_connect(connection->display, &options)
						  : -ENOMEM))
		return connection;
	connection->stop_fd = eventfd(0, EFD_CLOEXEC);
	if (connection->stop_fd < 0) {
		connection_fail(connection, g_strerror(errno));
		return connection;
	}
	display_set_event_handler(connection->display, handle_event, connection);
	connection->thread = g_thread_new("displayd-events", take_events, connection);
	return connection;
}

void connection_stop(struct connection *connection)
{
	if (!connection->thread)
		return;
	eventfd_write(connection->stop_fd, 1);
	g_thread_join(g_steal_pointer(&connection->thread));
	close(connection->stop_fd);
}

struct connection *connection_ref(struct connection *connection)
{
	return g_atomic_rc_box_acquire(connection);
}

static void finish(void *data)
{
	struct connection *connection = data;

	display_destroy(connection->display);
	g_free(connection->failure);
	g_rec_mutex_clear(&connection->lock);
}

void connection_unref(struct connection *connection)
{
	g_atomic_rc_box_release_full(connection, finish);
}
