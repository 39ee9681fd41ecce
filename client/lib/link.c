#include "client/lib/link.h"

#include <limits.h>
#include <poll.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "client/lib/incoming.h"
#include "client/lib/output.h"
#include "client/lib/session.h"

/* A page of status unpacks to many times its size. Pages that are not used cost nothing. */
#define ARENA_SIZE (16 * PROTOCOL_MAX_MESSAGE_SIZE)
/* So that a talkative daemon cannot keep a caller from its own work. */
#define MAX_READS_AT_ONCE 1024

bool link_init(struct display *display)
{
	struct link *link = &display->link;

	link->loss_code = -ENOTCONN;
	error_format(&link->loss, "not connected. Call display_connect() first.");
	link->inbox = malloc(PROTOCOL_MAX_MESSAGE_SIZE);
	link->outbox = malloc(PROTOCOL_MAX_MESSAGE_SIZE);
	return link->inbox && link->outbox && arena_init(&link->arena, ARENA_SIZE) == 0;
}

void link_finish(struct display *display)
{
	struct link *link = &display->link;

	/* Not link_close(): after fork() the epoll set is the other process's too. */
	if (link->socket >= 0)
		close(link->socket);
	link->socket = -1;
	link->state = LINK_DOWN;
	free(link->inbox);
	free(link->outbox);
	arena_finish(&link->arena);
}

int link_open(struct display *display, const char *path)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	struct epoll_event watch = { .events = EPOLLIN };
	struct link *link = &display->link;
	int cause;

	if (strlen(path) >= sizeof(address.sun_path))
		return -ENAMETOOLONG;
	memcpy(address.sun_path, path, strlen(path));
	link->socket = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
	if (link->socket >= 0 &&
	    connect(link->socket, (struct sockaddr *)&address, sizeof(address)) == 0 &&
	    epoll_ctl(display->epoll_fd, EPOLL_CTL_ADD, link->socket, &watch) == 0) {
		link->state = LINK_GREETING;
		link->max_message_size = PROTOCOL_MAX_MESSAGE_SIZE;
		return 0;
	}
	cause = errno;
	link_close(display);
	return -cause;
}

void link_close(struct display *display)
{
	struct link *link = &display->link;

	if (link->socket >= 0) {
		epoll_ctl(display->epoll_fd, EPOLL_CTL_DEL, link->socket, NULL);
		close(link->socket);
	}
	link->socket = -1;
	link->state = LINK_DOWN;
}

void link_lose(struct display *display, int code, const char *format, ...)
{
	struct link *link = &display->link;
	struct error cause;
	va_list arguments;

	if (link->state == LINK_DOWN)
		return;
	va_start(arguments, format);
	vsnprintf(cause.text, sizeof(cause.text), format, arguments);
	va_end(arguments);
	link->loss_code = error_set(&link->loss, code, "%s", cause.text);
	session_lose_daemon(display);
}

int link_failure(struct display *display)
{
	display->error = display->link.loss;
	return -ENOTCONN;
}

uint64_t link_number(struct display *display, Displayd__Request *request)
{
	struct link *link = &display->link;

	if ((uint32_t)++link->last_number == 0)
		link->last_number++;
	WIRE_SET(*request, serial, (uint32_t)link->last_number);
	return link->last_number;
}

int64_t deadline_after(int64_t timeout_ms)
{
	if (timeout_ms < 0 || timeout_ms > TIME_NEVER / NS_PER_MS / 2)
		return TIME_NEVER;
	return clock_now() + timeout_ms * NS_PER_MS;
}

int poll_until(int fd, short events, int64_t deadline)
{
	struct pollfd watch = { fd, events };
	int64_t left = deadline == TIME_NEVER ? -1 : deadline - clock_now();
	int64_t milliseconds = left > 0 ? DIV_ROUND_UP(left, NS_PER_MS) : 0;

	if (poll(&watch, 1, deadline == TIME_NEVER ? -1 : (int)MIN(milliseconds, INT_MAX)) < 0)
		return -EINTR;
	return watch.revents;
}

