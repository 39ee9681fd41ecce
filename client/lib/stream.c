/* Creates ring and camera streams, and passes frames to them. */
#include "client/lib/stream.h"

#include <fcntl.h>
#include <stdlib.h>
#include <sys/eventfd.h>

#include "client/lib/event_queue.h"
#include "client/lib/session.h"
#include "client/lib/shm.h"

/* The daemon tells when it frees a slot, but not when it takes one. */
#define DRAIN_INTERVAL (4 * NS_PER_MS)

_Static_assert(DISPLAY_MAX_SLOTS == RING_MAX_SLOTS, "a slot for each buffer");

static struct display_stream *find(struct display *display, uint32_t id)
{
	list_for_each(struct display_stream, stream, &display->streams, link)
		if (stream->id == id)
			return stream;
	return NULL;
}

bool stream_is_registered(struct display *display, uint32_t id)
{
	const struct display_stream *stream = find(display, id);

	return stream && stream->is_registered;
}

static int register_stream(struct display_stream *stream)
{
	Displayd__CreateStream create = DISPLAYD__CREATE_STREAM__INIT;
	Displayd__CameraSource camera = DISPLAYD__CAMERA_SOURCE__INIT;
	Displayd__RingSource ring = DISPLAYD__RING_SOURCE__INIT;
	uint32_t ids[DISPLAY_MAX_SLOTS];
	const Displayd__Reply *reply;
	int result;

	WIRE_SET(create, id, stream->id);
	WIRE_SET(create, exclusive, !!(stream->flags & DISPLAY_STREAM_EXCLUSIVE));
	WIRE_SET(ring, every_frame, stream->producer.keeps_every_frame);
	for (ring.buffers = ids; ring.n_buffers < stream->producer.n_slots; ring.n_buffers++)
		ids[ring.n_buffers] = stream->buffers[ring.n_buffers]->id;
	if (ring.n_buffers) {
		create.source_case = DISPLAYD__CREATE_STREAM__SOURCE_RING;
		create.ring = &ring;
	} else {
		create.source_case = DISPLAYD__CREATE_STREAM__SOURCE_CAMERA;
		create.camera = &camera;
	}
	result = session_call(stream->display,
			      &(struct outgoing){ REQUEST(CREATE_STREAM, create_stream, &create),
						  stream->fds, stream->n_fds });
	stream->is_registered = result == 0 || result == -ETIMEDOUT;
	reply = stream->display->connection.reply;
	if (result == 0 && reply->result_case == DISPLAYD__REPLY__RESULT_STREAM)
		stream->info = (struct display_stream_info){ reply->stream->format,
							     (int32_t)reply->stream->width,
							     (int32_t)reply->stream->height };
	return result;
}

static int make_stream(struct display *display, uint32_t flags, struct display_stream **stream)
{
	*stream = calloc(1, sizeof(**stream));
	if (!*stream)
		return out_of_memory(display);
	(*stream)->display = display;
	(*stream)->id = next_id(display);
	(*stream)->flags = flags;
	list_init(&(*stream)->link);
	return check_flags(display, flags, DISPLAY_STREAM_EXCLUSIVE | DISPLAY_STREAM_EVERY_FRAME);
}

static int start(struct display_stream **stream, int result)
{
	if (result == 0)
		result = register_stream(*stream);
	if (result == 0) {
		list_add(&(*stream)->display->streams, &(*stream)->link);
		return 0;
	}
	display_stream_destroy(*stream);
	*stream = NULL;
	return result;
}

static int keep_fd(struct display_stream *stream, int fd, const char *what)
{
	if (fd < 0)
		return system_failure(stream->display, what);
	stream->fds[stream->n_fds++] = fd;
	return 0;
}

static int make_ring(struct display_stream *stream, struct display_buffer *const *buffers,
		     size_t n_buffers)
{
	struct ring_producer *producer = &stream->producer;
	void *control = NULL;
	int fd;

	if (n_buffers < 2 || n_buffers > DISPLAY_MAX_SLOTS)
		return failure(stream->display, -EINVAL, "a ring has 2 to %d buffers, not %zu",
			       DISPLAY_MAX_SLOTS, n_buffers);
	fd = shm_allocate(stream->display, "display-ring", sizeof(*producer->control), &control);
	if (fd < 0)
		return fd;
	stream->fds[stream->n_fds++] = fd;
	producer->control = control;
	producer->keeps_every_frame = stream->flags & DISPLAY_STREAM_EVERY_FRAME;
	for (; producer->n_slots < n_buffers; producer->n_slots++)
		stream->buffers[producer->n_slots] = buffer_ref(buffers[producer->n_slots]);
	return keep_fd(stream, eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK), "make an eventfd");
}

int display_stream_create_ring(struct display *display, struct display_buffer *const *buffers,
			       size_t n_buffers, uint32_t flags, struct display_stream **stream)
{
	int result = make_stream(display, flags, stream);

	return start(stream, result < 0 ? result : make_ring(*stream, buffers, n_buffers));
}

int display_stream_create_camera(struct display *display, int fd, uint32_t flags,
				 struct display_stream **stream)
{
	int result = make_stream(display, flags, stream);

