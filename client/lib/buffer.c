/* Creates, imports and frees pixel buffers, and tracks which ones the daemon is reading. */
#include "client/lib/buffer.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>

#include "client/lib/event_queue.h"
#include "client/lib/session.h"
#include "client/lib/shm.h"

#define KNOWN_FLAGS \
	(DISPLAY_BUFFER_STRAIGHT_ALPHA | DISPLAY_BUFFER_BT709 | DISPLAY_BUFFER_FULL_RANGE | \
	 DISPLAY_BUFFER_WRITABLE)

static int check_info(struct display *display, const struct display_buffer_info *info)
{
	if (format_from_fourcc(info->format) == FORMAT_NONE)
		return failure(display, -EINVAL,
			       "0x%08x is not a pixel format. Use one of DISPLAY_FORMAT_*.",
			       info->format);
	if (MIN(info->width, info->height) < 1 || MAX(info->width, info->height) > IMAGE_MAX_SIDE)
		return failure(display, -EINVAL, "a buffer cannot be %dx%d. Its sides are 1 to %d.",
			       info->width, info->height, IMAGE_MAX_SIDE);
	return check_flags(display, info->flags, KNOWN_FLAGS);
}

/* A JPEG frame gets the size of the raw picture, plus room for its tables. */
static uint32_t default_stride(const struct display_buffer_info *info, int plane)
{
	enum pixel_format format = format_from_fourcc(info->format);

	if (format == FORMAT_MJPEG)
		return (uint32_t)info->width * (uint32_t)info->height * 3 + 65536;
	return ROUND_UP(format_row_bytes(format, plane, info->width), 4);
}

static int lay_out(struct display_buffer *buffer)
{
	struct display_buffer_info *info = &buffer->info;
	enum pixel_format format = format_from_fourcc(info->format);
	bool is_ours = info->strides[0] == 0;
	uint64_t end = 0;

	buffer->n_planes = format_info(format)->n_planes;
	for (int i = 0; i < (int)buffer->n_planes; i++) {
		uint64_t rows =
			format == FORMAT_MJPEG ? 1 : format_plane_rows(format, i, info->height);

		if (is_ours) {
			info->strides[i] = default_stride(info, i);
			info->offsets[i] = (uint32_t)end;
		}
		end = MAX(end, info->offsets[i] + rows * info->strides[i]);
	}
	if (end > INT32_MAX)
		return failure(buffer->display, -EINVAL,
			       "the strides and offsets are too large: a buffer ends within 2 GiB");
	buffer->size = (size_t)end;
	return 0;
}

static void free_buffer(struct display_buffer *buffer)
{
	list_remove(&buffer->link);
	shm_free(buffer->memory, buffer->size, buffer->fds, buffer->n_fds);
	free(buffer);
}

/* The buffer is in no list yet, so a reconnect during its creation does not replay it. */
static int describe(struct display *display, const struct display_buffer_info *given,
		    struct display_buffer **made)
{
	struct display_buffer *buffer = calloc(1, sizeof(*buffer));
	int result;

	*made = buffer;
	if (!buffer)
		return out_of_memory(display);
	buffer->display = display;
	buffer->id = next_id(display);
	buffer->references = 1;
	list_init(&buffer->link);
	result = READ_SIZED(display, display_buffer_info, &buffer->info, given);
	if (result == 0)
		result = check_info(display, &buffer->info);
	return result < 0 ? result : lay_out(buffer);
}

/* Adds *@buffer to the display's list. Frees it if @result is an error. */
static int adopt(struct display_buffer **buffer, int result)
{
	if (*buffer)
		list_add(&(*buffer)->display->buffers, &(*buffer)->link);
	if (*buffer && result < 0) {
		buffer_unref(*buffer);
		session_flush((*buffer)->display);
		*buffer = NULL;
	}
	return result;
}