static bool read_one(struct display *display)
{
	struct link *link = &display->link;
	struct packet packet = { .data = link->inbox };
	int result = packet_receive(link->socket, &packet, PROTOCOL_MAX_MESSAGE_SIZE);

	packet_close_fds(&packet);
	if (result == 0 || result == -ETOOMANYREFS)
		incoming_handle(display, packet.data, packet.size);
	else if (result == -EPIPE)
		link_lose(display, -ENOTCONN, "displayd has stopped, or closed the connection");
	else if (result != -EAGAIN)
		link_lose(display, -ENOTCONN, "cannot read from displayd: %s", strerror(-result));
	return result != -EAGAIN;
}

bool link_read(struct display *display)
{
	struct link *link = &display->link;
	int count = 0;

	link->reply = NULL;
	while (count < MAX_READS_AT_ONCE && link->state != LINK_DOWN && !link->reply &&
	       read_one(display))
		count++;
	return count > 0;
}

static int wait_and_read(struct display *display, short events, int64_t deadline)
{
	poll_until(display->link.socket, events, deadline);
	link_read(display);
	if (display->link.reply)
		return 0;
	if (display->link.state == LINK_DOWN)
		return link_failure(display);
	if (clock_now() < deadline)
		return 0;
	return failure(display, -ETIMEDOUT,
		       "displayd does not answer. Look at its log, and restart it if it is stuck.");
}

static int pack(struct display *display, const struct outgoing *outgoing, struct packet *packet)
{
	struct link *link = &display->link;

	if (outgoing->output_field && !outgoing->output->wire_id)
		return failure(display, -ENOENT, "output '%s' is gone",
			       outgoing->output->info.name);
	if (outgoing->output_field)
		*outgoing->output_field = outgoing->output->wire_id;
	packet->size = displayd__request__get_packed_size(&outgoing->request);
	if (packet->size > link->max_message_size)
		return failure(display, -EDQUOT,
			       "the request takes %zu bytes, and displayd takes %zu at most. Split "
			       "it up.",
			       packet->size, link->max_message_size);
	packet->data = link->outbox;
	displayd__request__pack(&outgoing->request, link->outbox);
	for (; packet->n_fds < outgoing->n_fds; packet->n_fds++)
		packet->fds[packet->n_fds] = outgoing->fds[packet->n_fds];
	return 0;
}

/* A daemon that has closed the connection may have said why. */
static int read_last_words(struct display *display)
{
	while (link_read(display))
		;
	link_lose(display, -ENOTCONN, "displayd has closed the connection");
	return link_failure(display);
}

int link_send(struct display *display, const struct outgoing *outgoing, int64_t deadline)
{
	struct packet packet = { 0 };
	int result = display->link.state == LINK_DOWN ? link_failure(display)
						      : pack(display, outgoing, &packet);

	while (result == 0) {
		result = packet_send(display->link.socket, &packet);
		if (result == 0)
			return 0;
		if (result == -EPIPE || result == -ECONNRESET || result == -ENOTCONN)
			return read_last_words(display);
		if (result != -EAGAIN)
			return failure(display, result, "cannot send to displayd: %s",
				       strerror(-result));
		result = wait_and_read(display, POLLIN | POLLOUT, deadline);
	}
	return result;
}

bool link_try_send(struct display *display, const Displayd__Request *request)
{
	struct packet packet = { 0 };

	return display->link.state == LINK_UP &&
	       pack(display, &(struct outgoing){ *request }, &packet) == 0 &&
	       packet_send(display->link.socket, &packet) == 0;
}

int link_call(struct display *display, struct outgoing *outgoing, int64_t deadline)
{
	struct link *link = &display->link;
	int result;

	link_number(display, &outgoing->request);
	result = link_send(display, outgoing, deadline);
	link->awaited_serial = outgoing->request.serial;
	link->reply = NULL;
	while (result == 0 && !link->reply)
		result = wait_and_read(display, POLLIN, deadline);
	link->awaited_serial = 0;
	return result < 0 ? result : incoming_read_error(link->reply, &display->error);
}
