/* Reads a client's requests and queues its events. */
#include "server/ipc/connection.h"

#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "common/clock.h"
#include "common/log.h"
#include "common/worker.h"
#include "server/client.h"
#include "server/ipc/events.h"
#include "server/ipc/fd_closer.h"
#include "server/ipc/request.h"
#include "server/scene/buffer.h"

#define HEAVY_REQUEST_TIME (300 * NS_PER_US)
/* Light requests come between heavy ones, as when each capture gets a new buffer. */
#define SLOW_TURNS 4
/* How many packets of a peer that left before it was accepted are served at once. */
#define FIRST_PACKETS 4
#define FENCE_TIMEOUT NS_PER_S
/* Warnings of dropped clients come in a burst of so many, and then one per interval. */
#define WARNING_BURST 10
#define WARNING_INTERVAL (60 * NS_PER_S)

static struct client *client_of(struct connection *connection)
{
	return CONTAINER_OF(connection, struct client, connection);
}

static void update_reading(struct connection *connection)
{
	bool wanted = connection->is_closing ||
		      (!connection->is_held && event_queue_is_empty(&connection->queue) &&
		       !connection->parked.size && list_empty(&connection->task.link));

	if (wanted && !connection->is_reading)
		loop_enable(connection->readable);
	else if (!wanted && connection->is_reading)
		loop_disable(connection->readable);
	connection->is_reading = wanted;
}

void connection_hold(struct connection *connection, bool is_held)
{
	connection->is_held = is_held;
	update_reading(connection);
}

static void discard_events(struct connection *connection)
{
	event_queue_clear(&connection->queue);
	connection->discards_events = true;
	loop_disable(connection->writable);
}

static void queue_task(struct connection *connection)
{
	throttle_queue(&connection->server->throttle, &connection->task);
	update_reading(connection);
}

static bool may_warn(struct server *server)
{
	int64_t now = clock_now();

	if (server->warning_budget_time >= now + WARNING_BURST * WARNING_INTERVAL)
		return false;
	server->warning_budget_time = MAX(server->warning_budget_time, now) + WARNING_INTERVAL;
	return true;
}

void connection_fail(struct connection *connection, uint32_t serial, int code,
		     const struct error *error)
{
	struct packet packet = { .data = connection->server->event_bytes };
	const struct client *client = client_of(connection);

	log_message(may_warn(connection->server) ? LOG_LEVEL_WARNING : LOG_LEVEL_DEBUG,
		    "dropping client '%s' (pid %d): %s", client->name, client->peer.pid,
		    error->text);
	/* If the socket is full, widening it makes room for this last message. */
	setsockopt(connection->fd, SOL_SOCKET, SO_SNDBUF, &(int){ INT32_MAX / 2 }, sizeof(int));
	packet.size = event_pack_fatal_error(serial, code, error, packet.data);
	packet_send(connection->fd, &packet);
	discard_events(connection);
	connection->is_closing = true;
	/* This makes the socket readable, so it is closed on the next turn. */
	shutdown(connection->fd, SHUT_RD);
	update_reading(connection);
}

static bool is_temporary(int send_result)
{
	return send_result == -EAGAIN || send_result == -ENOBUFS || send_result == -ENOMEM;
}

void connection_send_tagged(struct connection *connection, const struct packet *packet,
			    struct event_tag tag)
{
	bool was_empty = event_queue_is_empty(&connection->queue);
	struct error error;
	int result;

	if (connection->discards_events)
		return;
	result = was_empty ? packet_send(connection->fd, packet) : -EAGAIN;
	if (is_temporary(result)) {
		result = event_queue_add(&connection->queue, packet, tag,
					 connection->server->quotas.limits.queued_events, &error);
		if (result < 0)
			connection_fail(connection, 0, result, &error);
		else if (was_empty)
			loop_enable(connection->writable);
	} else if (result < 0) {
		/* What it asked for before it left is still to be read and done. */
		discard_events(connection);
	}
	update_reading(connection);
}

