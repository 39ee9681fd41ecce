/* Reads the kernel's hot-plug events from a netlink socket. */
#include "backends/hw/uevent.h"

#include <errno.h>
#include <linux/netlink.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#define KERNEL_GROUP 1
#define MAX_EVENTS_PER_TURN 64

int uevent_open(void)
{
	struct sockaddr_nl address = { .nl_family = AF_NETLINK, .nl_groups = KERNEL_GROUP };
	int fd =
		socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC | SOCK_NONBLOCK, NETLINK_KOBJECT_UEVENT);
	int result;

	if (fd >= 0 && bind(fd, (struct sockaddr *)&address, sizeof(address)) == 0)
		return fd;
	result = -errno;
	if (fd >= 0)
		close(fd);
	return result;
}

/* An event is "ACTION@PATH" and then KEY=VALUE strings, each with its NUL. */
static bool matters(const char *event, size_t size, const char *subsystem)
{
	static const char key[] = "SUBSYSTEM=";
	bool is_new = strncmp(event, "add@", 4) == 0;

	for (const char *field = event; field < event + size; field += strlen(field) + 1) {
		if (strncmp(field, key, strlen(key)) != 0)
			continue;
		field += strlen(key);
		return strcmp(field, subsystem) == 0 || (is_new && strcmp(field, "backlight") == 0);
	}
	return false;
}

bool uevent_take(int fd, const char *subsystem)
{
	bool any = false;

	for (int i = 0; i < MAX_EVENTS_PER_TURN; i++) {
		char event[4096];
		ssize_t size = recv(fd, event, sizeof(event) - 1, 0);

		/* After an overflow, ours may be among those that were lost. */
		if (size < 0)
			return any || errno == ENOBUFS;
		event[size] = '\0';
		any |= matters(event, size, subsystem);
	}
	return any;
}
