/* All that may block, as jobs that the loop hands to a worker one at a time. */
#pragma once

#include "backends/scanout/control.h"

enum job_kind {
	JOB_NONE,
	JOB_OPEN,
	JOB_CLOSE,
	JOB_CHECK,
	JOB_TIDY,
	JOB_DARKEN,
	JOB_SHOW,
	/* These two leave the device alone, so frames may be composed meanwhile. */
	JOB_LIGHT,
	JOB_SERVE,
};

struct job {
	enum job_kind kind;
	/* JOB_SHOW, which only waits if `frame` is NULL. */
	const struct scanout_frame *frame;
	int64_t not_before;
	/* JOB_DARKEN */
	enum power_mode mode;
	/* JOB_LIGHT */
	uint8_t level;
	/* JOB_SERVE */
	struct backend_request *request;

	int result;
	struct error error;
	struct scanout_flip flip;
};

/* The worker's while a job runs. */
struct hardware {
	struct scanout_device *device;
	struct control control;
	struct backlight *backlight;
	bool has_backlight;
};

void job_run(struct job *job, struct hardware *hardware);