void connection_send(struct connection *connection, const struct packet *packet)
{
	connection_send_tagged(connection, packet, (struct event_tag){ EVENT_PLAIN });
}

bool connection_skips(struct connection *connection, enum broadcast broadcast)
{
	if (connection->queue.n_plain >= connection->server->quotas.limits.queued_events / 2)
		connection->skipped_broadcasts |= broadcast;
	return connection->skipped_broadcasts & broadcast;
}

static void catch_up(struct connection *connection)
{
	unsigned int missed = connection->skipped_broadcasts;

	loop_disable(connection->writable);
	connection->skipped_broadcasts = 0;
	if (missed & BROADCAST_OUTPUTS)
		event_all_outputs(client_of(connection));
	if (missed & BROADCAST_STATES)
		event_all_states(client_of(connection));
}

static void flush(void *data)
{
	struct connection *connection = data;
	int result = event_queue_flush(&connection->queue, connection->fd);

	if (result == 0)
		catch_up(connection);
	else if (!is_temporary(result))
		discard_events(connection);
	update_reading(connection);
}

static void stop_waiting_for_fence(struct connection *connection)
{
	loop_remove(connection->parked.fence);
	loop_remove(connection->parked.timer);
	connection->parked.fence = connection->parked.timer = NULL;
	if (connection->parked.buffer)
		buffer_unref(connection->parked.buffer);
	connection->parked.buffer = NULL;
}

static void fence_wait_over(void *data)
{
	stop_waiting_for_fence(data);
	queue_task(data);
}

static int park(struct connection *connection, const struct packet *packet)
{
	if (connection->parked.size)
		return 0;
	if (packet->size > connection->parked.capacity) {
		uint8_t *bytes = realloc(connection->parked.bytes, packet->size);

		if (!bytes)
			return -ENOMEM;
		connection->parked.bytes = bytes;
		connection->parked.capacity = packet->size;
	}
	memcpy(connection->parked.bytes, packet->data, packet->size);
	connection->parked.size = packet->size;
	connection->parked.deadline = clock_now() + FENCE_TIMEOUT;
	return 0;
}

static int await_fence(struct connection *connection, const struct request *request)
{
	struct loop *loop = connection->server->loop;

	connection->parked.timer = loop_add_timer(loop, fence_wait_over, connection);
	connection->parked.buffer = buffer_ref(request->busy_buffer);
	connection->parked.fence =
		loop_add_watch(loop, request->fence_fd,
			       request->fence_is_for_writing ? LOOP_WRITABLE : LOOP_READABLE,
			       fence_wait_over, connection);
	if (!connection->parked.timer || !connection->parked.fence)
		return -ENOMEM;
	loop_arm(connection->parked.timer, connection->parked.deadline);
	return 0;
}

static void dispatch(struct connection *connection, const struct packet *packet, bool lost_fds)
{
	int64_t began = thread_cpu_time();
	struct request request = {
		.client = client_of(connection),
		.packet = packet,
		.lost_fds = lost_fds,
		.may_wait = !connection->parked.size || clock_now() < connection->parked.deadline,
		.has_turn = connection->parked.size || connection->n_slow_turns > 0,
	};
	int result = connection->server->dispatch(&request);

	if (result != REQUEST_AWAITS_FENCE && result != REQUEST_AWAITS_TURN)
		connection->parked.size = 0;
	else if (park(connection, packet) < 0 ||
		 (result == REQUEST_AWAITS_FENCE && await_fence(connection, &request) < 0))
		connection_fail(connection, request.serial, error_no_memory(&request.error),
				&request.error);
	else if (result == REQUEST_AWAITS_TURN)
		queue_task(connection);
	if (thread_cpu_time() - began > HEAVY_REQUEST_TIME)
		connection->n_slow_turns = SLOW_TURNS;
	else if (connection->n_slow_turns > 0)
		connection->n_slow_turns--;
}

