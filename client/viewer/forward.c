/*
 * Sends the window's mouse, wheel and keys to the apps on an output. An event that the daemon
 * refuses is dropped: the main loop already reports a daemon or an output that has gone.
 */
#include "client/viewer/forward.h"

#include <string.h>

static bool app_has_focus(void *data)
{
	const struct forward *forward = data;
	const struct display_output_info *output =
		display_get_output(forward->display, forward->output);
	struct display_status *status;
	bool has_focus = false;

	if (!output || display_status_create(forward->display, DISPLAY_RECORD_LAYER, &status) < 0)
		return false;
	for (size_t i = 0; !has_focus && i < display_status_get_count(status); i++) {
		const struct display_field *focused =
			display_status_get_field_named(status, i, "focused");
		const struct display_field *name =
			display_status_get_field_named(status, i, "output");

		has_focus = focused && focused->integer && name &&
			    strcmp(name->text, output->name) == 0;
	}
	display_status_destroy(status);
	return has_focus;
}

static void send_touch(void *data, enum display_event_type type, double x, double y)
{
	const struct forward *forward = data;

	display_inject_touch(forward->display, forward->output, type, 0, x, y);
}

static void send_key(void *data, uint32_t key, bool pressed)
{
	const struct forward *forward = data;

	display_inject_key(forward->display, forward->output, key, pressed);
}

static void send_steps(void *data, int32_t steps)
{
	const struct forward *forward = data;

	display_inject_steps(forward->display, forward->output, steps);
}

const struct window_input forward_input = { app_has_focus, send_touch, send_key, send_steps };