static int allocate(struct display_buffer *buffer)
{
	void *memory = NULL;
	int fd = shm_allocate(buffer->display, "display-buffer", buffer->size, &memory);

	if (fd < 0)
		return fd;
	buffer->memory = memory;
	buffer->fds[buffer->n_fds++] = fd;
	return 0;
}

int buffer_allocate(struct display *display, const struct display_buffer_info *info,
		    struct display_buffer **buffer)
{
	int result = describe(display, info, buffer);

	return adopt(buffer, result < 0 ? result : allocate(*buffer));
}

int buffer_register(struct display_buffer *buffer)
{
	Displayd__CreateBuffer create = DISPLAYD__CREATE_BUFFER__INIT;
	Displayd__Plane planes[DISPLAY_MAX_PLANES], *plane_list[DISPLAY_MAX_PLANES];
	struct outgoing outgoing = { REQUEST(CREATE_BUFFER, create_buffer, &create), buffer->fds,
				     buffer->n_fds };
	const struct display_buffer_info *info = &buffer->info;
	int result;

	for (size_t i = 0; i < buffer->n_planes; i++) {
		displayd__plane__init(plane_list[i] = &planes[i]);
		WIRE_SET(planes[i], offset, info->offsets[i]);
		WIRE_SET(planes[i], stride, info->strides[i]);
	}
	create.planes = plane_list;
	create.n_planes = buffer->n_planes;
	WIRE_SET(create, id, buffer->id);
	WIRE_SET(create, format, info->format);
	WIRE_SET(create, width, info->width);
	WIRE_SET(create, height, info->height);
	WIRE_SET(create, straight_alpha, !!(info->flags & DISPLAY_BUFFER_STRAIGHT_ALPHA));
	WIRE_SET(create, color_matrix, !!(info->flags & DISPLAY_BUFFER_BT709));
	WIRE_SET(create, full_range, !!(info->flags & DISPLAY_BUFFER_FULL_RANGE));
	WIRE_SET(create, writable, !!(info->flags & DISPLAY_BUFFER_WRITABLE));
	result = session_call(buffer->display, &outgoing);
	/* After a timeout, the daemon may still create the buffer. */
	buffer->is_registered = result == 0 || result == -ETIMEDOUT;
	return result;
}

int display_buffer_create(struct display *display, const struct display_buffer_info *info,
			  struct display_buffer **buffer)
{
	int result = describe(display, info, buffer);

	if (result == 0)
		result = allocate(*buffer);
	return adopt(buffer, result < 0 ? result : buffer_register(*buffer));
}

static int duplicate_fds(struct display_buffer *buffer, const int *fds, size_t n_fds)
{
	if (n_fds != 1 && n_fds != buffer->n_planes)
		return failure(buffer->display, -EINVAL,
			       "give one descriptor, or one for each of the %zu planes, not %zu",
			       buffer->n_planes, n_fds);
	for (; buffer->n_fds < n_fds; buffer->n_fds++) {
		buffer->fds[buffer->n_fds] = fcntl(fds[buffer->n_fds], F_DUPFD_CLOEXEC, 0);
		if (buffer->fds[buffer->n_fds] < 0)
			return system_failure(buffer->display, "duplicate the buffer's descriptor");
	}
	return 0;
}

int display_buffer_import(struct display *display, const struct display_buffer_info *info,
			  const int *fds, size_t n_fds, struct display_buffer **buffer)
{
	int result = describe(display, info, buffer);

	if (result == 0 && n_fds > 1 && info->strides[0] == 0)
		memset((*buffer)->info.offsets, 0, sizeof(info->offsets));
	if (result == 0)
		result = duplicate_fds(*buffer, fds, n_fds);
	return adopt(buffer, result < 0 ? result : buffer_register(*buffer));
}

void display_buffer_destroy(struct display_buffer *buffer)
{
	if (!buffer)
		return;
	buffer->is_hidden = true;
	event_queue_forget(buffer->display, buffer);
	buffer_unref(buffer);
	session_flush(buffer->display);
}

