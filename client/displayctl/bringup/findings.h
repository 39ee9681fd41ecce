/* What the doctor prints: one finding a line, with its fix below it. */
#pragma once

#include "client/displayctl/command.h"

#define DEVICE_TREE "/sys/firmware/devicetree/base"

enum verdict {
	VERDICT_OK,
	/* It works, but could work better. */
	VERDICT_WARNING,
	VERDICT_FAULT,
};

struct findings {
	int counts[VERDICT_FAULT + 1];
};

/* From now on, every line goes through redact(). */
void findings_hide_details(void);

void findings_heading(const char *format, ...) PRINTF_LIKE(1, 2);
void findings_add(struct findings *findings, enum verdict verdict, const char *format, ...)
	PRINTF_LIKE(3, 4);
void findings_fix(const char *format, ...) PRINTF_LIKE(1, 2);
/* For a @message of the form "Cause. Fix", about @subject. */
void findings_explain(struct findings *findings, const char *subject, const char *message);

/* doctor_machine.c: what can be seen without a daemon. */
void examine_devices(struct findings *findings);
void examine_bufsiz(struct findings *findings);
/* Only the output @only, unless that is NULL. */
void examine_config(struct findings *findings, const char *path, const char *only);

/* doctor_pi.c: finds nothing on other boards. */
void examine_core_clock(struct findings *findings);

/* doctor_output.c: what a running daemon knows of one of its outputs. */
void examine_output(struct findings *findings, struct display *display,
		    const struct display_status *status, size_t record);

/* doctor_report.c: the parts that --report adds. */
void report_machine(void);
void report_status(const struct display_status *status, size_t record);
void report_config(const char *path);
