#include "tests/unit/stream/fake_camera.h"

#include <linux/videodev2.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "server/stream/device.h"
#include "tests/unit/stream/bench.h"

/* A multiple of any page size. */
#define SPACING 65536

struct fake_camera fake;

/* Dequeued, then done, then waiting to be filled. */
static struct entry {
	uint32_t index, bytes_used, flags;
} queue[256];
static size_t n_dequeued, n_done, n_queued;

void fake_camera_init(void)
{
	fake = (struct fake_camera){ .fd = memfd_create("camera", 0), .max_buffers = 8 };
	ck_assert_int_eq(ftruncate(fake.fd, (off_t)fake.max_buffers * SPACING), 0);
}

bool fake_camera_shoot(uint8_t grey, uint32_t bytes_used, uint32_t flags)
{
	uint8_t bytes[FAKE_SIZE] = { 0 };
	struct entry *entry = &queue[n_done];

	if (n_done == n_queued)
		return false;
	for (int y = 0; y < SIDE; y++)
		memset(bytes + FAKE_OFFSET + y * FAKE_STRIDE, grey, SIDE);
	*entry = (struct entry){ entry->index, bytes_used, flags };
	n_done++;
	return pwrite(fake.fd, bytes, sizeof(bytes), (off_t)entry->index * SPACING) > 0;
}

static int dequeue(struct v4l2_buffer *buffer)
{
	const struct entry *entry = &queue[n_dequeued];

	if (fake.failure || n_dequeued == n_done)
		return fake.failure ? fake.failure : -EAGAIN;
	n_dequeued++;
	buffer->index = entry->index;
	buffer->flags = entry->flags;
	buffer->m.planes[0].bytesused = entry->bytes_used;
	buffer->m.planes[0].data_offset = FAKE_OFFSET;
	return 0;
}

bool device_is_v4l2(int fd)
{
	return true;
}

int device_call(int fd, unsigned long request, void *argument, int64_t patience)
{
	struct v4l2_requestbuffers *buffers = argument;
	struct v4l2_buffer *buffer = argument;

	fake.n_calls++;
	switch (request) {
	case VIDIOC_QUERYCAP:
		((struct v4l2_capability *)argument)->capabilities =
			V4L2_CAP_VIDEO_CAPTURE_MPLANE | V4L2_CAP_STREAMING;
		return 0;
	case VIDIOC_G_FMT:
		((struct v4l2_format *)argument)->fmt.pix_mp = (struct v4l2_pix_format_mplane){
			SIDE,
			SIDE,
			V4L2_PIX_FMT_GREY,
			.colorspace = V4L2_COLORSPACE_JPEG,
			.plane_fmt = { { FAKE_SIZE, FAKE_STRIDE } },
			.num_planes = 1
		};
		return 0;
	case VIDIOC_REQBUFS:
		fake.n_buffers = buffers->count = MIN(buffers->count, fake.max_buffers);
		n_dequeued = n_done = n_queued = 0;
		return 0;
	case VIDIOC_QUERYBUF:
		buffer->m.planes[0].length = FAKE_SIZE;
		buffer->m.planes[0].m.mem_offset = buffer->index * SPACING;
		return 0;
	case VIDIOC_QBUF:
		queue[n_queued++].index = buffer->index;
		return 0;
	case VIDIOC_DQBUF:
		return dequeue(buffer);
	case VIDIOC_STREAMON:
	case VIDIOC_STREAMOFF:
		fake.is_streaming = request == VIDIOC_STREAMON;
		return 0;
	default:
		return -ENOTTY;
	}
}
