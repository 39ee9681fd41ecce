/* Error texts, versioned structs and deadlines. */
#include "client/lib/util.h"

#include <limits.h>
#include <poll.h>
#include <string.h>

int system_failure(struct display *display, const char *what)
{
	int cause = errno;

	return failure(display, cause > 0 ? -cause : -EIO, "cannot %s: %m", what);
}

/* Larger than any struct will be. A size above it comes from an uninitialised struct. */
#define MAX_STRUCT_SIZE 4096

int read_sized(struct display *display, void *copy, size_t size, size_t first_size,
	       const void *given, const char *type_name)
{
	const uint8_t *bytes = given;
	uint32_t given_size;

	if (!given)
		return 0;
	memcpy(&given_size, given, sizeof(given_size));
	if (given_size < first_size || given_size > MAX_STRUCT_SIZE)
		return failure(display, -EINVAL,
			       "struct_size is %u. Set it to sizeof(struct %s), which is %zu.",
			       given_size, type_name, size);
	for (size_t i = size; i < given_size; i++)
		if (bytes[i])
			return failure(display, -EOPNOTSUPP,
				       "struct %s uses a member that this libdisplay-client "
				       "lacks. Upgrade the library.",
				       type_name);
	given_size = (uint32_t)MIN(given_size, size);
	memset(copy, 0, size);
	memcpy(copy, given, given_size);
	memcpy(copy, &given_size, sizeof(given_size));
	return 0;
}

int check_flags(struct display *display, uint32_t flags, uint32_t known)
{
	if (flags & ~known)
		return failure(display, -EINVAL, "this libdisplay-client does not know flags 0x%x",
			       flags & ~known);
	return 0;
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