	if (result == 0)
		result = keep_fd(*stream, fcntl(fd, F_DUPFD_CLOEXEC, 0),
				 "duplicate the camera's descriptor");
	return start(stream, result);
}

void display_stream_destroy(struct display_stream *stream)
{
	Displayd__DestroyStream destroy = DISPLAYD__DESTROY_STREAM__INIT;

	if (!stream)
		return;
	list_remove(&stream->link);
	event_queue_forget(stream->display, stream);
	WIRE_SET(destroy, id, stream->id);
	if (stream->is_registered)
		session_call_if_up(stream->display,
				   REQUEST(DESTROY_STREAM, destroy_stream, &destroy));
	for (unsigned int i = 0; i < stream->producer.n_slots; i++)
		buffer_unref(stream->buffers[i]);
	session_flush(stream->display);
	shm_free(stream->producer.control, sizeof(struct ring_control), stream->fds, stream->n_fds);
	free(stream);
}

void streams_finish(struct display *display)
{
	list_for_each_safe(struct display_stream, stream, &display->streams, link)
		display_stream_destroy(stream);
}

const struct display_stream_info *display_stream_get_info(const struct display_stream *stream)
{
	return &stream->info;
}

static void announce_slot(struct display_stream *stream)
{
	event_queue_add(stream->display, (struct display_event){ .type = DISPLAY_EVENT_SLOT_FREED,
								 .stream = stream });
}

static void end_stream(struct display_stream *stream, const char *reason)
{
	error_format(&stream->end, "%s", reason);
	stream->has_ended = true;
	event_queue_add(stream->display, (struct display_event){ .type = DISPLAY_EVENT_STREAM_ENDED,
								 .stream = stream,
								 .text = stream->end.text });
}

void streams_handle_freed_slot(struct display *display, const Displayd__SlotFreed *message)
{
	struct display_stream *stream = find(display, message->stream);

	if (stream)
		announce_slot(stream);
}

void streams_handle_end(struct display *display, const Displayd__StreamEnded *message)
{
	struct display_stream *stream = find(display, message->stream);

	if (stream && !stream->has_ended)
		end_stream(stream, text_or_empty(message->reason));
}

int stream_replay(struct display_stream *stream)
{
	int result;

	stream->is_registered = false;
	if (stream->has_ended)
		return 0;
	if (stream->producer.n_slots)
		ring_recover(&stream->producer);
	result = register_stream(stream);
	if (is_refusal(result))
		end_stream(stream, stream->display->error.text);
	if (result == 0 && stream->producer.n_slots) {
		eventfd_write(stream->fds[1], 1);
		announce_slot(stream);
	}
	return result;
}

static int try_acquire(struct display_stream *stream, uint32_t slots)
{
	unsigned int n_slots = stream->producer.n_slots;
	int slot;

	if (n_slots == 0 || !(slots << (DISPLAY_MAX_SLOTS - n_slots)))
		return -EINVAL;
	if (stream->has_ended)
		return -EPIPE;
	slot = ring_acquire(&stream->producer, slots);
	return slot < 0 ? -ETIMEDOUT : slot;
}

static int report_end(struct display_stream *stream)
{
	return failure(stream->display, -EPIPE, "the stream has ended: %s", stream->end.text);
}

int display_stream_acquire(struct display_stream *stream, uint32_t slots, int timeout_ms)
{
	struct display *display = stream->display;
	int64_t deadline = deadline_after(timeout_ms);
	int result;

	if (timeout_ms == 0)
		return try_acquire(stream, slots);
	/* Without this read, an app that always finds a slot would not notice a disconnect. */
	session_process(display);
	if (session_has_ended(display))
		return connection_failure(display);
	while ((result = try_acquire(stream, slots)) == -ETIMEDOUT) {
		result = session_wait(display, deadline, "a free slot");
		if (result < 0)
			return result;
	}
	if (result == -EINVAL)
		return failure(display, result, "the stream has none of the slots 0x%x", slots);
	return result == -EPIPE ? report_end(stream) : result;
}

int display_stream_submit(struct display_stream *stream, unsigned int slot, size_t bytes_used)
{
	if (!ring_submit(&stream->producer, slot, (uint32_t)MIN(bytes_used, UINT32_MAX)))
		return -EINVAL;
	eventfd_write(stream->fds[1], 1);
	return 0;
}

int display_stream_cancel(struct display_stream *stream, unsigned int slot)
{
	return ring_cancel(&stream->producer, slot) ? 0 : -EINVAL;
}

int display_stream_drain(struct display_stream *stream, int timeout_ms)
{
	int64_t deadline = deadline_after(timeout_ms);

	while (ring_has_ready_frames(&stream->producer)) {
		int64_t soon = clock_now() + DRAIN_INTERVAL;
		int result = stream->has_ended ? report_end(stream)
					       : session_wait(stream->display, MIN(soon, deadline),
							      "the stream's last frames");

		if (result < 0 && (result != -ETIMEDOUT || soon >= deadline))
			return result;
	}
	return 0;
}
