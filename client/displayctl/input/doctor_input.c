/* The doctor's checks of a running daemon's input devices. */
#include "client/displayctl/input/doctor_input.h"

#include <inttypes.h>
#include <string.h>

#include "client/displayctl/input/sections.h"

static void examine_input(struct findings *findings, const struct display_status *status,
			  size_t record)
{
	const char *problem = record_text(status, record, "problem");
	const char *kind = record_text(status, record, "kind");
	bool is_single_touch = strstr(kind, "touch") && !strstr(kind, "multitouch");

	findings_heading("Input %s", record_text(status, record, "name"));
	if (*problem)
		findings_explain(findings, "Input", problem);
	if (record_integer(status, record, "devices") == 0)
		return;
	findings_add(findings, VERDICT_OK, "%s (%s) is open as %s, and has sent %" PRId64 " events",
		     record_text(status, record, "device"),
		     record_text(status, record, "device_name"), kind,
		     record_integer(status, record, "events"));
	if (is_single_touch &&
	    strcmp(record_text(status, record, "calibration"), "1 0 0 0 1 0") == 0) {
		findings_add(findings, VERDICT_WARNING,
			     "The touch panel is not calibrated. A resistive panel needs that");
		findings_fix("Run 'sudo displayctl calibrate --save %s'.",
			     record_text(status, record, "name"));
	}
}

void examine_inputs(struct findings *findings, struct display *display, const char *only)
{
	struct display_status *status;

	if (!display_has_capability(display, "input"))
		return;
	if (display_status_create(display, DISPLAY_RECORD_INPUT, &status) < 0) {
		findings_explain(findings, "Input", display_get_error(display));
		return;
	}
	for (size_t i = 0; i < display_status_get_count(status); i++)
		if (!only || strcmp(only, record_text(status, i, "output")) == 0)
			examine_input(findings, status, i);
	display_status_destroy(status);
}
