/* The life of a display handle. */
#include "client/lib/display.h"

#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <unistd.h>

#include "client/lib/buffer.h"
#include "client/lib/commit.h"
#include "client/lib/events.h"
#include "client/lib/history.h"
#include "client/lib/layer.h"
#include "client/lib/output.h"
#include "client/lib/recording.h"
#include "client/lib/session.h"
#include "client/lib/stream.h"
#include "client/lib/swapchain.h"

static void init_lists(struct display *display)
{
	struct list *lists[] = {
		&display->outputs,	  &display->buffers,	      &display->layers,
		&display->swapchains,	  &display->streams,	      &display->recordings,
		&display->commits.staged, &display->commits.removals, &display->commits.unconfirmed,
		&display->commits.spares
	};

	for (size_t i = 0; i < ARRAY_SIZE(lists); i++)
		list_init(lists[i]);
}

struct display *display_create(void)
{
	struct display *display = calloc(1, sizeof(*display));
	int cause;

	if (!display)
		return NULL;
	init_lists(display);
	display->link.socket = display->session.timer_fd = display->events.wake_fd = -1;
	display->epoll_fd = epoll_create1(EPOLL_CLOEXEC);
	if (display->epoll_fd >= 0 && link_init(display) && events_init(display) &&
	    commits_init(display))
		return display;
	cause = errno;
	display_destroy(display);
	errno = cause;
	return NULL;
}

void display_destroy(struct display *display)
{
	if (!display)
		return;
	/* With the link gone first, nothing below is sent, and so kept layers stay. */
	link_finish(display);
	session_finish(display);
	swapchains_finish(display);
	recordings_finish(display);
	streams_finish(display);
	layers_finish(display);
	history_finish(display);
	commits_finish(display);
	buffers_finish(display);
	outputs_finish(display);
	events_finish(display);
	if (display->epoll_fd >= 0)
		close(display->epoll_fd);
	free(display->lent_control);
	free(display);
}

const char *display_get_error(const struct display *display)
{
	if (!display)
		return "cannot make a display handle: out of memory or descriptors";
	return display->error.text[0] ? display->error.text : "no error";
}

int display_get_fd(const struct display *display)
{
	return display->epoll_fd;
}

int system_failure(struct display *display, const char *what)
{
	int cause = errno;

	return failure(display, cause > 0 ? -cause : -EIO, "cannot %s: %m", what);
}

int read_sized(struct display *display, void *copy, size_t size, const void *given,
	       const char *type_name)
{
	const uint8_t *bytes = given;
	uint32_t given_size;

	if (!given)
		return 0;
	memcpy(&given_size, given, sizeof(given_size));
	if (given_size < size || given_size > 4096)
		return failure(display, -EINVAL,
			       "struct_size is %u. Set it to sizeof(struct %s), which is %zu.",
			       given_size, type_name, size);
	for (size_t i = size; i < given_size; i++)
		if (bytes[i])
			return failure(display, -EOPNOTSUPP,
				       "struct %s uses a member that this libdisplay-client "
				       "lacks. Upgrade the library.",
				       type_name);
	memcpy(copy, given, size);
	return 0;
}

int check_flags(struct display *display, uint32_t flags, uint32_t known)
{
	if (flags & ~known)
		return failure(display, -EINVAL, "this libdisplay-client does not know flags 0x%x",
			       flags & ~known);
	return 0;
}
