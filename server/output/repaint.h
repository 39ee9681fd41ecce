/* The frame clock: composes as late as is safe, and sleeps while nothing changes. */
#pragma once

#include "backends/backend.h"
#include "common/clock.h"
#include "common/list.h"

struct output;

struct repaint {
	struct loop_source *timer;
	/* When the timer fires, or TIME_NEVER. */
	int64_t begins_at;
	/* Since when a frame has been owed, or TIME_NEVER. */
	int64_t owed_since;
	/* A slowly fading peak of the time that composing takes, and the sum of it all. */
	int64_t peak_time, total_time;
	/* Likewise of how late the timer fires, as it does on a busy host. */
	int64_t peak_lateness;
	uint64_t composed_pixels;
	/* The commits of the frames that the backend has, oldest first. */
	struct list in_flight[MAX_FRAMES_IN_FLIGHT];
	int n_in_flight;
	/* Frames that were shown. */
	uint64_t sequence;
};

/* False if memory ran out; repaint_finish() is needed either way. */
bool repaint_init(struct output *output);
void repaint_finish(struct repaint *repaint);

/* Whether something other than a stream waits for a frame. */
bool repaint_is_owed(const struct output *output);
/* The first chance of a frame whose composition could begin at @time. */
bool repaint_next_slot(struct output *output, int64_t time, struct frame_slot *slot);
/* 0 if frames are unpaced. */
int64_t repaint_period(const struct output *output);

void repaint_schedule(struct output *output);
void repaint_frame_done(struct output *output, const struct frame_result *result);
void repaint_forget_backend(struct output *output);
