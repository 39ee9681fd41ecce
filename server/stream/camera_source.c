/*
 * Direct couple: a V4L2 capture queue of memory-mapped buffers. The client shares the
 * open file and may do anything to it. The mappings outlive whatever it does, and
 * every index and length from the driver is checked against them.
 */
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "common/clock.h"
#include "common/v4l2_layout.h"
#include "server/stream/camera_format.h"
#include "server/stream/device.h"
#include "server/stream/source.h"

/* A plane holds up to three, one waits to be latched, and the driver needs two. */
#define WANTED_BUFFERS 6
/* A driver may insist on more, and then not start until all are queued. */
#define MAX_BUFFERS 32
/* How long a call may wait: for a frame; to set up, start or stop the sensor. */
#define FRAME_PATIENCE (100 * NS_PER_MS)
#define SETUP_PATIENCE (10 * NS_PER_S)
#define RETRY_INTERVAL (20 * NS_PER_MS)

struct camera {
	struct source base;
	int fd;
	uint32_t type;
	struct camera_format format;
	bool has_started;
	struct pixel_buffer buffers[MAX_BUFFERS];
	uint32_t n_buffers;
	/* Bit n is for buffers[n]: with the driver; ours, and no longer needed. */
	uint32_t queued, spare;
	struct source_frame newest;
};

/* Either API's description of one buffer, read as the multi-planar one. */
struct buffer_query {
	struct v4l2_buffer buffer;
	struct v4l2_plane planes[VIDEO_MAX_PLANES];
};

static struct camera *camera_of(struct source *source)
{
	return CONTAINER_OF(source, struct camera, base);
}

static int explain(int result, const char *action, struct error *error)
{
	if (result == -ENODEV || result == -ENXIO)
		return error_set(error, result, "the camera was unplugged.");
	if (result == -EBUSY || result == -EINTR)
		return error_set(error, -EBUSY,
				 "cannot %s: the camera is busy. Close whatever else uses it.",
				 action);
	return error_set(error, result, "cannot %s: %s.", action, strerror(-result));
}

static int call_on_buffer(struct camera *camera, unsigned long request, uint32_t index,
			  struct buffer_query *query, int64_t patience)
{
	struct v4l2_buffer *buffer = &query->buffer;
	bool is_multi_planar = V4L2_TYPE_IS_MULTIPLANAR(camera->type);
	int result;

	memset(query, 0, sizeof(*query));
	buffer->index = index;
	buffer->type = camera->type;
	buffer->memory = V4L2_MEMORY_MMAP;
	if (is_multi_planar) {
		buffer->m.planes = query->planes;
		buffer->length = VIDEO_MAX_PLANES;
	}
	result = device_call(camera->fd, request, buffer, patience);
	if (!is_multi_planar)
		query->planes[0] = (struct v4l2_plane){ .bytesused = buffer->bytesused,
							.length = buffer->length,
							.m.mem_offset = buffer->m.offset };
	return result;
}

static int request_buffers(struct camera *camera, uint32_t count)
{
	struct v4l2_requestbuffers request = { count, camera->type, V4L2_MEMORY_MMAP };
	int result = device_call(camera->fd, VIDIOC_REQBUFS, &request, SETUP_PATIENCE);

	camera->n_buffers = result == 0 ? MIN(request.count, MAX_BUFFERS) : 0;
	return result;
}

static void reset_queue(struct camera *camera)
{
	device_call(camera->fd, VIDIOC_STREAMOFF, &camera->type, SETUP_PATIENCE);
	request_buffers(camera, 0);
}

/* -1 if the driver cannot; then frames are only ever converted. */
static int export_memory(struct camera *camera, uint32_t index, uint32_t plane)
{
	struct v4l2_exportbuffer request = { camera->type, index, plane, O_RDONLY | O_CLOEXEC };

	return device_call(camera->fd, VIDIOC_EXPBUF, &request, SETUP_PATIENCE) == 0 ? request.fd
										     : -1;
}

static int map_buffer(struct camera *camera, uint32_t index)
{
	const struct camera_format *format = &camera->format;
	struct pixel_buffer *buffer = &camera->buffers[index];
	struct buffer_query query;
	int result = call_on_buffer(camera, VIDIOC_QUERYBUF, index, &query, SETUP_PATIENCE);

	buffer->image = (struct image){ format->format, format->width, format->height };
	buffer->color_space = format->color_space;
	for (int i = 0; result == 0 && i < format->n_memories; i++) {
		size_t size = MIN(query.planes[i].length, format->sizes[i]);
		void *data = mmap(NULL, size, PROT_READ, MAP_SHARED, camera->fd,
				  query.planes[i].m.mem_offset);

		if (data == MAP_FAILED)
			return -errno;
		buffer->memories[buffer->n_memories++] =
			(struct shared_memory){ data, size, export_memory(camera, index, i) };
	}
	return result;
}

