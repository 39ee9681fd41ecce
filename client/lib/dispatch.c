/* Routes the daemon's messages to the objects, and implements display_dispatch(). */
#include "client/lib/dispatch.h"

#include <poll.h>

#include "client/lib/buffer.h"
#include "client/lib/commit.h"
#include "client/lib/event_queue.h"
#include "client/lib/input.h"
#include "client/lib/layer.h"
#include "client/lib/output.h"
#include "client/lib/recording.h"
#include "client/lib/replay.h"
#include "client/lib/replay_log.h"
#include "client/lib/session.h"
#include "client/lib/stream.h"

static void handle_reply(struct display *display, const Displayd__Reply *reply)
{
	struct connection *connection = &display->connection;
	struct error error;
	int result = reply_get_error(reply, &error);

	if (result < 0 && reply->error->fatal) {
		connection_abort(display, result, "%s", error.text);
	} else if (connection->state == CONNECTION_HANDSHAKE) {
		if (reply->serial == connection->hello_serial)
			session_handle_welcome(display, reply);
		if (connection->state == CONNECTION_WELCOMED)
			outputs_remove_unannounced(display);
	} else if (reply->serial) {
		replay_log_handle_reply(display, reply->serial, result == 0);
		if (result < 0)
			recordings_handle_refusal(display, reply->serial, &error);
		if (reply->serial == connection->awaited_serial)
			connection->reply = reply;
		else
			commits_handle_reply(display, reply);
	}
}

static void handle_batch(struct display *display, const Displayd__Batch *batch)
{
	for (size_t i = 0; i < batch->n_buffers_released; i++)
		buffers_handle_release(display, batch->buffers_released[i]);
	for (size_t i = 0; i < batch->n_replies; i++)
		handle_reply(display, batch->replies[i]);
	if (batch->frame)
		layers_handle_frame(display, batch->frame);
}

static void handle_event(struct display *display, const Displayd__Event *event)
{
	switch (event->body_case) {
	case DISPLAYD__EVENT__BODY_REPLY:
		handle_reply(display, event->reply);
		break;
	case DISPLAYD__EVENT__BODY_OUTPUT:
		outputs_handle_info(display, event->output);
		break;
	case DISPLAYD__EVENT__BODY_OUTPUT_REMOVED:
		outputs_handle_removal(display, event->output_removed);
		break;
	case DISPLAYD__EVENT__BODY_STATE_CHANGED:
		outputs_handle_state(display, event->state_changed);
		break;
	case DISPLAYD__EVENT__BODY_BUFFER_RELEASED:
		buffers_handle_release(display, event->buffer_released);
		break;
	case DISPLAYD__EVENT__BODY_FRAME:
		layers_handle_frame(display, event->frame);
		break;
	case DISPLAYD__EVENT__BODY_RECORDED:
		recordings_handle_frame(display, event->recorded);
		break;
	case DISPLAYD__EVENT__BODY_SLOT_FREED:
		streams_handle_freed_slot(display, event->slot_freed);
		break;
	case DISPLAYD__EVENT__BODY_STREAM_ENDED:
		streams_handle_end(display, event->stream_ended);
		break;
	case DISPLAYD__EVENT__BODY_TOUCH:
		input_handle_touch(display, event->touch);
		break;
	case DISPLAYD__EVENT__BODY_RAW_TOUCH:
		input_handle_raw_touch(display, event->raw_touch);
		break;
	case DISPLAYD__EVENT__BODY_KEY:
		input_handle_key(display, event->key);
		break;
	case DISPLAYD__EVENT__BODY_STEP:
		input_handle_step(display, event->step);
		break;
	case DISPLAYD__EVENT__BODY_FOCUS:
		input_handle_focus(display, event->focus);
		break;
	case DISPLAYD__EVENT__BODY_BATCH:
		handle_batch(display, event->batch);
		break;
	default:
		break;
	}
}

static void handle_message(struct display *display, const void *data, size_t size)
{
	const Displayd__Event *event =
		arena_unpack(&display->connection.arena, &displayd__event__descriptor, data, size);

	if (event)
		handle_event(display, event);
	else
		connection_abort(
			display, -EPROTO,
			"the daemon sent a malformed message. Check that this is displayd's "
			"socket.");
}

static void handle_disconnect(struct display *display)
{
	input_handle_disconnect(display);
	replay_log_handle_disconnect(display);
	commits_handle_disconnect(display);
	buffers_handle_disconnect(display);
	if (display->session.reconnects)
		replay_log_release_unshown(display);
	outputs_handle_disconnect(display);
	session_handle_disconnect(display);
}

static void flush(struct display *display)
{
	if (display->has_unused_buffers)
		buffers_drop_unused(display);
	if (display->has_lost_frame_requests)
		commits_request_frames_again(display);
}

const struct listener dispatch_listener = {
	.message = handle_message,
	.disconnected = handle_disconnect,
	.reconnected = replay_all,
	.flush = flush,
};

static int finish_dispatch(struct display *display, int handled)
{
	struct event_queue *queue = &display->events;

	event_queue_set_awake(queue, queue->count > 0 || session_has_ended(display));
	if (queue->has_overflowed) {
		queue->has_overflowed = false;
		return failure(display, -ENOBUFS,
			       "events were lost. Call display_dispatch() more often.");
	}
	return queue->count == 0 && session_has_ended(display) ? connection_failure(display)
							       : handled;
}

int display_dispatch(struct display *display, int timeout_ms)
{
	struct event_queue *queue = &display->events;
	int handled;

	if (queue->is_dispatching)
		return failure(display, -EBUSY, "an event handler cannot call display_dispatch()");
	session_flush(display);
	if (timeout_ms != 0 && !session_has_ended(display) &&
	    poll_until(display->epoll_fd, POLLIN, deadline_after(timeout_ms)) < 0)
		return failure(display, -EINTR, "interrupted by a signal");
	queue->is_dispatching = true;
	session_process(display);
	handled = event_queue_run_handler(queue);
	queue->is_dispatching = false;
	return finish_dispatch(display, handled);
}
