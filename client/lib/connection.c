/* Opens the socket, and sends and receives packets on it. */
#include "client/lib/connection.h"

#include <poll.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

/* A page of status unpacks to many times its size. Pages that are not used cost nothing. */
#define ARENA_SIZE (16 * PROTOCOL_MAX_MESSAGE_SIZE)
/* Limits one read, so that a steady flow of events cannot block the app. */
#define MAX_READS_AT_ONCE 1024
#define NO_ANSWER "displayd does not answer. Look at its log, and restart it if it is stuck."

bool connection_init(struct display *display)
{
	struct connection *connection = &display->connection;

	connection->close_code = -ENOTCONN;
	error_format(&connection->close_reason, "not connected. Call display_connect() first.");
	connection->inbox = malloc(PROTOCOL_MAX_MESSAGE_SIZE);
	connection->outbox = malloc(PROTOCOL_MAX_MESSAGE_SIZE);
	return connection->inbox && connection->outbox &&
	       arena_init(&connection->arena, ARENA_SIZE) == 0;
}

void connection_finish(struct display *display)
{
	struct connection *connection = &display->connection;

	/* Not connection_close(): after fork() the epoll set is the other process's too. */
	if (connection->socket >= 0)
		close(connection->socket);
	connection->socket = -1;
	connection->state = CONNECTION_DOWN;
	free(connection->inbox);
	free(connection->outbox);
	arena_finish(&connection->arena);
}

int connection_open(struct display *display, const char *path)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	struct epoll_event watch = { .events = EPOLLIN };
	struct connection *connection = &display->connection;
	int cause;

	if (strlen(path) >= sizeof(address.sun_path))
		return -ENAMETOOLONG;
	memcpy(address.sun_path, path, strlen(path));
	connection->socket = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
	if (connection->socket >= 0 &&
	    connect(connection->socket, (struct sockaddr *)&address, sizeof(address)) == 0 &&
	    epoll_ctl(display->epoll_fd, EPOLL_CTL_ADD, connection->socket, &watch) == 0) {
		connection->state = CONNECTION_HANDSHAKE;
		connection->max_message_size = PROTOCOL_MAX_MESSAGE_SIZE;
		return 0;
	}
	cause = errno;
	connection_close(display);
	return -cause;
}

void connection_close(struct display *display)
{
	struct connection *connection = &display->connection;

	if (connection->socket >= 0) {
		epoll_ctl(display->epoll_fd, EPOLL_CTL_DEL, connection->socket, NULL);
		close(connection->socket);
	}
	connection->socket = -1;
	connection->state = CONNECTION_DOWN;
}

void connection_abort(struct display *display, int code, const char *format, ...)
{
	struct connection *connection = &display->connection;
	struct error cause;
	va_list arguments;

	if (connection->state == CONNECTION_DOWN)
		return;
	va_start(arguments, format);
	vsnprintf(cause.text, sizeof(cause.text), format, arguments);
	va_end(arguments);
	connection->close_code = error_set(&connection->close_reason, code, "%s", cause.text);
	connection->was_up = connection->state == CONNECTION_UP;
	connection_close(display);
	display->listener->disconnected(display);
}

int connection_failure(struct display *display)
{
	display->error = display->connection.close_reason;
	return -ENOTCONN;
}

uint64_t connection_assign_serial(struct display *display, Displayd__Request *request)
{
	struct connection *connection = &display->connection;

	if ((uint32_t)++connection->last_number == 0)
		connection->last_number++;
	WIRE_SET(*request, serial, (uint32_t)connection->last_number);
	return connection->last_number;
}

int reply_get_error(const Displayd__Reply *reply, struct error *error)
{
	static const int codes[] = {
		[DISPLAYD__ERROR_CODE__ERROR_CODE_FAILED] = -EIO,
		[DISPLAYD__ERROR_CODE__ERROR_CODE_MALFORMED] = -EINVAL,
		[DISPLAYD__ERROR_CODE__ERROR_CODE_INVALID] = -EINVAL,
		[DISPLAYD__ERROR_CODE__ERROR_CODE_NOT_FOUND] = -ENOENT,
		[DISPLAYD__ERROR_CODE__ERROR_CODE_EXISTS] = -EEXIST,
		[DISPLAYD__ERROR_CODE__ERROR_CODE_DENIED] = -EPERM,
		[DISPLAYD__ERROR_CODE__ERROR_CODE_LIMIT] = -EDQUOT,
		[DISPLAYD__ERROR_CODE__ERROR_CODE_NO_MEMORY] = -ENOMEM,
		[DISPLAYD__ERROR_CODE__ERROR_CODE_UNSUPPORTED] = -EOPNOTSUPP,
		[DISPLAYD__ERROR_CODE__ERROR_CODE_BUSY] = -EBUSY,
		[DISPLAYD__ERROR_CODE__ERROR_CODE_NO_DEVICE] = -ENODEV,
	};
	uint32_t code;

	if (reply->result_case != DISPLAYD__REPLY__RESULT_ERROR)
		return 0;
	code = reply->error->code;
	return error_set(error, code < ARRAY_SIZE(codes) ? codes[code] : -EIO, "%s",
			 reply->error->message ? reply->error->message : "displayd refused");
}