static int queue_spares(struct camera *camera, int64_t patience)
{
	struct buffer_query query;

	for (uint32_t i = 0; i < camera->n_buffers; i++) {
		int result;

		if (!(camera->spare >> i & 1))
			continue;
		result = call_on_buffer(camera, VIDIOC_QBUF, i, &query, patience);
		if (result < 0)
			return result;
		camera->spare &= ~(UINT32_C(1) << i);
		camera->queued |= UINT32_C(1) << i;
	}
	return 0;
}

static int find_type(struct camera *camera, struct error *error)
{
	struct v4l2_capability answer = { 0 };
	int result = device_call(camera->fd, VIDIOC_QUERYCAP, &answer, SETUP_PATIENCE);

	if (result < 0 && result != -ENOTTY)
		return explain(result, "ask the camera what it can do", error);
	camera->type = v4l2_capture_type(&answer);
	if (!camera->type)
		return error_set(error, -EINVAL,
				 "this V4L2 device does not stream captured video. A camera often "
				 "has several nodes: try its other /dev/video*.");
	return 0;
}

static int allocate(struct camera *camera, struct error *error)
{
	int result;

	/* After a crash, the client hands the next daemon a camera that is still running. */
	reset_queue(camera);
	result = request_buffers(camera, WANTED_BUFFERS);
	if (result == -ENOMEM || (result == 0 && camera->n_buffers < 2))
		return error_set(error, -ENOMEM,
				 "the camera's driver has no memory for its buffers. Set a smaller "
				 "size, or raise the kernel's cma= parameter.");
	return result < 0 ? explain(result, "allocate the camera's buffers", error) : 0;
}

static int read_format(struct camera *camera, struct error *error)
{
	struct v4l2_format given = { .type = camera->type };
	int result = device_call(camera->fd, VIDIOC_G_FMT, &given, SETUP_PATIENCE);

	return result < 0 ? explain(result, "read the camera's format", error)
			  : camera_format_read(&camera->format, &given, error);
}

static int describe(struct camera *camera, size_t max_bytes, struct error *error)
{
	const struct camera_format *format = &camera->format;
	struct stream_info *info = &camera->base.info;
	uint64_t bytes = 0;

	for (int i = 0; i < format->n_memories; i++)
		bytes += (uint64_t)format->sizes[i] * camera->n_buffers;
	if (bytes > max_bytes)
		return error_set(error, -EDQUOT,
				 "the camera's %u buffers need %llu bytes, and this client may map "
				 "%zu more. Set a smaller size, or raise the daemon's limit.",
				 camera->n_buffers, (unsigned long long)bytes, max_bytes);
	info->format = format->format;
	info->width = format->width;
	info->height = format->height;
	info->mapped_bytes = (size_t)bytes;
	info->n_descriptors += (int)camera->n_buffers * format->n_memories;
	return 0;
}

/* The format is read once there are buffers, since from then on it cannot be changed. */
static int open_camera(struct source *source, size_t max_bytes, struct error *error)
{
	struct camera *camera = camera_of(source);
	int result = find_type(camera, error);

	if (result == 0)
		result = allocate(camera, error);
	if (result == 0)
		result = read_format(camera, error);
	return result < 0 ? result : describe(camera, max_bytes, error);
}

static int explain_start(int result, struct error *error)
{
	if (result == -EPIPE || result == -ENOLINK)
		return error_set(error, result,
				 "cannot start the camera: the links or formats of its media graph "
				 "do not match. Set them with media-ctl, or use libcamera.");
	if (result == -ENOSPC)
		return error_set(error, result,
				 "cannot start the camera: its USB bus has too little bandwidth "
				 "left. Set MJPG, a smaller size or a lower frame rate.");
	return explain(result, "start the camera", error);
}

static int start(struct camera *camera, struct error *error)
{
	int result = 0;

	camera->has_started = true;
	for (uint32_t i = 0; result == 0 && i < camera->n_buffers; i++)
		result = map_buffer(camera, i);
	if (result < 0)
		return explain(result, "map the camera's buffers", error);
	camera->spare = (uint32_t)((UINT64_C(1) << camera->n_buffers) - 1);
	result = queue_spares(camera, SETUP_PATIENCE);
	if (result == 0)
		result = device_call(camera->fd, VIDIOC_STREAMON, &camera->type, SETUP_PATIENCE);
	return result < 0 ? explain_start(result, error) : 0;
}

/* Points the buffer's image at this frame. False unless the frame is whole. */
static bool locate_frame(const struct camera_format *format, const struct buffer_query *query,
			 struct pixel_buffer *buffer)
{
	if (query->buffer.flags & V4L2_BUF_FLAG_ERROR)
		return false;
	for (int i = 0; i < format->n_memories; i++) {
		const struct v4l2_plane *plane = &query->planes[i];

		if ((uint64_t)plane->data_offset + format->needed[i] >
		    MIN(plane->bytesused, buffer->memories[i].size))
			return false;
	}
	for (int i = 0; i < format_info(format->format)->n_planes; i++) {
		const struct camera_plane *plane = &format->planes[i];

		buffer->image.planes[i] = buffer->memories[plane->memory].data + plane->offset +
					  query->planes[plane->memory].data_offset;
		buffer->image.strides[i] = plane->stride;
	}
	return true;
}

