/* Recordings: a series of composed frames in buffers of the app. */
#include "client/lib/recording.h"

#include <stdlib.h>

#include "client/lib/buffer.h"
#include "client/lib/capture.h"
#include "client/lib/event_queue.h"
#include "client/lib/session.h"

enum frame_state {
	FRAME_EMPTY,
	FRAME_RECORDED,
	FRAME_ACQUIRED
};

struct frame {
	struct display_recorded_frame public;
	struct display_rect damage[DAMAGE_MAX_RECTS];
	enum frame_state state;
	uint64_t order;
	/* Of the request that last gave its buffer back. */
	uint32_t serial;
};

struct display_recording {
	struct list link;
	struct display *display;
	uint32_t id;
	struct selection selection;
	/* A replay skips it: the round trip that starts it is repeated after a reconnect. */
	bool is_starting;
	bool is_running, has_ended;
	struct error end;
	uint64_t n_recorded;
	size_t n_frames;
	struct frame frames[];
};

static int start(struct display_recording *recording)
{
	Displayd__StartRecording message = DISPLAYD__START_RECORDING__INIT;
	uint32_t ids[DISPLAY_MAX_SLOTS];
	int result;

	for (size_t i = 0; i < recording->n_frames; i++)
		if (recording->frames[i].state == FRAME_EMPTY)
			ids[message.n_buffers++] = recording->frames[i].public.buffer->id;
	WIRE_SET(message, id, recording->id);
	message.buffers = ids;
	message.selection = &recording->selection.message;
	recording->is_starting = true;
	result = selection_call(&recording->selection, recording->display,
				REQUEST(START_RECORDING, start_recording, &message));
	recording->is_starting = false;
	recording->is_running = result == 0 || result == -ETIMEDOUT;
	return result;
}

static void stop(struct display_recording *recording)
{
	Displayd__StopRecording message = DISPLAYD__STOP_RECORDING__INIT;

	WIRE_SET(message, id, recording->id);
	if (recording->is_running)
		session_call_if_up(recording->display,
				   REQUEST(STOP_RECORDING, stop_recording, &message));
	recording->is_running = false;
}

static void announce(struct display_recording *recording)
{
	event_queue_add(recording->display, (struct display_event){ .type = DISPLAY_EVENT_RECORDED,
								    .recording = recording });
}

static void end_recording(struct display_recording *recording, const struct error *cause)
{
	recording->has_ended = true;
	recording->end = *cause;
	announce(recording);
}

static int restart(struct display_recording *recording)
{
	int result = recording->has_ended ? 0 : start(recording);

	if (is_refusal(result))
		end_recording(recording, &recording->display->error);
	return result;
}

static int set_up(struct display_recording *recording, const struct display_selection *selection)
{
	struct display *display = recording->display;
	int result = selection_init(&recording->selection, display, selection);

	if (result == 0 && recording->selection.is_glass)
		return failure(display, -EINVAL, "the glass can be captured, but not recorded");
	if (result < 0)
		return result;
	/* The first frame may come before the reply. */
	list_add(&display->recordings, &recording->link);
	return start(recording);
}

int display_recording_create(struct display *display, const struct display_selection *selection,
			     struct display_buffer *const *buffers, size_t n_buffers,
			     struct display_recording **made)
{
	struct display_recording *recording;
	int result;

	*made = NULL;
	if (n_buffers < 1 || n_buffers > DISPLAY_MAX_SLOTS)
		return failure(display, -EINVAL, "a recording has 1 to %d buffers, not %zu",
			       DISPLAY_MAX_SLOTS, n_buffers);
	recording = calloc(1, sizeof(*recording) + n_buffers * sizeof(struct frame));
	if (!recording)
		return out_of_memory(display);
	recording->display = display;
	recording->id = next_id(display);
	recording->n_frames = n_buffers;
	list_init(&recording->link);
	for (size_t i = 0; i < n_buffers; i++)
		recording->frames[i].public.buffer = buffer_ref(buffers[i]);
	result = set_up(recording, selection);
	if (result < 0)
		display_recording_destroy(recording);
	else
		*made = recording;
	return result;
}

void display_recording_destroy(struct display_recording *recording)
{
	if (!recording)
		return;
	list_remove(&recording->link);
	event_queue_forget(recording->display, recording);
	stop(recording);
	for (size_t i = 0; i < recording->n_frames; i++)
		buffer_unref(recording->frames[i].public.buffer);
	session_flush(recording->display);
	selection_finish(&recording->selection);
	free(recording);
}

void recordings_finish(struct display *display)
{
	list_for_each_safe(struct display_recording, recording, &display->recordings, link)
		display_recording_destroy(recording);
}

