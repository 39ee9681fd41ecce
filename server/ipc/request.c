/* Checks that all request handlers share. */
#include "server/ipc/request.h"

#include <inttypes.h>
#include <string.h>

#include "common/utf8.h"
#include "server/scene/buffer.h"

int request_check_fence(struct request *request, struct buffer *buffer, bool writing)
{
	request->busy_buffer = buffer;
	request->fence_fd = pixel_buffer_busy_fd(&buffer->pixels, writing);
	request->fence_is_for_writing = writing;
	if (request->fence_fd < 0)
		return 0;
	if (request->may_wait)
		return REQUEST_AWAITS_FENCE;
	return error_set(&request->error, -EBUSY,
			 "a device was still working on the dma-buf after a second. Try again "
			 "when its fence has signalled.");
}

int request_check_range(struct request *request, int64_t value, int64_t min, int64_t max,
			const char *what)
{
	if (value >= min && value <= max)
		return 0;
	return error_set(&request->error, -EINVAL,
			 "%s is %" PRId64 ", and must be from %" PRId64 " to %" PRId64 ".", what,
			 value, min, max);
}

static bool is_coordinate(int64_t value)
{
	return value >= -COORDINATE_MAX && value <= COORDINATE_MAX;
}

int request_read_point(struct request *request, const Displayd__Point *from, const char *what,
		       struct rect *rect)
{
	if (!is_coordinate(from->x) || !is_coordinate(from->y))
		return error_set(&request->error, -EINVAL,
				 "%s %d,%d is out of range: coordinates end at %d either way.",
				 what, from->x, from->y, COORDINATE_MAX);
	rect->x = from->x;
	rect->y = from->y;
	return 0;
}

int request_read_rect(struct request *request, const Displayd__Rect *from, const char *what,
		      struct rect *rect)
{
	if (!is_coordinate(from->x) || !is_coordinate(from->y) || !is_coordinate(from->width) ||
	    !is_coordinate(from->height))
		return error_set(
			&request->error, -EINVAL,
			"the %s rectangle %ux%u at %d,%d overflows: coordinates end at %d.", what,
			from->width, from->height, from->x, from->y, COORDINATE_MAX);
	*rect = (struct rect){ from->x, from->y, (int32_t)from->width, (int32_t)from->height };
	return 0;
}

int request_check_name(struct request *request, const char *name, const char *what)
{
	if (name && strlen(name) > PROTOCOL_MAX_NAME)
		return error_set(&request->error, -EINVAL,
				 "%s is too long: it takes up to %d bytes.", what,
				 PROTOCOL_MAX_NAME);
	if (name && !utf8_is_printable(name))
		return error_set(&request->error, -EINVAL,
				 "%s '%s' must be UTF-8 without control characters.", what, name);
	return 0;
}
