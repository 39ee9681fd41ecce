#include "tests/unit/client/script.h"

#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/socket.h>
#include <unistd.h>

#include "client/lib/connection.h"

static void require(bool condition)
{
	if (!condition)
		abort();
}

void script_send(struct script *script, const Displayd__Event *event)
{
	static uint8_t bytes[PROTOCOL_MAX_MESSAGE_SIZE];
	struct packet packet = { bytes, displayd__event__pack(event, bytes) };

	require(packet_send(script->socket, &packet) == 0);
}

void script_reply(struct script *script, uint32_t serial, Displayd__Reply reply)
{
	WIRE_SET(reply, serial, serial);
	script_send(script, EVENT(REPLY, reply, &reply));
}

void script_allow(struct script *script)
{
	script_reply(script, (uint32_t)script->display->connection.last_number + 1,
		     (Displayd__Reply)DISPLAYD__REPLY__INIT);
}

static void welcome(struct script *script)
{
	Displayd__OutputInfo output = DISPLAYD__OUTPUT_INFO__INIT;
	Displayd__Welcome message = DISPLAYD__WELCOME__INIT;

	output.name = "main";
	WIRE_SET(output, id, SCRIPT_OUTPUT);
	WIRE_SET(output, width, 8);
	WIRE_SET(output, height, 8);
	script_send(script, EVENT(OUTPUT, output, &output));
	WIRE_SET(message, version, PROTOCOL_VERSION);
	script_reply(script, 0, REPLY(WELCOME, welcome, &message));
	connection_read(script->display);
	require(script->display->connection.state == CONNECTION_WELCOMED);
}

void script_begin(struct script *script, bool reconnects)
{
	struct display *display = script->display = display_create();
	struct epoll_event watch = { .events = EPOLLIN };
	int pair[2];

	require(display && socketpair(AF_UNIX, SOCK_SEQPACKET, 0, pair) == 0);
	require(epoll_ctl(display->epoll_fd, EPOLL_CTL_ADD, pair[0], &watch) == 0);
	script->socket = pair[1];
	display->connection.socket = pair[0];
	display->connection.state = CONNECTION_HANDSHAKE;
	display->connection.max_message_size = PROTOCOL_MAX_MESSAGE_SIZE;
	welcome(script);
	display->connection.state = CONNECTION_UP;
	display->session.has_connected = true;
	display->session.reconnects = reconnects;
	/* Too long for an address, so that a reconnect fails before it reaches any socket. */
	display->session.path = calloc(1, 256);
	require(display->session.path);
	memset(display->session.path, 'x', 255);
}

void script_end(struct script *script)
{
	display_destroy(script->display);
	close(script->socket);
}

struct display_buffer *script_make_buffer(struct script *script)
{
	struct display_buffer_info info = { sizeof(info), 0, DISPLAY_FORMAT_XRGB8888, 8, 8 };
	struct display_buffer *buffer;

	script_allow(script);
	require(display_buffer_create(script->display, &info, &buffer) == 0);
	return buffer;
}

struct display_layer *script_make_layer(struct script *script)
{
	struct display_layer *layer;

	script_allow(script);
	require(display_layer_create(script->display, NULL, &layer) == 0);
	return layer;
}
