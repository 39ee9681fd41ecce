/* Creates all objects again in a new daemon, after a reconnect. */
#include "client/lib/replay.h"

#include "client/lib/commit.h"
#include "client/lib/event_queue.h"
#include "client/lib/layer_lifetime.h"
#include "client/lib/recording.h"
#include "client/lib/replay_log.h"
#include "client/lib/session.h"
#include "client/lib/stream.h"

/* A replay continues after a refusal, and reports the first one. */
struct replay {
	struct display *display;
	int first_failure;
	struct error cause;
};

static bool check_result(struct replay *replay, int result)
{
	struct display *display = replay->display;

	if (result == -ETIMEDOUT)
		connection_abort(display, result, "%s", display->error.text);
	if (result < 0 && replay->first_failure == 0) {
		replay->first_failure = result;
		replay->cause = display->error;
	}
	return result == 0;
}

static void replay_layer(struct replay *replay, struct display_layer *layer)
{
	struct replay_log *log = layer->log;
	struct layer_state latest = { 0 };

	layer_state_merge(&latest, &log->accepted);
	layer_state_merge(&latest, &log->unsent);
	layer->is_rejected = !check_result(replay, layer_register(layer));
	if (!layer->is_rejected && latest.fields) {
		if (check_result(replay, commit_try_state(layer, &latest)))
			layer_state_merge(&log->accepted, &log->unsent);
		else if (log->accepted.fields && log->unsent.fields)
			check_result(replay, commit_try_state(layer, &log->accepted));
	}
	if (!layer->is_rejected && layer->display->connection.state == CONNECTION_UP)
		layer_state_clear(&log->unsent);
	layer_state_clear(&latest);
}

void replay_all(struct display *display)
{
	struct replay replay = { display };
	struct error latest_failure = display->error;

	list_for_each(struct display_buffer, buffer, &display->buffers, link)
		if (buffer->references > 0)
			check_result(&replay, buffer_register(buffer));
	list_for_each(struct display_stream, stream, &display->streams, link)
		check_result(&replay, stream_replay(stream));
	list_for_each(struct display_layer, layer, &display->layers, link)
		replay_layer(&replay, layer);
	check_result(&replay, recordings_replay(display));
	if (display->session.watches_states)
		check_result(&replay, display_watch_states(display, true));
	display->error = latest_failure;
	if (display->connection.state != CONNECTION_UP)
		return;
	buffers_release_unattached(display);
	/* The daemon no longer needs the shadow buffers. */
	display->has_unused_buffers = true;
	event_queue_add(display, (struct display_event){ .type = DISPLAY_EVENT_RECONNECTED,
							 .error = replay.first_failure,
							 .text = replay.cause.text });
}
