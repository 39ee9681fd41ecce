#include "tests/unit/stream/fake_camera.h"

#include <linux/videodev2.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "common/clock.h"
#include "server/stream/device.h"
#include "tests/unit/stream/bench.h"

/* A multiple of any page size. */
#define SPACING 65536
#define JPEG_ROOM 2048

struct fake_camera fake;

/* Dequeued, then done, then waiting to be filled. */
static struct entry {
	uint32_t index, bytes_used, flags;
} queue[256];
static size_t n_dequeued, n_done, n_queued;

void fake_camera_init(void)
{
	fake = (struct fake_camera){ .fd = memfd_create("camera", 0),
				     .max_buffers = VIDEO_MAX_FRAME };
	ck_assert_int_eq(ftruncate(fake.fd, (off_t)VIDEO_MAX_FRAME * SPACING), 0);
}

static bool fill(const void *bytes, size_t size, uint32_t bytes_used, uint32_t flags)
{
	struct entry *entry = &queue[n_done];

	if (!fake.is_streaming || n_done == n_queued || n_queued < fake.min_buffers)
		return false;
	*entry = (struct entry){ entry->index, bytes_used, flags };
	n_done++;
	return pwrite(fake.fd, bytes, size, (off_t)entry->index * SPACING) >= 0;
}

bool fake_camera_shoot(uint8_t grey, uint32_t bytes_used, uint32_t flags)
{
	uint8_t bytes[FAKE_SIZE] = { 0 };

	for (int y = 0; y < SIDE; y++)
		memset(bytes + FAKE_OFFSET + y * FAKE_STRIDE, grey, SIDE);
	return fill(bytes, sizeof(bytes), bytes_used, flags);
}

bool fake_camera_send(const void *bytes, uint32_t size)
{
	return fill(bytes, size, size, 0);
}

static void describe_buffer(struct v4l2_buffer *buffer, uint32_t bytes_used)
{
	uint32_t offset = buffer->index * SPACING;

	if (fake.is_mjpeg) {
		buffer->bytesused = bytes_used;
		buffer->length = JPEG_ROOM;
		buffer->m.offset = offset;
	} else {
		buffer->m.planes[0] =
			(struct v4l2_plane){ bytes_used, FAKE_SIZE, { offset }, FAKE_OFFSET };
	}
}

static void describe_format(struct v4l2_format *format)
{
	if (fake.is_mjpeg)
		format->fmt.pix = (struct v4l2_pix_format){ SIDE, SIDE, V4L2_PIX_FMT_MJPEG,
							    .sizeimage = JPEG_ROOM };
	else
		format->fmt.pix_mp = (struct v4l2_pix_format_mplane){
			SIDE,
			SIDE,
			V4L2_PIX_FMT_GREY,
			.colorspace = V4L2_COLORSPACE_JPEG,
			.plane_fmt = { { FAKE_SIZE, FAKE_STRIDE } },
			.num_planes = 1
		};
}

static int request_buffers(struct v4l2_requestbuffers *request)
{
	if (fake.is_streaming)
		return -EBUSY;
	if (request->count > 0)
		request->count = CLAMP(request->count, fake.min_buffers, fake.max_buffers);
	fake.n_buffers = request->count;
	n_dequeued = n_done = n_queued = 0;
	return 0;
}

static int enqueue(uint32_t index)
{
	for (size_t i = n_dequeued; i < n_queued; i++)
		ck_assert_uint_ne(queue[i].index, index);
	ck_assert_uint_lt(index, fake.n_buffers);
	queue[n_queued++].index = index;
	return 0;
}

static int dequeue(struct v4l2_buffer *buffer)
{
	const struct entry *entry = &queue[n_dequeued];

	if (fake.failure || n_dequeued == n_done)
		return fake.failure ? fake.failure : -EAGAIN;
	n_dequeued++;
	buffer->index = entry->index;
	buffer->flags = entry->flags;
	describe_buffer(buffer, entry->bytes_used);
	return 0;
}

bool device_is_v4l2(int fd)
{
	return true;
}

int device_call(int fd, unsigned long request, void *argument, int64_t patience)
{
	struct v4l2_buffer *buffer = argument;

	fake.n_calls++;
	/* This aborts on the loop. */
	if (fake.delay)
		clock_sleep_until(clock_now() + fake.delay);
	switch (request) {
	case VIDIOC_QUERYCAP:
		((struct v4l2_capability *)argument)->capabilities =
			V4L2_CAP_STREAMING |
			(fake.is_mjpeg ? V4L2_CAP_VIDEO_CAPTURE : V4L2_CAP_VIDEO_CAPTURE_MPLANE);
		return 0;
	case VIDIOC_G_FMT:
		describe_format(argument);
		return 0;
	case VIDIOC_REQBUFS:
		return request_buffers(argument);
	case VIDIOC_QUERYBUF:
		describe_buffer(buffer, 0);
		return 0;
	case VIDIOC_QBUF:
		return enqueue(buffer->index);
	case VIDIOC_DQBUF:
		return dequeue(buffer);
	case VIDIOC_STREAMON:
		fake.is_streaming = fake.start_result == 0;
		return fake.start_result;
	case VIDIOC_STREAMOFF:
		fake.is_streaming = false;
		return 0;
	default:
		return -ENOTTY;
	}
}
