/* A scanout backend's state, all on the loop's thread, and the choice of its next job. */
#pragma once

#include <stdatomic.h>

#include "backends/scanout/job.h"
#include "backends/scanout/pacer.h"
#include "backends/scanout/swapchain.h"

enum device_state {
	DEVICE_CLOSED,
	/* Open, and showing whatever it did before. */
	DEVICE_FOUND,
	DEVICE_DARK,
	DEVICE_LIT,
	/* To be closed. */
	DEVICE_FAILED,
};

#define BRIGHTNESS_UNTOUCHED (-1)

struct brightness {
	uint8_t level;
	struct fade fade;
	/* The last level that was handed to the worker, or BRIGHTNESS_UNTOUCHED. */
	int written;
	/* When to look at the fade again. */
	int64_t due;
	bool must_repeat;
};

struct machine {
	struct backend base;
	const struct backend_listener *listener;
	void *listener_data;
	char name[64];
	struct panel *panel;

	struct hardware hardware;
	struct job job;
	/* These pass `job` and `hardware` to the worker and back. */
	atomic_bool is_job_posted, is_job_done;
	struct worker *worker;
	struct loop_source *doorbell, *timer, *uevents;
	int uevent_fd;

	enum device_state state;
	enum power_mode wanted, dark_mode;
	/* Whether status.problem stands, and when and after how long to try again. */
	bool is_absent;
	int64_t retry_at, retry_pause;
	/* A device that opens and then fails stays absent until a job on it succeeds. */
	bool has_failed_to_start;
	bool wants_check, wants_tidy, wants_reset;
	struct backend_request *request;
	bool is_request_begun;
	struct brightness brightness;

	struct swapchain swapchain;
	struct pacer pacer;
	struct scanout_frame frame;
	bool has_frame, shows_planes;
	int64_t presented_at;
	struct backend_stats stats;
};

/* Starts whatever is due, without calling the listener. */
void machine_advance(struct machine *machine);
bool machine_can_take_frame(const struct machine *machine);
/* Starts a fade to the level that the power mode and the set level now ask for. */
void machine_aim_brightness(struct machine *machine, int64_t fade_time);

/* For the loop and the worker. */
void machine_timer_fired(void *data);
void machine_job_done(void *data);
void machine_hear_kernel(void *data);
int64_t machine_work(void *data);
