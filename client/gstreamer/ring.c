/* Allocates a ring's slots, and wraps them as GstBuffers. */
#include "client/gstreamer/ring.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include "client/gstreamer/formats.h"

#define SLOT_QUARK g_quark_from_static_string("displayd-slot")

struct slot {
	struct ring *ring;
	void *data;
	bool is_submitted;
};

struct ring {
	struct connection *connection;
	GstVideoInfo layout;
	struct display_stream *stream;
	struct display_buffer *buffers[DISPLAY_MAX_SLOTS];
	struct slot slots[DISPLAY_MAX_SLOTS];
	unsigned int n_slots, n_in_use;
	/* Bit n: slot n is not in use. */
	uint32_t at_home;
};

static unsigned int count_slots(unsigned int n_upstream_slots)
{
	return MIN(n_upstream_slots + RING_SPARE_SLOTS, DISPLAY_MAX_SLOTS);
}

static bool make_slot(struct ring *ring, unsigned int index)
{
	struct display_buffer_info info = formats_describe(&ring->layout);
	int fd = memfd_create("displaydsink", MFD_CLOEXEC | MFD_ALLOW_SEALING);
	size_t size = ring->layout.size;
	void *data = MAP_FAILED;
	bool is_made = false;

	if (fd >= 0 && ftruncate(fd, (off_t)size) == 0 &&
	    fcntl(fd, F_ADD_SEALS, F_SEAL_SHRINK) == 0)
		data = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
	if (data == MAP_FAILED) {
		connection_fail(ring->connection, g_strerror(errno));
	} else {
		ring->slots[index] = (struct slot){ ring, data };
		ring->at_home |= UINT32_C(1) << index;
		is_made = connection_check(ring->connection,
					   display_buffer_import(ring->connection->display, &info,
								 &fd, 1, &ring->buffers[index]));
	}
	if (fd >= 0)
		close(fd);
	return is_made;
}

struct ring *ring_create(struct connection *connection, const GstVideoInfo *layout,
			 unsigned int n_upstream_slots, uint32_t flags)
{
	struct ring *ring = g_atomic_rc_box_new0(struct ring);
	bool is_made = true;

	ring->connection = connection_ref(connection);
	ring->layout = *layout;
	ring->n_slots = count_slots(n_upstream_slots);
	g_rec_mutex_lock(&connection->lock);
	for (unsigned int i = 0; is_made && i < ring->n_slots; i++)
		is_made = make_slot(ring, i);
	is_made = is_made &&
		  connection_check(connection,
				   display_stream_create_ring(connection->display, ring->buffers,
							      ring->n_slots, flags, &ring->stream));
	g_rec_mutex_unlock(&connection->lock);
	if (!is_made)
		ring_unref(g_steal_pointer(&ring));
	return ring;
}

struct ring *ring_ref(struct ring *ring)
{
	return g_atomic_rc_box_acquire(ring);
}

static void finish(void *data)
{
	struct ring *ring = data;

	g_rec_mutex_lock(&ring->connection->lock);
	display_stream_destroy(ring->stream);
	for (unsigned int i = 0; i < ring->n_slots; i++) {
		display_buffer_destroy(ring->buffers[i]);
		if (ring->slots[i].data)
			munmap(ring->slots[i].data, ring->layout.size);
	}
	g_rec_mutex_unlock(&ring->connection->lock);
	connection_unref(ring->connection);
}

void ring_unref(struct ring *ring)
{
	g_atomic_rc_box_release_full(ring, finish);
}

struct display_stream *ring_stream(const struct ring *ring)
{
	return ring->stream;
}

const GstVideoInfo *ring_layout(const struct ring *ring)
{
	return &ring->layout;
}

bool ring_can_serve(const struct ring *ring, const GstVideoInfo *layout,
		    unsigned int n_upstream_slots)
{
	return gst_video_info_is_equal(&ring->layout, layout) &&
	       ring->n_slots >= count_slots(n_upstream_slots);
}

