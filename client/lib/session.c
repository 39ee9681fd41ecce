/* Connects, does the handshake, waits and reconnects. */
#include "client/lib/session.h"

#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/timerfd.h>
#include <unistd.h>

#include "client/lib/event_queue.h"
#include "common/utf8.h"

#define KNOWN_FLAGS \
	(DISPLAY_CONNECT_RECONNECT | DISPLAY_CONNECT_FAIL_FAST | DISPLAY_CONNECT_BATCH_EVENTS)
#define DEFAULT_TIMEOUT_MS 30000
#define FIRST_RETRY_DELAY (10 * NS_PER_MS)
#define LAST_RETRY_DELAY (500 * NS_PER_MS)

static void free_welcome(struct session *session)
{
	while (session->n_capabilities)
		free(session->capabilities[--session->n_capabilities]);
	free(session->capabilities);
	free(session->formats);
	session->capabilities = NULL;
	session->formats = NULL;
	session->n_formats = 0;
}

void session_finish(struct display *display)
{
	struct session *session = &display->session;

	session->reconnects = false;
	free_welcome(session);
	free(session->path);
	if (session->timer_fd >= 0)
		close(session->timer_fd);
}

static bool store_welcome(struct session *session, const Displayd__Welcome *welcome)
{
	free_welcome(session);
	session->is_administrator = welcome->administrator;
	session->capabilities = calloc(welcome->n_capabilities + 1, sizeof(char *));
	session->formats = calloc(welcome->n_formats + 1, sizeof(uint32_t));
	if (!session->capabilities || !session->formats)
		return false;
	for (size_t i = 0; i < welcome->n_formats; i++)
		session->formats[session->n_formats++] = welcome->formats[i];
	for (size_t i = 0; i < welcome->n_capabilities; i++) {
		session->capabilities[i] = strdup(welcome->capabilities[i]);
		if (!session->capabilities[i])
			return false;
		session->n_capabilities++;
	}
	return true;
}

void session_handle_welcome(struct display *display, const Displayd__Reply *reply)
{
	struct connection *connection = &display->connection;
	struct error error;
	int result = reply_get_error(reply, &error);

	if (result < 0) {
		connection_abort(display, result, "%s", error.text);
	} else if (reply->result_case != DISPLAYD__REPLY__RESULT_WELCOME ||
		   reply->welcome->version != PROTOCOL_VERSION) {
		connection_abort(display, -EPROTO,
				 "the daemon does not speak version %d of the protocol",
				 PROTOCOL_VERSION);
	} else if (!store_welcome(&display->session, reply->welcome)) {
		connection_abort(display, -ENOMEM, "out of memory");
	} else {
		if (reply->welcome->max_message_size)
			connection->max_message_size =
				MIN(connection->max_message_size, reply->welcome->max_message_size);
		connection->state = CONNECTION_WELCOMED;
	}
}

/* Setting the timer also clears an expiry that has not been read. */
static void set_timer(struct session *session, int64_t delay)
{
	struct itimerspec when = { .it_value = { delay / NS_PER_S, delay % NS_PER_S } };

	session->retry_at = clock_now() + delay;
	timerfd_settime(session->timer_fd, 0, &when, NULL);
}

static void retry_later(struct session *session)
{
	session->retry_delay = CLAMP(2 * session->retry_delay, FIRST_RETRY_DELAY, LAST_RETRY_DELAY);
	set_timer(session, session->retry_delay);
}

void session_handle_disconnect(struct display *display)
{
	struct session *session = &display->session;
	bool was_up = display->connection.was_up && !session->is_replaying;

	if (was_up)
		event_queue_add(display, (struct display_event){
						 .type = DISPLAY_EVENT_DISCONNECTED,
						 .error = -ENOTCONN,
						 .text = display->connection.close_reason.text });
	if (session->reconnects)
		retry_later(session);
	else if (was_up)
		event_queue_wake(display);
}

/* Does not wait for the Welcome: under socket activation, that takes as long as a start. */
static int send_hello(struct display *display)
{
	Displayd__Hello hello = DISPLAYD__HELLO__INIT;
	struct outgoing outgoing = { REQUEST(HELLO, hello, &hello) };
	int result = connection_open(display, display->session.path);

	if (result < 0)
		return result;
	WIRE_SET(hello, version, PROTOCOL_VERSION);
	hello.name = display->session.name;
	display->connection.hello_serial =
		(uint32_t)connection_assign_serial(display, &outgoing.request);
	result = connection_send(display, &outgoing, session_deadline(display));
	if (result < 0)
		connection_abort(display, result, "%s", display->error.text);
	return 0;
}

static bool reconnect_step(struct display *display)
{
	struct session *session = &display->session;

	if (!session->reconnects || session->is_replaying)
		return false;
	if (display->connection.state == CONNECTION_DOWN && clock_now() >= session->retry_at) {
		set_timer(session, 0);
		if (send_hello(display) < 0)
			retry_later(session);
	}
	if (display->connection.state != CONNECTION_WELCOMED)
		return false;
	display->connection.state = CONNECTION_UP;
	session->is_replaying = true;
	display->listener->reconnected(display);
	session->is_replaying = false;
	if (display->connection.state == CONNECTION_UP)
		session->retry_delay = 0;
	return true;
}

void session_flush(struct display *display)
{
	if (!display->session.is_replaying)
		display->listener->flush(display);
}

bool session_process(struct display *display)
{
	bool has_progress = connection_read(display);

	has_progress |= reconnect_step(display);
	session_flush(display);
	return has_progress;
}

