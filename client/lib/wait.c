/* The calls that wait for the effects of earlier commits. */
#include "client/lib/commit.h"
#include "client/lib/session.h"

int display_sync(struct display *display)
{
	int result = session_ping(display);

	session_flush(display);
	return result < 0 ? result : commits_report_refusal(display);
}

static bool layers_hold(const struct display_buffer *buffer)
{
	list_for_each(struct display_layer, layer, &buffer->display->layers, link)
		if (layer->held_id == buffer->id)
			return true;
	return false;
}

/* The round trip lets a commit that was refused give the buffer back. */
static int refuse_endless_wait(struct display_buffer *buffer)
{
	int result;

	if (!buffer->is_busy || !layers_hold(buffer))
		return 0;
	result = session_ping(buffer->display);
	if (result < 0 || !buffer->is_busy)
		return result;
	return failure(buffer->display, -EDEADLK,
		       "the wait would never end, because a layer shows the buffer. Commit another "
		       "in its place first, or use display_layer_copy_buffer().");
}

int display_buffer_wait(struct display_buffer *buffer, int timeout_ms)
{
	int64_t deadline = deadline_after(timeout_ms);
	int result = deadline == TIME_NEVER ? refuse_endless_wait(buffer) : 0;

	while (result == 0 && buffer->is_busy)
		result = session_wait(buffer->display, deadline,
				      "a buffer, which is held until another replaces it");
	return result;
}

int display_layer_wait_frame(struct display_layer *layer, int timeout_ms, int64_t *present_time)
{
	struct display *display = layer->display;
	int64_t deadline = deadline_after(timeout_ms);
	int result = 0;

	while (result == 0 && layer->awaits_frame && !display->commits.refusal_code)
		result = session_wait(display, deadline, "the next frame");
	if (present_time) {
		int64_t now = clock_now();

		*present_time = MAX(layer->present_time, now);
	}
	return result < 0 ? result : commits_report_refusal(display);
}