static void release_slot(void *data)
{
	struct slot *slot = data;
	struct ring *ring = slot->ring;
	unsigned int index = slot - ring->slots;

	g_rec_mutex_lock(&ring->connection->lock);
	if (!slot->is_submitted)
		display_stream_cancel(ring->stream, index);
	ring->at_home |= UINT32_C(1) << index;
	ring->n_in_use--;
	g_rec_mutex_unlock(&ring->connection->lock);
	ring_unref(ring);
}

static struct slot *acquire(struct ring *ring, bool may_use_spare)
{
	int index = -1;

	g_rec_mutex_lock(&ring->connection->lock);
	if (may_use_spare || ring->n_in_use + RING_SPARE_SLOTS < ring->n_slots)
		index = display_stream_acquire(ring->stream, ring->at_home, 0);
	if (index >= 0) {
		ring->at_home &= ~(UINT32_C(1) << index);
		ring->slots[index].is_submitted = false;
		ring->n_in_use++;
	}
	g_rec_mutex_unlock(&ring->connection->lock);
	return index < 0 ? NULL : &ring->slots[index];
}

void ring_add_layout(GstBuffer *buffer, const GstVideoInfo *layout)
{
	GstVideoInfo info = *layout;

	if (GST_VIDEO_INFO_N_PLANES(&info) > 0)
		gst_buffer_add_video_meta_full(
			buffer, GST_VIDEO_FRAME_FLAG_NONE, GST_VIDEO_INFO_FORMAT(&info), info.width,
			info.height, GST_VIDEO_INFO_N_PLANES(&info), info.offset, info.stride);
}

GstBuffer *ring_acquire_buffer(struct ring *ring, bool may_use_spare)
{
	struct slot *slot = acquire(ring, may_use_spare);
	size_t size = ring->layout.size;
	GstBuffer *buffer;

	if (!slot)
		return NULL;
	ring_ref(ring);
	buffer = gst_buffer_new_wrapped_full(0, slot->data, size, 0, size, slot, release_slot);
	gst_mini_object_set_qdata(GST_MINI_OBJECT(gst_buffer_peek_memory(buffer, 0)), SLOT_QUARK,
				  slot, NULL);
	ring_add_layout(buffer, &ring->layout);
	return buffer;
}

static struct slot *slot_of(GstBuffer *buffer)
{
	if (gst_buffer_n_memory(buffer) != 1 || gst_buffer_peek_memory(buffer, 0)->offset != 0)
		return NULL;
	return gst_mini_object_get_qdata(GST_MINI_OBJECT(gst_buffer_peek_memory(buffer, 0)),
					 SLOT_QUARK);
}

/* An element may describe the same memory anew, as when it crops. */
static bool has_layout(GstBuffer *buffer, const GstVideoInfo *layout)
{
	const GstVideoMeta *meta = gst_buffer_get_video_meta(buffer);

	for (unsigned int i = 0; meta && i < meta->n_planes; i++)
		if (meta->offset[i] != layout->offset[i] || meta->stride[i] != layout->stride[i])
			return false;
	return true;
}

struct ring *ring_of(GstBuffer *buffer, const struct connection *connection)
{
	struct slot *slot = slot_of(buffer);

	if (!slot || slot->ring->connection != connection || slot->is_submitted)
		return NULL;
	return has_layout(buffer, &slot->ring->layout) ? slot->ring : NULL;
}

void ring_submit(GstBuffer *buffer)
{
	struct slot *slot = slot_of(buffer);
	struct ring *ring = slot->ring;

	g_rec_mutex_lock(&ring->connection->lock);
	slot->is_submitted = true;
	display_stream_submit(ring->stream, slot - ring->slots,
			      GST_VIDEO_INFO_N_PLANES(&ring->layout) ? 0
								     : gst_buffer_get_size(buffer));
	g_rec_mutex_unlock(&ring->connection->lock);
}
