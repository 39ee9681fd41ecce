#include "client/displayctl/video/stage.h"

#include <fcntl.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "common/clock.h"

bool stage_read_options(struct stage *stage, struct call *call)
{
	stage->call = call;
	stage->opacity = 255;
	if (option_given(call, "exclusive"))
		stage->stream_flags |= DISPLAY_STREAM_EXCLUSIVE;
	return option_choice(call, "fit", "fit|fill|stretch|none", &stage->fit) &&
	       option_size(call, "box", &stage->box.width, &stage->box.height) &&
	       option_point(call, "at", &stage->box.x, &stage->box.y) &&
	       option_integer(call, "z", INT32_MIN, INT32_MAX, &stage->z) &&
	       option_integer(call, "opacity", 0, 255, &stage->opacity) &&
	       option_transform(call, &stage->transform);
}

int stage_open_device(const char *path, int flags)
{
	int fd = open(path, flags | O_NONBLOCK | O_CLOEXEC | O_NOCTTY);

	if (fd < 0)
		complain("cannot open %s: %s%s", path, strerror(errno),
			 errno == EACCES ? ". Join the group that owns it, usually video" : "");
	return fd;
}

/* The largest centred part of @rect that is @wider times as wide for its height. */
static struct rect reshape(struct rect rect, double wider)
{
	int32_t width = (int32_t)MAX(lround(rect.width * MIN(wider, 1)), 1);
	int32_t height = (int32_t)MAX(lround(rect.height / MAX(wider, 1)), 1);

	return (struct rect){ rect.x + (rect.width - width) / 2,
			      rect.y + (rect.height - height) / 2, width, height };
}

/* The daemon takes pixels to be square, so other ones are fitted here and stretched there. */
static void fit_by_hand(const struct stage *stage, struct rect *box)
{
	const struct display_stream_info *info = display_stream_get_info(stage->stream);
	bool is_turned = stage->transform & 1;
	double shape = info->width * stage->pixel_aspect / info->height;
	double wider = (is_turned ? 1 / shape : shape) * box->height / box->width;

	if (stage->fit == DISPLAY_FIT_CONTAIN) {
		*box = reshape(*box, wider);
	} else {
		struct rect crop = reshape((struct rect){ 0, 0, info->width, info->height },
					   is_turned ? wider : 1 / wider);

		display_layer_set_crop(
			stage->layer,
			&(struct display_rect){ crop.x, crop.y, crop.width, crop.height });
	}
}

static void place(const struct stage *stage)
{
	enum display_fit fit = (enum display_fit)stage->fit;
	struct rect box = stage->box;

	if (rect_is_empty(box)) {
		box.width = stage->call->output->width;
		box.height = stage->call->output->height;
	}
	display_layer_set_crop(stage->layer, NULL);
	if (stage->pixel_aspect > 0 && stage->pixel_aspect != 1 && fit <= DISPLAY_FIT_FILL) {
		fit_by_hand(stage, &box);
		fit = DISPLAY_FIT_STRETCH;
	}
	display_layer_set_position(stage->layer, box.x, box.y);
	display_layer_set_size(stage->layer, box.width, box.height, fit);
}

static void handle_event(void *data, const struct display_event *event)
{
	struct stage *stage = data;
	bool is_ours = event->output == stage->call->output->id;

	if (event->type == DISPLAY_EVENT_STREAM_ENDED ||
	    (event->type == DISPLAY_EVENT_COMMIT && event->error < 0)) {
		error_format(&stage->end, "%s", event->text);
		stage->has_ended = true;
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

	if (!call_connect(call, 0))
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
	stage->pixel_aspect = pixel_aspect;
	display_layer_set_stream(stage->layer, stream);
	display_layer_set_z(stage->layer, stage->z);
	display_layer_set_opacity(stage->layer, stage->opacity);
	display_layer_set_transform(stage->layer, stage->transform);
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
