/* All that passes between the loop's thread and the worker, for one panel. */
#pragma once

#include <pthread.h>

#include "backends/backend.h"
#include "panels/wire_format.h"

/* From the loop. */
struct dbi_desired {
	/* Held back for one turn of the loop, so that panels with shared pins start together. */
	bool may_start;
	enum power_mode power;
	uint8_t level;
	int64_t fade_time;
	/* These count up. A frame or request waits while the report's count is behind. */
	unsigned int levels, frames, requests;
	/* The `layout` that the waiting frame was composed for. */
	unsigned int layout;
	struct backend_request *request;
};

/* From the worker. */
struct report {
	enum power_phase phase;
	enum power_mode power;
	bool takes_frames, wants_frame;
	struct error problem;

	/* Counts up whenever the panel or its format changes. */
	unsigned int layout;
	const struct panel *panel;
	enum wire_format format;
	double refresh_hz;

	unsigned int frames_taken, frames_done, requests_done;
	/* That of frame N is at N % MAX_FRAMES_IN_FLIGHT. */
	struct frame_result results[MAX_FRAMES_IN_FLIGHT];
	/* When the bus can start on another frame, and how long the last one took. */
	int64_t free_at, update_time;
	/* For struct frame_slot. */
	int64_t wanted_at;
	struct backend_stats stats;
};

struct mailbox {
	pthread_mutex_t lock;
	struct dbi_desired desired;
	struct report report;
	struct loop_source *doorbell;
	/* Not under the lock: the worker's while a frame waits, and otherwise the loop's. */
	uint8_t *canvas;
	struct damage damage;
};
