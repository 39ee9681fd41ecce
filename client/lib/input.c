/* Turns the daemon's input messages into events, and tracks what is pressed. */
#include "client/lib/input.h"

#include <stdlib.h>
#include <string.h>

#include "client/lib/event_queue.h"
#include "client/lib/layer.h"

/* A touch, a key or a focus that has begun. The event is the one that would cancel it. */
struct press {
	struct display_event cancel;
	char input[PROTOCOL_MAX_NAME + 1];
};

static struct press *find_press(struct display *display, const struct display_event *cancel)
{
	for (size_t i = 0; i < display->input.n_presses; i++) {
		struct press *press = &display->input.presses[i];

		if (press->cancel.type == cancel->type && press->cancel.layer == cancel->layer &&
		    press->cancel.touch == cancel->touch && press->cancel.key == cancel->key)
			return press;
	}
	return NULL;
}

static void remove_press(struct input *input, struct press *press)
{
	input->n_presses--;
	memmove(press, press + 1, (input->presses + input->n_presses - press) * sizeof(*press));
}

static bool reserve_press(struct input *input)
{
	size_t capacity = MAX(2 * input->capacity, 8);
	struct press *presses;

	if (input->n_presses < input->capacity)
		return true;
	presses = capacity <= EVENT_QUEUE_MAX_RELEASES
			  ? reallocarray(input->presses, capacity, sizeof(*presses))
			  : NULL;
	if (!presses)
		return false;
	input->presses = presses;
	input->capacity = capacity;
	return true;
}

/* If @event cannot be queued, the rest of the press is dropped too. */
static void begin_press(struct display *display, struct display_event event,
			struct display_event cancel)
{
	struct input *input = &display->input;
	struct press *press;

	if (!reserve_press(input)) {
		event_queue_report_loss(display);
	} else if (event_queue_add_input(display, event, false)) {
		press = &input->presses[input->n_presses++];
		*press = (struct press){ cancel };
		strncpy(press->input, text_or_empty(event.text), PROTOCOL_MAX_NAME);
	}
}

static void end_press(struct display *display, struct display_event event,
		      struct display_event cancel)
{
	struct press *press = find_press(display, &cancel);

	if (!press)
		return;
	event_queue_add_input(display, event, true);
	remove_press(&display->input, press);
}

static void handle_touch(struct display *display, Displayd__TouchPhase phase,
			 struct display_event event)
{
	struct display_event cancel = event;
	struct press *press;

	cancel.type = DISPLAY_EVENT_TOUCH_CANCEL;
	switch (phase) {
	case DISPLAYD__TOUCH_PHASE__TOUCH_PHASE_DOWN:
		event.type = DISPLAY_EVENT_TOUCH_DOWN;
		begin_press(display, event, cancel);
		break;
	case DISPLAYD__TOUCH_PHASE__TOUCH_PHASE_MOTION:
		event.type = DISPLAY_EVENT_TOUCH_MOTION;
		press = find_press(display, &cancel);
		if (press && event_queue_add_input(display, event, false))
			press->cancel = cancel;
		break;
	case DISPLAYD__TOUCH_PHASE__TOUCH_PHASE_UP:
		event.type = DISPLAY_EVENT_TOUCH_UP;
		end_press(display, event, cancel);
		break;
	case DISPLAYD__TOUCH_PHASE__TOUCH_PHASE_CANCEL:
		end_press(display, cancel, cancel);
		break;
	default:
		break;
	}
}

/* Fills in the layer and its output. False if the app has destroyed that layer. */
static bool address(struct display *display, uint32_t layer_id, struct display_event *event)
{
	list_for_each(struct display_layer, layer, &display->layers, link) {
		if (layer->id != layer_id)
			continue;
		event->layer = layer;
		event->output = layer->output->info.id;
		return true;
	}
	return false;
}

void input_handle_touch(struct display *display, const Displayd__Touch *message)
{
	struct display_event event = { .time = message->time,
				       .touch = message->id,
				       .x = message->x,
				       .y = message->y,
				       .canvas_x = message->canvas_x,
				       .canvas_y = message->canvas_y };

	if (address(display, message->layer, &event))
		handle_touch(display, message->phase, event);
}

void input_handle_raw_touch(struct display *display, const Displayd__RawTouch *message)
{
	handle_touch(
		display, message->phase,
		(struct display_event){ .time = message->time, .x = message->x, .y = message->y });
}

void input_handle_key(struct display *display, const Displayd__Key *message)
{
	struct display_event event = { .type = DISPLAY_EVENT_KEY,
				       .time = message->time,
				       .key = message->code };
	struct display_event cancel;

	if (!address(display, message->layer, &event))
		return;
	cancel = event;
	cancel.cancelled = true;
	event.text = message->input;
	event.pressed = message->pressed;
	event.cancelled = message->cancelled;
	if (event.pressed)
		begin_press(display, event, cancel);
	else
		end_press(display, event, cancel);
}

void input_handle_step(struct display *display, const Displayd__Step *message)
{
	struct display_event event = { .type = DISPLAY_EVENT_STEP,
				       .text = message->input,
				       .time = message->time,
				       .steps = message->steps };

	if (address(display, message->layer, &event))
		event_queue_add_input(display, event, false);
}

void input_handle_focus(struct display *display, const Displayd__Focus *message)
{
	struct display_event event = { .type = DISPLAY_EVENT_FOCUS, .time = clock_now() };
	struct display_event cancel;

	if (!address(display, message->layer, &event))
		return;
	cancel = event;
	event.focused = message->focused;
	if (event.focused)
		begin_press(display, event, cancel);
	else
		end_press(display, event, cancel);
}

void input_handle_disconnect(struct display *display)
{
	/* Newest first, so that a layer's keys end before its focus does. */
	while (display->input.n_presses > 0) {
		struct press *press = &display->input.presses[--display->input.n_presses];

		press->cancel.time = clock_now();
		press->cancel.text = press->input;
		event_queue_add_input(display, press->cancel, true);
	}
}

void input_forget_layer(const struct display_layer *layer)
{
	struct input *input = &layer->display->input;

	for (size_t i = input->n_presses; i-- > 0;)
		if (input->presses[i].cancel.layer == layer)
			remove_press(input, &input->presses[i]);
}

void input_finish(struct display *display)
{
	free(display->input.presses);
}