static bool read_one(struct display *display)
{
	struct connection *connection = &display->connection;
	struct packet packet = { .data = connection->inbox };
	int result = packet_receive(connection->socket, &packet, PROTOCOL_MAX_MESSAGE_SIZE);

	packet_close_fds(&packet);
	if (result == 0 || result == -ETOOMANYREFS)
		display->listener->message(display, packet.data, packet.size);
	else if (result == -EPIPE)
		connection_abort(display, -ENOTCONN,
				 "displayd has stopped, or closed the connection");
	else if (result != -EAGAIN)
		connection_abort(display, -ENOTCONN, "cannot read from displayd: %s",
				 strerror(-result));
	return result != -EAGAIN;
}

bool connection_read(struct display *display)
{
	struct connection *connection = &display->connection;
	int count = 0;

	connection->reply = NULL;
	while (count < MAX_READS_AT_ONCE && connection->state != CONNECTION_DOWN &&
	       !connection->reply && read_one(display))
		count++;
	return count > 0;
}

static int wait_and_read(struct display *display, short events, int64_t deadline)
{
	poll_until(display->connection.socket, events, deadline);
	connection_read(display);
	if (display->connection.reply)
		return 0;
	if (display->connection.state == CONNECTION_DOWN)
		return connection_failure(display);
	if (clock_now() < deadline)
		return 0;
	if (!display->session.reconnects || !(display->session.flags & DISPLAY_CONNECT_FAIL_FAST))
		return failure(display, -ETIMEDOUT, NO_ANSWER);
	/* Otherwise each later call would wait as long again. */
	connection_abort(display, -ETIMEDOUT, NO_ANSWER);
	return connection_failure(display);
}

static int pack(struct display *display, const struct outgoing *outgoing, struct packet *packet)
{
	struct connection *connection = &display->connection;

	if (outgoing->output_field && !outgoing->output->wire_id)
		return failure(display, -ENOENT, "output '%s' is gone",
			       outgoing->output->info.name);
	if (outgoing->output_field)
		*outgoing->output_field = outgoing->output->wire_id;
	packet->size = displayd__request__get_packed_size(&outgoing->request);
	if (packet->size > connection->max_message_size)
		return failure(display, -EDQUOT,
			       "the request takes %zu bytes, and displayd takes %zu at most. Split "
			       "it up.",
			       packet->size, connection->max_message_size);
	packet->data = connection->outbox;
	displayd__request__pack(&outgoing->request, connection->outbox);
	for (; packet->n_fds < outgoing->n_fds; packet->n_fds++)
		packet->fds[packet->n_fds] = outgoing->fds[packet->n_fds];
	return 0;
}

/* The daemon may have sent an error before it closed the connection. */
static int read_until_closed(struct display *display)
{
	while (connection_read(display))
		;
	connection_abort(display, -ENOTCONN, "displayd has closed the connection");
	return connection_failure(display);
}

int connection_send(struct display *display, const struct outgoing *outgoing, int64_t deadline)
{
	struct packet packet = { 0 };
	int result = display->connection.state == CONNECTION_DOWN
			     ? connection_failure(display)
			     : pack(display, outgoing, &packet);

	while (result == 0) {
		result = packet_send(display->connection.socket, &packet);
		if (result == 0)
			return 0;
		if (result == -EPIPE || result == -ECONNRESET || result == -ENOTCONN)
			return read_until_closed(display);
		if (result != -EAGAIN)
			return failure(display, result, "cannot send to displayd: %s",
				       strerror(-result));
		result = wait_and_read(display, POLLIN | POLLOUT, deadline);
	}
	return result;
}

bool connection_try_send(struct display *display, const Displayd__Request *request)
{
	struct packet packet = { 0 };

	return display->connection.state == CONNECTION_UP &&
	       pack(display, &(struct outgoing){ *request }, &packet) == 0 &&
	       packet_send(display->connection.socket, &packet) == 0;
}

int connection_call(struct display *display, struct outgoing *outgoing, int64_t deadline)
{
	struct connection *connection = &display->connection;
	int result;

	connection_assign_serial(display, &outgoing->request);
	result = connection_send(display, outgoing, deadline);
	connection->awaited_serial = outgoing->request.serial;
	connection->reply = NULL;
	while (result == 0 && !connection->reply)
		result = wait_and_read(display, POLLIN, deadline);
	connection->awaited_serial = 0;
	return result != 0 ? result : reply_get_error(connection->reply, &display->error);
}
