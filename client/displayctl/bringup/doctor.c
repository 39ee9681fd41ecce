/* doctor: finds out why a panel stays dark, or tears. */
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "client/displayctl/bringup/findings.h"
#include "client/displayctl/input/doctor_input.h"
#include "client/displayctl/records.h"

#define USUAL_CONFIG DISPLAYD_SYSCONFDIR "/displayd.conf"

static bool reach_daemon(struct call *call, struct findings *findings,
			 struct display_status **status)
{
	struct display_connect_options options = { .struct_size = sizeof(options),
						   .socket = option_text(call, "socket"),
						   .name = "displayctl doctor" };

	call->display = display_create();
	if (call->display && display_connect(call->display, &options) == 0 &&
	    display_status_create(call->display, DISPLAY_RECORD_OUTPUT, status) == 0)
		return true;
	findings_heading("Daemon");
	findings_add(findings, VERDICT_FAULT, "%s", display_get_error(call->display));
	findings_fix("Start it with 'systemctl start displayd'; 'journalctl -u displayd' says why "
		     "it stopped. The ID, TE and bus speed are checked only while it runs.");
	return false;
}

/* Returns whether one of them has no panel. */
static bool examine_outputs(struct call *call, struct findings *findings,
			    const struct display_status *status)
{
	const char *only = option_text(call, "output");
	bool has_idle = false;

	for (size_t i = 0; i < display_status_get_count(status); i++) {
		if (only && strcmp(only, record_text(status, i, "name")) != 0)
			continue;
		examine_output(findings, call->display, status, i);
		has_idle |= strcmp(record_text(status, i, "state"), "idle") == 0;
	}
	return has_idle;
}

static int doctor(struct call *call)
{
	const char *config = option_text(call, "config"), *only = option_text(call, "output");
	struct display_status *status = NULL;
	struct findings findings = { 0 };
	bool is_running = reach_daemon(call, &findings, &status);

	if (is_running && only && !display_get_output_named(call->display, only)) {
		display_status_destroy(status);
		return fail("%s", display_get_error(call->display));
	}
	if (!is_running || examine_outputs(call, &findings, status))
		examine_devices(&findings);
	if (is_running)
		examine_inputs(&findings, call->display, only);
	display_status_destroy(status);
	if (!config && !is_running && access(USUAL_CONFIG, F_OK) == 0)
		config = USUAL_CONFIG;
	if (config)
		examine_config(&findings, config, only);
	else if (!is_running)
		examine_bufsiz(&findings);
	printf("\nFaults: %d. Warnings: %d.\n", findings.counts[VERDICT_FAULT],
	       findings.counts[VERDICT_WARNING]);
	fflush(stdout);
	return findings.counts[VERDICT_FAULT] ? fail("found faults; their fixes are listed")
					      : EXIT_SUCCESS;
}

const struct command doctor_command = {
	.name = "doctor",
	.summary = "Check devices, wiring, ID, TE and bus speed, and say what to mend",
	.details =
		"Checks every output, unless --output names one. Without a daemon it checks the\n"
		"devices and GPIO lines that the config names. Exits with 1 if it finds a fault.",
	.options =
		(const struct command_option[]){
			{ "config", "FILE", "Check this file's wiring (default: the service's)" },
			{ 0 } },
	.run = doctor,
};