int recordings_replay(struct display *display)
{
	int last_failure = 0;

	list_for_each(struct display_recording, recording, &display->recordings, link) {
		int result = recording->is_starting ? 0 : restart(recording);

		if (result < 0)
			last_failure = result;
	}
	return last_failure;
}

static void read_damage(struct frame *frame, const Displayd__Recorded *message)
{
	struct damage damage = { 0 };

	for (size_t i = 0; i < message->n_damage; i++) {
		const Displayd__Rect *rect = message->damage[i];
		struct rect bounded = { CLAMP(rect->x, -IMAGE_MAX_SIDE, IMAGE_MAX_SIDE),
					CLAMP(rect->y, -IMAGE_MAX_SIDE, IMAGE_MAX_SIDE),
					MIN(rect->width, COORDINATE_MAX),
					MIN(rect->height, COORDINATE_MAX) };

		damage_add(&damage, rect_intersect(bounded, buffer_rect(frame->public.buffer)));
	}
	for (int i = 0; i < damage.count; i++) {
		struct rect rect = damage.rects[i];

		frame->damage[i] = (struct display_rect){ rect.x, rect.y, rect.width, rect.height };
	}
	frame->public.damage = frame->damage;
	frame->public.n_damage = damage.count;
}

static void handle_frame(struct display_recording *recording, const Displayd__Recorded *message)
{
	for (size_t i = 0; i < recording->n_frames; i++) {
		struct frame *frame = &recording->frames[i];

		if (frame->state != FRAME_EMPTY || frame->public.buffer->id != message->buffer)
			continue;
		frame->state = FRAME_RECORDED;
		frame->order = recording->n_recorded++;
		frame->public.time = message->time;
		frame->public.dropped = message->dropped;
		read_damage(frame, message);
		announce(recording);
		return;
	}
}

void recordings_handle_frame(struct display *display, const Displayd__Recorded *message)
{
	list_for_each(struct display_recording, recording, &display->recordings, link)
		if (recording->id == message->recording)
			handle_frame(recording, message);
}

void recordings_handle_refusal(struct display *display, uint32_t serial, const struct error *cause)
{
	list_for_each(struct display_recording, recording, &display->recordings, link)
		for (size_t i = 0; !recording->has_ended && i < recording->n_frames; i++)
			if (recording->frames[i].serial == serial)
				end_recording(recording, cause);
}

static struct frame *find_oldest(struct display_recording *recording)
{
	struct frame *oldest = NULL;

	for (size_t i = 0; i < recording->n_frames; i++) {
		struct frame *frame = &recording->frames[i];

		if (frame->state == FRAME_RECORDED && (!oldest || frame->order < oldest->order))
			oldest = frame;
	}
	return oldest;
}

static int wait_for_frame(struct display_recording *recording, int64_t deadline)
{
	const struct output *output = recording->selection.output;
	struct display *display = recording->display;

	if (recording->has_ended)
		return failure(display, -EPIPE, "the recording has ended: %s", recording->end.text);
	if (!output->is_present)
		return failure(display, -EPIPE, "the recording has ended: output '%s' is gone",
			       output->name);
	return session_wait(display, deadline, "a recorded frame");
}

int display_recording_acquire(struct display_recording *recording, int timeout_ms,
			      const struct display_recorded_frame **public)
{
	int64_t deadline = deadline_after(timeout_ms);
	struct frame *frame;

	*public = NULL;
	while (!(frame = find_oldest(recording))) {
		int result = wait_for_frame(recording, deadline);

		if (result < 0)
			return result;
	}
	frame->state = FRAME_ACQUIRED;
	*public = &frame->public;
	return 0;
}

int display_recording_release(struct display_recording *recording,
			      const struct display_recorded_frame *public)
{
	Displayd__QueueRecordingBuffer message = DISPLAYD__QUEUE_RECORDING_BUFFER__INIT;
	Displayd__Request request =
		REQUEST(QUEUE_RECORDING_BUFFER, queue_recording_buffer, &message);
	struct frame *frame = NULL;

	for (size_t i = 0; i < recording->n_frames; i++)
		if (&recording->frames[i].public == public)
			frame = &recording->frames[i];
	if (!frame || frame->state != FRAME_ACQUIRED)
		return failure(recording->display, -EINVAL,
			       "that is not an acquired frame of this recording");
	frame->state = FRAME_EMPTY;
	WIRE_SET(message, recording, recording->id);
	WIRE_SET(message, buffer, public->buffer->id);
	frame->serial = (uint32_t)connection_assign_serial(recording->display, &request);
	session_send_if_up(recording->display, request);
	return 0;
}