static bool give_back(struct source *source, int index)
{
	camera_of(source)->spare |= UINT32_C(1) << index;
	return false;
}

static int dequeue(struct camera *camera, bool wanted, struct source_report *report)
{
	struct buffer_query query;
	int result = call_on_buffer(camera, VIDIOC_DQBUF, 0, &query, FRAME_PATIENCE);
	uint32_t index = query.buffer.index;
	struct pixel_buffer *buffer;

	if (result < 0)
		return result;
	if (index >= camera->n_buffers || !(camera->queued >> index & 1))
		return -EINVAL;
	camera->queued &= ~(UINT32_C(1) << index);
	buffer = &camera->buffers[index];
	if (!locate_frame(&camera->format, &query, buffer)) {
		report->corrupt++;
		give_back(&camera->base, (int)index);
		return 0;
	}
	if (camera->newest.buffer) {
		report->dropped += wanted;
		give_back(&camera->base, camera->newest.index);
	}
	camera->newest =
		(struct source_frame){ (int)index, buffer,
				       MIN(query.planes[0].bytesused, buffer->memories[0].size) -
					       query.planes[0].data_offset };
	return 0;
}

/* Also after an error, which the next call then names. */
static bool has_news(const struct camera *camera)
{
	return camera->queued && poll(&(struct pollfd){ camera->fd, POLLIN }, 1, 0) > 0;
}

/* Runs with no target too, so that the first frame shown is fresh and an unplug is noticed. */
static int exchange_buffers(struct camera *camera, bool wanted, struct source_report *report)
{
	int result = 0;

	while (result == 0 && has_news(camera))
		result = dequeue(camera, wanted, report);
	if (result == 0 || result == -EAGAIN) {
		int queuing = queue_spares(camera, FRAME_PATIENCE);

		result = queuing < 0 ? queuing : result;
	}
	return result;
}

static int take(struct source *source, bool wanted, struct source_report *report)
{
	struct camera *camera = camera_of(source);
	int result = camera->has_started ? 0 : start(camera, &report->error);

	if (result < 0)
		return result;
	result = exchange_buffers(camera, wanted, report);
	if (result == -EINVAL || result == -EPIPE)
		return error_set(&report->error, result,
				 "the camera stopped streaming. Leave its buffers and "
				 "VIDIOC_STREAMOFF to the daemon while it is coupled.");
	/* A descriptor that is ready and gives nothing must not make us spin. */
	if (result == -EAGAIN || result == -EINTR)
		report->retry_time = clock_now() + RETRY_INTERVAL;
	else if (result < 0)
		return explain(result, "get a frame from the camera", &report->error);
	else if (camera->queued)
		report->watch_fd = camera->fd;
	if (wanted) {
		report->frame = camera->newest;
		camera->newest.buffer = NULL;
	}
	return 0;
}

static void close_camera(struct source *source)
{
	struct camera *camera = camera_of(source);

	/* Before Linux 5.0, buffers that are mapped or exported cannot be freed. */
	for (uint32_t i = 0; i < camera->n_buffers; i++)
		pixel_buffer_unmap(&camera->buffers[i]);
	if (camera->n_buffers > 0)
		reset_queue(camera);
	close(camera->fd);
	camera->fd = -1;
}

static void destroy(struct source *source)
{
	struct camera *camera = camera_of(source);

	/* Only if it never started, and then the caller's descriptor keeps the file open. */
	if (camera->fd >= 0)
		close(camera->fd);
	free(camera);
}

static const struct source_ops camera_ops = { open_camera, take, give_back, close_camera, destroy };

int stream_create_camera(const struct stream_setup *setup, int fd, struct stream **stream,
			 struct error *error)
{
	struct camera *camera;

	if (!device_is_v4l2(fd))
		return error_set(error, -EINVAL,
				 "the descriptor is not a V4L2 device. Open a camera such as "
				 "/dev/video0.");
	camera = calloc(1, sizeof(*camera));
	if (!camera)
		return error_no_memory(error);
	camera->base = (struct source){ .ops = &camera_ops,
					.info = { .is_camera = true, .n_descriptors = 1 },
					.signal_fd = -1 };
	for (int i = 0; i < MAX_BUFFERS; i++)
		camera->buffers[i].id = pixel_buffer_next_id();
	camera->fd = fcntl(fd, F_DUPFD_CLOEXEC, 0);
	if (camera->fd < 0) {
		error_format(error, "the daemon cannot keep the camera open: %s.", strerror(errno));
		free(camera);
		return -ENOMEM;
	}
	return stream_create(setup, &camera->base, stream, error);
}
