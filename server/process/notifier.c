#include "server/process/notifier.h"

#include <errno.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

/* Only a connected socket tells when its peer has room. */
static int connect_to_manager(const char *name)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	size_t length = strlen(name);
	int fd;

	if (length > sizeof(address.sun_path))
		return -1;
	memcpy(address.sun_path, name, length);
	if (name[0] == '@')
		address.sun_path[0] = '\0';
	fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
	if (fd < 0 || connect(fd, (const struct sockaddr *)&address,
			      offsetof(struct sockaddr_un, sun_path) + length) == 0)
		return fd;
	close(fd);
	return -1;
}

/* False while the socket is full. */
static bool send_waiting(struct notifier *notifier)
{
	for (int kind = 0; kind < N_NOTICES; kind++) {
		char *message = notifier->waiting[kind];

		if (*message && send(notifier->fd, message, strlen(message), MSG_NOSIGNAL) < 0 &&
		    errno == EAGAIN)
			return false;
		*message = '\0';
	}
	return true;
}

static void writable(void *data)
{
	if (send_waiting(data))
		notifier_finish(data);
}

void notifier_send(struct notifier *notifier, enum notice kind, const char *message)
{
	const char *name = getenv("NOTIFY_SOCKET");

	if (!name)
		return;
	snprintf(notifier->waiting[kind], NOTICE_SIZE, "%s", message);
	if (notifier->watch)
		return;
	notifier->fd = connect_to_manager(name);
	if (notifier->fd < 0)
		return;
	if (!send_waiting(notifier))
		notifier->watch = loop_add_watch(notifier->loop, notifier->fd, LOOP_WRITABLE,
						 writable, notifier);
	if (!notifier->watch)
		close(notifier->fd);
}

void notifier_finish(struct notifier *notifier)
{
	if (!notifier->watch)
		return;
	loop_remove(notifier->watch);
	notifier->watch = NULL;
	close(notifier->fd);
}