int session_wait(struct display *display, int64_t deadline, const char *what)
{
	struct connection *connection = &display->connection;

	if (session_has_ended(display))
		return connection_failure(display);
	session_flush(display);
	if (connection->state == CONNECTION_DOWN)
		poll_until(-1, 0, MIN(deadline, display->session.retry_at));
	else if (connection->state != CONNECTION_WELCOMED)
		poll_until(connection->socket, POLLIN, deadline);
	if (session_process(display) || clock_now() < deadline)
		return 0;
	return failure(display, -ETIMEDOUT, "the time ran out while waiting for %s", what);
}

int64_t session_deadline(const struct display *display)
{
	return deadline_after(display->session.timeout_ms);
}

int session_call(struct display *display, struct outgoing *outgoing)
{
	int64_t deadline = session_deadline(display);
	int result = 0;

	if (display->session.is_replaying)
		return connection_call(display, outgoing, deadline);
	do {
		while (display->connection.state != CONNECTION_UP) {
			if (display->session.flags & DISPLAY_CONNECT_FAIL_FAST)
				return connection_failure(display);
			result = session_wait(display, deadline, "displayd to come back");
			if (result < 0)
				return result;
		}
		session_flush(display);
		result = connection_call(display, outgoing, deadline);
	} while (result == -ENOTCONN && clock_now() < deadline);
	return result;
}

int session_ping(struct display *display)
{
	Displayd__Ping ping = DISPLAYD__PING__INIT;

	return session_call(display, &(struct outgoing){ REQUEST(PING, ping, &ping) });
}

void session_call_if_up(struct display *display, Displayd__Request request)
{
	struct error latest = display->error;

	if (display->connection.state == CONNECTION_UP)
		connection_call(display, &(struct outgoing){ request }, session_deadline(display));
	display->error = latest;
}

void session_send_if_up(struct display *display, Displayd__Request request)
{
	struct error latest = display->error;

	if (display->connection.state == CONNECTION_UP)
		connection_send(display, &(struct outgoing){ request }, session_deadline(display));
	display->error = latest;
}

static int make_timer(struct display *display)
{
	struct epoll_event watch = { .events = EPOLLIN };
	int fd;

	if (display->session.timer_fd >= 0)
		return 0;
	fd = timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC | TFD_NONBLOCK);
	if (fd < 0 || epoll_ctl(display->epoll_fd, EPOLL_CTL_ADD, fd, &watch) < 0) {
		int result = system_failure(display, "make a timer");

		if (fd >= 0)
			close(fd);
		return result;
	}
	display->session.timer_fd = fd;
	return 0;
}

static int apply_options(struct display *display, const struct display_connect_options *options)
{
	struct session *session = &display->session;
	const char *path = options->socket;

	if (!path || !*path)
		path = secure_getenv("DISPLAYD_SOCKET");
	free(session->path);
	session->path = strdup(path && *path ? path : PROTOCOL_DEFAULT_SOCKET);
	if (!session->path)
		return out_of_memory(display);
	snprintf(session->name, sizeof(session->name), "%s",
		 options->name ? options->name : program_invocation_short_name);
	utf8_make_printable(session->name);
	session->flags = options->flags;
	session->timeout_ms = options->timeout_ms ? options->timeout_ms : DEFAULT_TIMEOUT_MS;
	return options->flags & DISPLAY_CONNECT_RECONNECT ? make_timer(display) : 0;
}

static const char *advice(int code)
{
	if (code == -EACCES || code == -EPERM)
		return "Join the group that owns the socket, usually 'display'.";
	if (code == -ENOENT || code == -ECONNREFUSED)
		return "Start displayd, or set DISPLAYD_SOCKET to its socket.";
	return "Check that this is displayd's socket.";
}

static int connect_first(struct display *display)
{
	int64_t deadline = session_deadline(display);
	int result;

	/* A full backlog cannot be polled for. */
	while ((result = send_hello(display)) == -EAGAIN && clock_now() < deadline)
		poll_until(-1, 0, clock_now() + FIRST_RETRY_DELAY);
	if (result < 0)
		return failure(display, result, "cannot connect to %s: %s. %s",
			       display->session.path, strerror(-result), advice(result));
	while (result == 0 && display->connection.state == CONNECTION_HANDSHAKE)
		result = session_wait(display, deadline, "displayd's welcome");
	if (result < 0)
		connection_abort(display, result, "%s", display->error.text);
	if (display->connection.state == CONNECTION_DOWN)
		return failure(display, display->connection.close_code, "%s",
			       display->connection.close_reason.text);
	display->connection.state = CONNECTION_UP;
	return 0;
}

int display_connect(struct display *display, const struct display_connect_options *given)
{
	struct display_connect_options options = { 0 };
	int result;

	if (!display)
		return -ENOMEM;
	if (display->session.has_connected)
		return failure(display, -EBUSY,
			       "this handle has been connected before. Make a new one.");
	result = READ_SIZED(display, display_connect_options, &options, given);
	if (result == 0)
		result = check_flags(display, options.flags, KNOWN_FLAGS);
	if (result == 0)
		result = apply_options(display, &options);
	if (result == 0)
		result = connect_first(display);
	display->session.has_connected = result == 0;
	display->session.reconnects = result == 0 && (options.flags & DISPLAY_CONNECT_RECONNECT);
	return result;
}

bool display_has_capability(const struct display *display, const char *name)
{
	for (size_t i = 0; i < display->session.n_capabilities; i++)
		if (strcmp(display->session.capabilities[i], name) == 0)
			return true;
	return false;
}

bool display_has_format(const struct display *display, uint32_t format)
{
	for (size_t i = 0; i < display->session.n_formats; i++)
		if (display->session.formats[i] == format)
			return true;
	return false;
}

bool display_is_administrator(const struct display *display)
{
	return display->session.is_administrator;
}
