/* doctor: finds out why a panel stays dark, or tears. */
#include <errno.h>
#include <grp.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "client/displayctl/bringup/findings.h"
#include "client/displayctl/bringup/redact.h"
#include "client/displayctl/input/doctor_input.h"
#include "client/displayctl/records.h"
#include "proto/framing.h"

#define USUAL_CONFIG DISPLAYD_SYSCONFDIR "/displayd.conf"

static const char *socket_path(const struct call *call)
{
	const char *path = option_text(call, "socket");

	if (!path || !*path)
		path = getenv("DISPLAYD_SOCKET");
	return path && *path ? path : PROTOCOL_DEFAULT_SOCKET;
}

static void explain_refusal(struct findings *findings, const char *path)
{
	struct stat node;
	const struct group *group =
		stat(path, &node) == 0 && node.st_gid ? getgrgid(node.st_gid) : NULL;

	findings_add(findings, VERDICT_FAULT, "this user may not connect to %s", path);
	findings_fix("Run 'sudo usermod -aG %s $USER', and log out and in again. Or run 'sudo "
		     "displayctl doctor'.",
		     group ? group->gr_name : "display");
}

/* 0 or a negative errno, which it has explained. */
static int reach_daemon(struct call *call, struct findings *findings,
			struct display_status **status)
{
	struct display_connect_options options = { .struct_size = sizeof(options),
						   .socket = option_text(call, "socket"),
						   .name = "displayctl doctor" };
	int result;

	call->display = display_create();
	result = call->display ? display_connect(call->display, &options) : -ENOMEM;
	if (result == 0)
		result = display_status_create(call->display, DISPLAY_RECORD_OUTPUT, status);
	if (result == 0)
		return 0;
	findings_heading("Daemon");
	if (result == -EACCES) {
		explain_refusal(findings, socket_path(call));
		return result;
	}
	findings_add(findings, VERDICT_FAULT, "%s", display_get_error(call->display));
	findings_fix("Start it with 'systemctl start displayd'. 'journalctl -u displayd' says why "
		     "it stopped. The ID, TE and bus speed are checked only while it runs.");
	return result;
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
		redact_add_path(record_text(status, i, "panel_file"));
		examine_output(findings, call->display, status, i);
		if (option_given(call, "report"))
			report_status(status, i);
		has_idle |= strcmp(record_text(status, i, "state"), "idle") == 0;
	}
	return has_idle;
}

/* @status is NULL if no daemon runs. */
static void examine_all(struct call *call, struct findings *findings,
			const struct display_status *status)
{
	const char *config = option_text(call, "config"), *only = option_text(call, "output");
	bool has_usual_config = access(USUAL_CONFIG, F_OK) == 0;

	if (!status || examine_outputs(call, findings, status))
		examine_devices(findings);
	if (status)
		examine_inputs(findings, call->display, only);
	if (option_given(call, "report") && (config || has_usual_config))
		report_config(config ? config : USUAL_CONFIG);
	if (config || (!status && has_usual_config))
		examine_config(findings, config ? config : USUAL_CONFIG, only);
	else if (!status)
		examine_bufsiz(findings);
}

static int doctor(struct call *call)
{
	const char *only = option_text(call, "output");
	bool is_report = option_given(call, "report");
	struct display_status *status = NULL;
	struct findings findings = { 0 };
	int result;

	if (is_report) {
		findings_hide_details();
		redact_add_path(socket_path(call));
		redact_add_path(option_text(call, "config"));
		report_machine();
	}
	result = reach_daemon(call, &findings, &status);
	if (result == 0 && only && !display_get_output_named(call->display, only)) {
		display_status_destroy(status);
		return fail("%s", display_get_error(call->display));
	}
	/* Such a user may not open the devices either, but the daemon does that for them. */
	if (result != -EACCES)
		examine_all(call, &findings, status);
	display_status_destroy(status);
	printf("\nFaults: %d. Warnings: %d.\n", findings.counts[VERDICT_FAULT],
	       findings.counts[VERDICT_WARNING]);
	fflush(stdout);
	if (findings.counts[VERDICT_FAULT] && !is_report)
		return fail("found faults; their fixes are listed");
	return EXIT_SUCCESS;
}

const struct command doctor_command = {
	.name = "doctor",
	.summary = "Check devices, wiring, ID, TE and bus speed, and say what to fix",
	.details =
		"Checks every output, unless --output names one. If no daemon runs, it checks the\n"
		"devices and GPIO lines that the config names. Exits with 1 if it finds a fault.\n"
		"--report adds the board, kernel, settings and status, for a bug report. It\n"
		"leaves out user names, the host name and your own paths, and exits with 0.",
	.options =
		(const struct command_option[]){
			{ "config", "FILE", "Check this file's wiring (default: the service's)" },
			{ "report", NULL, "Add the facts that a bug report needs" },
			{ 0 } },
	.run = doctor,
};
