/* Key names, and the administrator's input requests: injection and calibration. */
#include "client/lib/output.h"
#include "client/lib/session.h"
#include "common/key_names.h"

_Static_assert(DISPLAY_KEY_NAME_SIZE >= KEY_NAME_SIZE, "room for every name");

const char *display_key_get_name(uint32_t key, char name[DISPLAY_KEY_NAME_SIZE])
{
	return key_name(key, name);
}

int display_key_from_name(struct display *display, const char *name)
{
	uint32_t key = 0;
	int result = key_from_name(name, &key, display ? &display->error : NULL);

	return result < 0 ? -EINVAL : (int)key;
}

/* Unlike other round trips, it does not wait for a new daemon: the event would come too late. */
static int inject(struct display *display, uint32_t output, Displayd__InjectedEvent *event)
{
	Displayd__InjectInput message = DISPLAYD__INJECT_INPUT__INIT;
	struct outgoing outgoing = { REQUEST(INJECT_INPUT, inject_input, &message),
				     .output_field = &message.output };

	session_process(display);
	if (display->connection.state != CONNECTION_UP)
		return connection_failure(display);
	outgoing.output = output_find(display, output);
	if (!outgoing.output)
		return output_failure(display);
	message.has_output = true;
	message.events = &event;
	message.n_events = 1;
	return connection_call(display, &outgoing, session_deadline(display));
}

int display_inject_touch(struct display *display, uint32_t output, enum display_event_type type,
			 uint32_t touch, double x, double y)
{
	static const Displayd__TouchPhase phases[] = {
		[DISPLAY_EVENT_TOUCH_DOWN] = DISPLAYD__TOUCH_PHASE__TOUCH_PHASE_DOWN,
		[DISPLAY_EVENT_TOUCH_MOTION] = DISPLAYD__TOUCH_PHASE__TOUCH_PHASE_MOTION,
		[DISPLAY_EVENT_TOUCH_UP] = DISPLAYD__TOUCH_PHASE__TOUCH_PHASE_UP,
		[DISPLAY_EVENT_TOUCH_CANCEL] = DISPLAYD__TOUCH_PHASE__TOUCH_PHASE_CANCEL,
	};
	Displayd__InjectedEvent event = DISPLAYD__INJECTED_EVENT__INIT;
	Displayd__InjectedTouch message = DISPLAYD__INJECTED_TOUCH__INIT;

	if (type < DISPLAY_EVENT_TOUCH_DOWN || type > DISPLAY_EVENT_TOUCH_CANCEL)
		return failure(display, -EINVAL,
			       "%d is not a touch event. Use one of DISPLAY_EVENT_TOUCH_*.", type);
	WIRE_SET(message, phase, phases[type]);
	WIRE_SET(message, id, touch);
	WIRE_SET(message, x, x);
	WIRE_SET(message, y, y);
	event.body_case = DISPLAYD__INJECTED_EVENT__BODY_TOUCH;
	event.touch = &message;
	return inject(display, output, &event);
}

int display_inject_key(struct display *display, uint32_t output, uint32_t key, bool pressed)
{
	Displayd__InjectedEvent event = DISPLAYD__INJECTED_EVENT__INIT;
	Displayd__InjectedKey message = DISPLAYD__INJECTED_KEY__INIT;

	WIRE_SET(message, code, key);
	WIRE_SET(message, pressed, pressed);
	event.body_case = DISPLAYD__INJECTED_EVENT__BODY_KEY;
	event.key = &message;
	return inject(display, output, &event);
}

int display_inject_steps(struct display *display, uint32_t output, int32_t steps)
{
	Displayd__InjectedEvent event = DISPLAYD__INJECTED_EVENT__INIT;

	event.body_case = DISPLAYD__INJECTED_EVENT__BODY_STEPS;
	event.steps = steps;
	return inject(display, output, &event);
}

int display_input_grab_raw(struct display *display, const char *input, bool grab)
{
	Displayd__GrabRawTouch message = DISPLAYD__GRAB_RAW_TOUCH__INIT;

	message.input = (char *)input;
	WIRE_SET(message, grab, grab);
	return session_call(
		display, &(struct outgoing){ REQUEST(GRAB_RAW_TOUCH, grab_raw_touch, &message) });
}

int display_input_set_calibration(struct display *display, const char *input, const double *matrix)
{
	Displayd__ConfigureInput message = DISPLAYD__CONFIGURE_INPUT__INIT;

	message.input = (char *)input;
	message.calibration = (double *)matrix;
	message.n_calibration = matrix ? 6 : 0;
	return session_call(
		display, &(struct outgoing){ REQUEST(CONFIGURE_INPUT, configure_input, &message) });
}
