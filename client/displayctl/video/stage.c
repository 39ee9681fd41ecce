#include "client/displayctl/video/stage.h"

#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "common/clock.h"

bool stage_read_options(struct stage *stage, struct call *call)
{
	struct fitting *fitting = &stage->fitting;
	int fit = 0;

	stage->call = call;
	stage->opacity = 255;
	if (option_given(call, "exclusive"))
		stage->stream_flags |= DISPLAY_STREAM_EXCLUSIVE;
	if (!option_choice(call, "fit", "fit|fill|stretch|none", &fit))
		return false;
	fitting->fit = (enum display_fit)fit;
	return option_size(call, "box", &fitting->box.width, &fitting->box.height) &&
	       option_point(call, "at", &fitting->box.x, &fitting->box.y) &&
	       option_integer(call, "z", INT32_MIN, INT32_MAX, &stage->z) &&
	       option_integer(call, "opacity", 0, 255, &stage->opacity) &&
	       option_transform(call, &fitting->transform);
}

int stage_open_device(const char *path, int flags)
{
	int fd = open(path, flags | O_NONBLOCK | O_CLOEXEC | O_NOCTTY);

	if (fd < 0)
		complain("cannot open %s: %s%s", path, strerror(errno),
			 errno == EACCES ? ". Join the group that owns it, usually video" : "");
	return fd;
}

static void place(const struct stage *stage)
{
	fitting_apply(&stage->fitting, stage->layer, stage->stream, stage->call->output);
}

static void handle_event(void *data, const struct display_event *event)
{
	struct stage *stage = data;
	bool is_ours = event->output == stage->call->output->id;

	if (event->type == DISPLAY_EVENT_STREAM_ENDED ||
	    ((event->type == DISPLAY_EVENT_COMMIT || event->type == DISPLAY_EVENT_RECONNECTED) &&
	     event->error < 0)) {
		error_format(&stage->end, "%s", event->text);
		stage->has_ended = true;
	} else if (event->type == DISPLAY_EVENT_DISCONNECTED) {
		stage->is_disconnected = option_given(stage->call, "reconnect");
	} else if (event->type == DISPLAY_EVENT_RECONNECTED) {
		stage->is_disconnected = false;
		stage->n_reconnects++;
	} else if (event->type == DISPLAY_EVENT_OUTPUT_REMOVED && is_ours) {
		error_format(&stage->end, "output '%s' was removed", event->text);
		stage->has_ended = true;
	} else if (event->type == DISPLAY_EVENT_OUTPUT_CHANGED && is_ours && stage->stream) {
		place(stage);
		display_commit(stage->call->display, NULL);
	}
}

bool stage_open(struct stage *stage)
{
	struct display_layer_options options = { sizeof(options), .name = stage->name };
	struct call *call = stage->call;

	if (!call_connect(call, option_given(call, "reconnect") ? DISPLAY_CONNECT_RECONNECT : 0))
		return false;
	snprintf(stage->name, sizeof(stage->name), "%s-%d", call->command->name, (int)getpid());
	options.output = call->output->id;
	if (call_result(call, display_layer_create(call->display, &options, &stage->layer)))
		return false;
	stop_catch_signals();
	display_set_event_handler(call->display, handle_event, stage);
	return true;
}

int stage_show(struct stage *stage, struct display_stream *stream, double pixel_aspect)
{
	struct display_stream *previous = stage->stream;
	int result;

	stage->stream = stream;
	stage->fitting.pixel_aspect = pixel_aspect;
	display_layer_set_stream(stage->layer, stream);
	display_layer_set_z(stage->layer, stage->z);
	display_layer_set_opacity(stage->layer, stage->opacity);
	place(stage);
	result = display_commit(stage->call->display, NULL);
	display_stream_destroy(previous);
	return result;
}

bool stage_is_running(const struct stage *stage)
{
	return !stage->has_ended && !stop_requested();
}

int stage_wait_until(struct stage *stage, int64_t time)
{
	int result = 0;

	while (result >= 0 && stage_is_running(stage) && clock_now() < time)
		result = call_dispatch(stage->call, milliseconds_until(time));
	return MIN(result, 0);
}

int stage_wait_for_daemon(struct stage *stage)
{
	int result = 0;

	while (result >= 0 && stage_is_running(stage) && stage->is_disconnected)
		result = call_dispatch(stage->call, DISPLAY_FOREVER);
	return MIN(result, 0);
}

int stage_close(struct stage *stage, int result)
{
	struct display *display = stage->call->display;

	if (result >= 0 && stage->stream) {
		display_layer_set_stream(stage->layer, NULL);
		result = display_commit_and_wait(display, NULL);
	}
	display_set_event_handler(display, NULL, NULL);
	return stage->has_ended ? fail("%s", stage->end.text) : call_result(stage->call, result);
}
