/* One packet with its descriptors, over a SOCK_SEQPACKET socket. Neither call blocks. */
#pragma once

#include <stddef.h>

#define PROTOCOL_VERSION 1
#define PROTOCOL_DEFAULT_SOCKET "/run/displayd/displayd.sock"
/* No event is larger, and no daemon takes a larger request. */
#define PROTOCOL_MAX_MESSAGE_SIZE (128 * 1024)
#define PROTOCOL_MAX_FDS 4
#define PROTOCOL_MAX_NAME 127
#define PROTOCOL_MAX_ROI_RECTS 256
#define PROTOCOL_FIRST_ADMIN_Z 1000000

/* The kernel's own limit. Any that we left to it to drop, it would close on our time. */
#define PACKET_MAX_FDS 253

struct packet {
	void *data;
	size_t size;
	int fds[PACKET_MAX_FDS];
	size_t n_fds;
};

/* 0 or a negative errno; -EAGAIN if the socket is full. */
int packet_send(int socket, const struct packet *packet);

/*
 * Reads into packet->data, which has room for @capacity bytes. The caller owns
 * the descriptors, whatever the result: 0; -EAGAIN; -EPIPE at the end, or for an
 * empty packet; -EMSGSIZE, with the true size set; -ETOOMANYREFS if the packet is
 * whole but descriptors were lost, because this process has too many.
 */
int packet_receive(int socket, struct packet *packet, size_t capacity);

void packet_close_fds(struct packet *packet);
