/* Sends notifications to the service manager without blocking. */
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

/* Only a connected socket tells when its peer has room. The manager may have made a new one. */
static bool connect_to_manager(int fd, const char *name)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	size_t length = strlen(name);

	if (length > sizeof(address.sun_path))
		return false;
	memcpy(address.sun_path, name, length);
	if (name[0] == '@')
		address.sun_path[0] = '\0';
	return connect(fd, (const struct sockaddr *)&address,
		       offsetof(struct sockaddr_un, sun_path) + length) == 0;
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

static void flush(void *data)
{
	struct notifier *notifier = data;

	if (!connect_to_manager(notifier->fd, notifier->name) || send_waiting(notifier))
		loop_disable(notifier->watch);
	else
		loop_enable(notifier->watch);
}

int notifier_init(struct notifier *notifier, struct loop *loop)
{
	*notifier = (struct notifier){ .name = getenv("NOTIFY_SOCKET") };
	if (!notifier->name)
		return 0;
	notifier->fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
	if (notifier->fd < 0)
		return -ENOMEM;
	notifier->watch = loop_add_watch(loop, notifier->fd, LOOP_WRITABLE, flush, notifier);
	if (notifier->watch)
		return 0;
	close(notifier->fd);
	return -ENOMEM;
}

void notifier_send(struct notifier *notifier, enum notice kind, const char *message)
{
	if (!notifier->watch)
		return;
	snprintf(notifier->waiting[kind], NOTICE_SIZE, "%s", message);
	flush(notifier);
}

void notifier_finish(struct notifier *notifier)
{
	if (!notifier->watch)
		return;
	loop_remove(notifier->watch);
	close(notifier->fd);
}
