/* Creates and places a stream's layer, and handles the daemon's events for it. */
#include "client/displayctl/video/stream_layer.h"

#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "client/displayctl/visibility.h"
#include "common/clock.h"

bool stream_layer_read_options(struct stream_layer *layer, struct call *call)
{
	struct fitting *fitting = &layer->fitting;
	int fit = 0;

	layer->call = call;
	layer->opacity = 255;
	if (option_given(call, "exclusive"))
		layer->stream_flags |= DISPLAY_STREAM_EXCLUSIVE;
	if (!option_choice(call, "fit", "fit|fill|stretch|none", &fit))
		return false;
	fitting->fit = (enum display_fit)fit;
	return option_size(call, "box", &fitting->box.width, &fitting->box.height) &&
	       option_point(call, "at", &fitting->box.x, &fitting->box.y) &&
	       option_integer(call, "z", INT32_MIN, INT32_MAX, &layer->z) &&
	       option_integer(call, "opacity", 0, 255, &layer->opacity) &&
	       option_transform(call, &fitting->transform);
}

int stream_layer_open_device(const char *path, int flags)
{
	int fd = open(path, flags | O_NONBLOCK | O_CLOEXEC | O_NOCTTY);

	if (fd < 0)
		complain("cannot open %s: %s%s", path, strerror(errno),
			 errno == EACCES ? ". Join the group that owns it, usually video" : "");
	return fd;
}

static void place(const struct stream_layer *layer)
{
	fitting_apply(&layer->fitting, layer->handle, layer->stream, layer->call->output);
}

static void handle_event(void *data, const struct display_event *event)
{
	struct stream_layer *layer = data;
	bool is_ours = event->output == layer->call->output->id;

	if (event->type == DISPLAY_EVENT_STREAM_ENDED ||
	    ((event->type == DISPLAY_EVENT_COMMIT || event->type == DISPLAY_EVENT_RECONNECTED) &&
	     event->error < 0)) {
		error_format(&layer->end, "%s", event->text);
		layer->has_ended = true;
	} else if (event->type == DISPLAY_EVENT_DISCONNECTED) {
		layer->is_disconnected = option_given(layer->call, "reconnect");
	} else if (event->type == DISPLAY_EVENT_RECONNECTED) {
		layer->is_disconnected = false;
		layer->n_reconnects++;
	} else if (event->type == DISPLAY_EVENT_OUTPUT_REMOVED && is_ours) {
		error_format(&layer->end, "output '%s' was removed", event->text);
		layer->has_ended = true;
	} else if (event->type == DISPLAY_EVENT_OUTPUT_CHANGED && is_ours && layer->stream) {
		place(layer);
		display_commit(layer->call->display, NULL);
	}
}

bool stream_layer_open(struct stream_layer *layer)
{
	struct display_layer_options options = { sizeof(options), .name = layer->name };
	struct call *call = layer->call;

	if (!call_connect(call, option_given(call, "reconnect") ? DISPLAY_CONNECT_RECONNECT : 0))
		return false;
	snprintf(layer->name, sizeof(layer->name), "%s-%d", call->command->name, (int)getpid());
	options.output = call->output->id;
	if (call_result(call, display_layer_create(call->display, &options, &layer->handle)))
		return false;
	stop_catch_signals();
	display_set_event_handler(call->display, handle_event, layer);
	return true;
}

int stream_layer_show(struct stream_layer *layer, struct display_stream *stream,
		      double pixel_aspect)
{
	struct display_stream *previous = layer->stream;
	int result;

	layer->stream = stream;
	layer->fitting.pixel_aspect = pixel_aspect;
	display_layer_set_stream(layer->handle, stream);
	display_layer_set_z(layer->handle, layer->z);
	display_layer_set_opacity(layer->handle, layer->opacity);
	place(layer);
	result = display_commit(layer->call->display, NULL);
	display_stream_destroy(previous);
	if (result >= 0 && !previous)
		visibility_warn(layer->call, layer->name);
	return result;
}

bool stream_layer_is_running(const struct stream_layer *layer)
{
	return !layer->has_ended && !stop_requested();
}

int stream_layer_wait_until(struct stream_layer *layer, int64_t time)
{
	int result = 0;

	while (result >= 0 && stream_layer_is_running(layer) && clock_now() < time)
		result = call_dispatch(layer->call, milliseconds_until(time));
	return MIN(result, 0);
}

int stream_layer_wait_for_daemon(struct stream_layer *layer)
{
	int result = 0;

	while (result >= 0 && stream_layer_is_running(layer) && layer->is_disconnected)
		result = call_dispatch(layer->call, DISPLAY_FOREVER);
	return MIN(result, 0);
}

int stream_layer_close(struct stream_layer *layer, int result)
{
	struct display *display = layer->call->display;

	if (result >= 0 && layer->stream) {
		display_layer_set_stream(layer->handle, NULL);
		result = display_commit_and_wait(display, NULL);
	}
	display_set_event_handler(display, NULL, NULL);
	return layer->has_ended ? fail("%s", layer->end.text) : call_result(layer->call, result);
}
