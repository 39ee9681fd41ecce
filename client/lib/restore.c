#include "client/lib/restore.h"

#include "client/lib/commit.h"
#include "client/lib/events.h"
#include "client/lib/history.h"
#include "client/lib/recording.h"
#include "client/lib/session.h"
#include "client/lib/stream.h"

/* One thing that is refused does not hold back the rest. */
struct outcome {
	struct display *display;
	int first_failure;
	struct error cause;
};

static bool note(struct outcome *outcome, int result)
{
	struct display *display = outcome->display;

	if (result == -ETIMEDOUT)
		link_lose(display, result, "%s", display->error.text);
	if (result < 0 && outcome->first_failure == 0) {
		outcome->first_failure = result;
		outcome->cause = display->error;
	}
	return result == 0;
}

static void restore_layer(struct outcome *outcome, struct display_layer *layer)
{
	struct layer_history *history = layer->history;
	struct change latest = { 0 };

	change_merge(&latest, &history->accepted);
	change_merge(&latest, &history->untried);
	layer->is_stranded = !note(outcome, layer_register(layer));
	if (!layer->is_stranded && latest.fields) {
		if (note(outcome, commit_try_change(layer, &latest)))
			change_merge(&history->accepted, &history->untried);
		else if (history->accepted.fields && history->untried.fields)
			note(outcome, commit_try_change(layer, &history->accepted));
	}
	if (!layer->is_stranded && layer->display->link.state == LINK_UP)
		change_clear(&history->untried);
	change_clear(&latest);
}

void restore_all(struct display *display)
{
	struct outcome outcome = { display };
	struct error latest_failure = display->error;

	list_for_each(struct display_buffer, buffer, &display->buffers, link)
		if (buffer->references > 0)
			note(&outcome, buffer_register(buffer));
	list_for_each(struct display_stream, stream, &display->streams, link)
		note(&outcome, stream_restore(stream));
	list_for_each(struct display_layer, layer, &display->layers, link)
		restore_layer(&outcome, layer);
	note(&outcome, recordings_restore(display));
	if (display->session.watches_states)
		note(&outcome, display_watch_states(display, true));
	display->error = latest_failure;
	if (display->link.state != LINK_UP)
		return;
	buffers_release_unattached(display);
	/* The shadows have done their job. */
	display->has_unused_buffers = true;
	events_add(display, (struct display_event){ .type = DISPLAY_EVENT_RECONNECTED,
						    .error = outcome.first_failure,
						    .text = outcome.cause.text });
}