/* Returns false if the peer has left. */
static bool serve_next_packet(struct connection *connection)
{
	struct server *server = connection->server;
	size_t limit = server->quotas.limits.message_size;
	struct packet packet = { .data = server->request_bytes };
	int result = packet_receive(connection->fd, &packet, limit);
	struct error error;

	if (result == 0 || result == -ETOOMANYREFS) {
		dispatch(connection, &packet, result < 0);
	} else if (result == -EMSGSIZE) {
		error_format(&error,
			     "limit reached: a message has %zu bytes, and 'message-bytes' allows "
			     "%zu. Split the commit; pixels belong in buffers.",
			     packet.size, limit);
		connection_fail(connection, 0, -EDQUOT, &error);
	}
	for (size_t i = 0; i < packet.n_fds; i++)
		fd_closer_close(server->closer, packet.fds[i]);
	if (packet.n_fds > PROTOCOL_MAX_FDS)
		connection->n_slow_turns = SLOW_TURNS;
	return result == 0 || result == -ETOOMANYREFS || result == -EMSGSIZE || result == -EAGAIN;
}

static void serve(void *data)
{
	struct connection *connection = data;

	if (connection->parked.size && !connection->is_closing) {
		dispatch(connection,
			 &(struct packet){ connection->parked.bytes, connection->parked.size },
			 false);
	} else if (connection->is_closing || !serve_next_packet(connection)) {
		client_destroy(client_of(connection));
		return;
	}
	update_reading(connection);
}

void connection_serve_first(struct connection *connection)
{
	for (int i = 0; i < FIRST_PACKETS; i++) {
		if (!serve_next_packet(connection) || connection->is_closing) {
			client_destroy(client_of(connection));
			return;
		}
		update_reading(connection);
		if (!connection->discards_events || !connection->is_reading ||
		    connection->n_slow_turns > 0)
			return;
	}
}

static void readable(void *data)
{
	struct connection *connection = data;

	if (connection->n_slow_turns > 0 && !connection->is_closing)
		queue_task(connection);
	else
		serve(connection);
}

int connection_init(struct connection *connection, struct server *server, int fd)
{
	*connection = (struct connection){ .server = server, .fd = fd, .is_reading = true };
	event_queue_init(&connection->queue);
	throttled_task_init(&connection->task, serve, connection);
	connection->readable =
		loop_add_watch(server->loop, fd, LOOP_READABLE, readable, connection);
	connection->writable = loop_add_watch(server->loop, fd, LOOP_WRITABLE, flush, connection);
	if (!connection->readable || !connection->writable) {
		loop_remove(connection->readable);
		loop_remove(connection->writable);
		return -ENOMEM;
	}
	loop_disable(connection->writable);
	return 0;
}

/* An empty packet can carry descriptors too. Only its credentials tell it from the end. */
static bool has_unread_packet(int fd)
{
	char byte;
	struct msghdr message = { .msg_iov = &(struct iovec){ &byte, 1 }, .msg_iovlen = 1 };
	ssize_t size;

	if (setsockopt(fd, SOL_SOCKET, SO_PASSCRED, &(int){ 1 }, sizeof(int)) < 0)
		return true;
	do
		size = recvmsg(fd, &message, MSG_PEEK | MSG_DONTWAIT);
	while (size < 0 && errno == ECONNRESET);
	return size >= 0 && message.msg_flags & MSG_CTRUNC;
}

void connection_close_socket(struct server *server, int fd)
{
	shutdown(fd, SHUT_RDWR);
	if (has_unread_packet(fd))
		fd_closer_close(server->closer, fd);
	else
		close(fd);
}

void connection_finish(struct connection *connection)
{
	discard_events(connection);
	throttled_task_cancel(&connection->task);
	stop_waiting_for_fence(connection);
	free(connection->parked.bytes);
	loop_remove(connection->readable);
	loop_remove(connection->writable);
	connection_close_socket(connection->server, connection->fd);
}
