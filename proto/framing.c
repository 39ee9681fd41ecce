/* Sends and receives packets with file descriptors. */
#include "proto/framing.h"

#include <errno.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

union fd_space {
	struct cmsghdr alignment;
	char bytes[CMSG_SPACE(PACKET_MAX_FDS * sizeof(int))];
};

int packet_send(int socket, const struct packet *packet)
{
	struct iovec data = { packet->data, packet->size };
	struct msghdr message = { .msg_iov = &data, .msg_iovlen = 1 };
	size_t fd_bytes = packet->n_fds * sizeof(int);
	union fd_space space;

	if (fd_bytes) {
		struct cmsghdr *header;

		message.msg_control = memset(space.bytes, 0, CMSG_SPACE(fd_bytes));
		message.msg_controllen = CMSG_SPACE(fd_bytes);
		header = CMSG_FIRSTHDR(&message);
		header->cmsg_level = SOL_SOCKET;
		header->cmsg_type = SCM_RIGHTS;
		header->cmsg_len = CMSG_LEN(fd_bytes);
		memcpy(CMSG_DATA(header), packet->fds, fd_bytes);
	}
	while (sendmsg(socket, &message, MSG_DONTWAIT | MSG_NOSIGNAL) < 0)
		if (errno != EINTR)
			return -errno;
	return 0;
}

static void collect_fds(struct msghdr *message, struct packet *packet)
{
	struct cmsghdr *header = CMSG_FIRSTHDR(message);

	/* The kernel gathers all of a packet's descriptors under one header. */
	if (header && header->cmsg_level == SOL_SOCKET && header->cmsg_type == SCM_RIGHTS) {
		packet->n_fds = (header->cmsg_len - CMSG_LEN(0)) / sizeof(int);
		memcpy(packet->fds, CMSG_DATA(header), packet->n_fds * sizeof(int));
	}
}

int packet_receive(int socket, struct packet *packet, size_t capacity)
{
	struct iovec data = { packet->data, capacity };
	union fd_space space;
	struct msghdr message = { .msg_iov = &data,
				  .msg_iovlen = 1,
				  .msg_control = space.bytes,
				  .msg_controllen = sizeof(space.bytes) };
	ssize_t size;

	packet->n_fds = 0;
	packet->size = 0;
	/* A peer that closed with packets unread shows as one ECONNRESET before its last words. */
	do
		size = recvmsg(socket, &message, MSG_DONTWAIT | MSG_TRUNC | MSG_CMSG_CLOEXEC);
	while (size < 0 && (errno == EINTR || errno == ECONNRESET));
	if (size < 0)
		return -errno;
	collect_fds(&message, packet);
	packet->size = size;
	if (size == 0)
		return -EPIPE;
	if (packet->size > capacity)
		return -EMSGSIZE;
	return message.msg_flags & MSG_CTRUNC ? -ETOOMANYREFS : 0;
}

void packet_close_fds(struct packet *packet)
{
	for (size_t i = 0; i < packet->n_fds; i++)
		if (packet->fds[i] >= 0)
			close(packet->fds[i]);
	packet->n_fds = 0;
}
