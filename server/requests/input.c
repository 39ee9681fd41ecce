/* Handles the input requests of administrators: injection, raw touches and calibration. */
#include "server/input/input.h"

#include <math.h>
#include <string.h>

#include "common/key_names.h"
#include "server/output/output.h"
#include "server/requests/handlers.h"

#define MAX_INJECTED_EVENTS 256

static int check_touch(struct request *request, const Displayd__InjectedTouch *touch, bool is_raw)
{
	struct rect screen = output_viewport(request->output);
	int result = request_check_range(request, touch->phase, TOUCH_DOWN, TOUCH_CANCEL,
					 "the touch's phase");

	if (result < 0)
		return result;
	if (!(fabs(touch->x) <= COORDINATE_MAX && fabs(touch->y) <= COORDINATE_MAX))
		return error_set(&request->error, -EINVAL,
				 "a touch's coordinates must be finite, and at most %d.",
				 COORDINATE_MAX);
	if (is_raw || (enum touch_phase)touch->phase != TOUCH_DOWN ||
	    (touch->x >= 0 && touch->x < screen.width && touch->y >= 0 && touch->y < screen.height))
		return 0;
	return error_set(&request->error, -EINVAL,
			 "the touch at %g,%g is outside the screen, which is %dx%d.", touch->x,
			 touch->y, screen.width, screen.height);
}

static int check_event(struct request *request, const Displayd__InjectedEvent *event, bool is_raw)
{
	switch (event->body_case) {
	case DISPLAYD__INJECTED_EVENT__BODY_TOUCH:
		return check_touch(request, event->touch, is_raw);
	case DISPLAYD__INJECTED_EVENT__BODY_KEY:
		return request_check_range(request, event->key->code, 1, KEY_CODE_MAX,
					   "the key code");
	case DISPLAYD__INJECTED_EVENT__BODY_STEPS:
		return request_check_range(request, event->steps, -INT32_MAX, INT32_MAX,
					   "the number of steps");
	default:
		return error_set(&request->error, -EINVAL,
				 "an injected event must be a touch, a key or steps.");
	}
}

static void inject(struct request *request, struct input *input,
		   const Displayd__InjectedEvent *event)
{
	struct input_source source = { request->client, input ? input->config->name : NULL };
	const Displayd__InjectedTouch *touch = event->touch;
	int64_t now = clock_now();
	struct touch_report report;

	if (event->body_case == DISPLAYD__INJECTED_EVENT__BODY_KEY) {
		router_key(request->output, source, event->key->code, event->key->pressed, now);
	} else if (event->body_case == DISPLAYD__INJECTED_EVENT__BODY_STEPS) {
		router_steps(request->output, source, event->steps, now);
	} else {
		report = (struct touch_report){
			(enum touch_phase)touch->phase, touch->id, { touch->x, touch->y }, now
		};
		if (input)
			input_touch(input, request->client, NULL, &report);
		else
			router_touch(request->output, source, &report);
	}
}

int handle_inject_input(struct request *request)
{
	const Displayd__InjectInput *message = request->message->inject_input;
	int result = request_check_range(request, (int64_t)message->n_events, 0,
					 MAX_INJECTED_EVENTS, "the number of injected events");
	struct input *input = NULL;

	if (message->input && *message->input) {
		input = input_manager_find(request->client->server, message->input,
					   &request->error);
		if (!input)
			return -ENOENT;
		request->output = input_output(input);
		if (!request->output)
			return error_set(&request->error, -ENODEV,
					 "the output of input '%s' has gone.", input->config->name);
	}
	for (size_t i = 0; result == 0 && i < message->n_events; i++)
		result = check_event(request, message->events[i], input);
	for (size_t i = 0; result == 0 && i < message->n_events; i++)
		inject(request, input, message->events[i]);
	return result;
}

int handle_grab_raw_touch(struct request *request)
{
	const Displayd__GrabRawTouch *message = request->message->grab_raw_touch;
	struct client *client = request->client;
	struct input *input = input_manager_find(client->server, message->input, &request->error);

	if (!input)
		return -ENOENT;
	if (!input->raw.client || input->raw.client == client)
		input_grab_raw(input, message->grab ? client : NULL);
	else if (message->grab)
		return error_set(&request->error, -EBUSY,
				 "process %d is already calibrating input '%s'. Let it finish.",
				 input->raw.client->peer.pid, input->config->name);
	return 0;
}

int handle_configure_input(struct request *request)
{
	const Displayd__ConfigureInput *message = request->message->configure_input;
	struct input *input =
		input_manager_find(request->client->server, message->input, &request->error);
	struct calibration calibration = CALIBRATION_IDENTITY;

	if (!input)
		return -ENOENT;
	if (message->n_calibration == ARRAY_SIZE(calibration.m))
		memcpy(calibration.m, message->calibration, sizeof(calibration.m));
	else if (message->n_calibration != 0)
		return error_set(&request->error, -EINVAL, "a calibration has 6 numbers, not %zu.",
				 message->n_calibration);
	if (calibration_check(&calibration, &request->error) < 0)
		return -EINVAL;
	input->has_calibration = message->n_calibration != 0;
	input->calibration = calibration;
	return 0;
}