struct display_buffer *buffer_ref(struct display_buffer *buffer)
{
	if (buffer)
		buffer->references++;
	return buffer;
}

void buffer_unref(struct display_buffer *buffer)
{
	if (buffer && --buffer->references == 0)
		buffer->display->has_unused_buffers = true;
}

static bool unregister(struct display_buffer *buffer)
{
	Displayd__DestroyBuffer destroy = DISPLAYD__DESTROY_BUFFER__INIT;

	WIRE_SET(destroy, id, buffer->id);
	if (buffer->is_registered && buffer->display->connection.state == CONNECTION_UP &&
	    !connection_try_send(buffer->display,
				 &REQUEST(DESTROY_BUFFER, destroy_buffer, &destroy)))
		return false;
	buffer->is_registered = false;
	return true;
}

void buffers_drop_unused(struct display *display)
{
	display->has_unused_buffers = false;
	list_for_each_safe(struct display_buffer, buffer, &display->buffers, link) {
		if (buffer->references > 0 && !buffer->is_shadow)
			continue;
		if (!unregister(buffer))
			display->has_unused_buffers = true;
		else if (buffer->references == 0)
			free_buffer(buffer);
	}
}

void buffers_finish(struct display *display)
{
	list_for_each_safe(struct display_buffer, buffer, &display->buffers, link)
		free_buffer(buffer);
}

const struct display_buffer_info *display_buffer_get_info(const struct display_buffer *buffer)
{
	return &buffer->info;
}

void *display_buffer_get_data(const struct display_buffer *buffer, unsigned int plane)
{
	if (!buffer->memory || plane >= buffer->n_planes)
		return NULL;
	return buffer->memory + buffer->info.offsets[plane];
}

int display_buffer_get_fd(const struct display_buffer *buffer, unsigned int plane)
{
	if (plane >= buffer->n_planes)
		return failure(buffer->display, -ENOENT, "the buffer has no plane %u", plane);
	return buffer->fds[buffer->n_fds > 1 ? plane : 0];
}

static struct image first_plane(const struct display_buffer *buffer)
{
	return (struct image){ .format = format_from_fourcc(buffer->info.format),
			       .planes = { display_buffer_get_data(buffer, 0) },
			       .strides = { buffer->info.strides[0] } };
}

void buffer_copy(struct display_buffer *to, const struct display_buffer *from,
		 const struct damage *part)
{
	struct image target = first_plane(to), source = first_plane(from);

	if (!part || format_is(source.format, FORMAT_VIDEO)) {
		memcpy(to->memory, from->memory, from->size);
		return;
	}
	for (int i = 0; i < part->count; i++)
		image_copy(&target, &source, rect_intersect(part->rects[i], buffer_rect(from)));
}

void buffer_note_attached(struct display_buffer *buffer)
{
	/* A daemon that refused the buffer will never release it. */
	if (!buffer->is_registered)
		return;
	buffer->attach_count++;
	buffer->is_busy = true;
}

void buffer_release(struct display_buffer *buffer)
{
	if (buffer->is_busy && !buffer->is_hidden)
		event_queue_add(buffer->display,
				(struct display_event){ .type = DISPLAY_EVENT_BUFFER_RELEASED,
							.buffer = buffer });
	buffer->is_busy = false;
}

void buffers_handle_release(struct display *display, const Displayd__BufferReleased *message)
{
	list_for_each(struct display_buffer, buffer, &display->buffers, link) {
		if (buffer->id != message->buffer)
			continue;
		if (buffer->attach_count == message->attach_count)
			buffer_release(buffer);
		return;
	}
}

void buffers_handle_disconnect(struct display *display)
{
	list_for_each(struct display_buffer, buffer, &display->buffers, link) {
		buffer->is_registered = false;
		buffer->attach_count = 0;
	}
}

void buffers_release_unattached(struct display *display)
{
	list_for_each(struct display_buffer, buffer, &display->buffers, link)
		if (buffer->attach_count == 0)
			buffer_release(buffer);
}
