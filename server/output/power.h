/* The power mode that an output should be in, by request or after the idle timeout. */
#pragma once

#include "backends/backend.h"
#include "common/list.h"

struct output;

struct power {
	/* The backend is given one mode at a time, so that its status is never stale. */
	enum power_mode wanted, given;
	/* The pending replies that wait for `wanted`. */
	struct list waiting;
	/* Asleep for being idle, so that the next commit wakes it. */
	bool sleeps_for_idle;
	int64_t last_activity, idle_timeout;
	struct loop_source *timer;
};

/* False if memory ran out; power_finish() is needed either way. */
bool power_init(struct output *output);
void power_finish(struct power *power);
void power_configure(struct output *output);
void power_forget_backend(struct output *output);

/* Needs output_update() next. */
void power_want(struct output *output, enum power_mode mode);
bool power_is_settled(const struct output *output);
/* The backend's, except that waking counts as starting. */
enum power_phase power_phase(const struct output *output);
/* The phase that the output is heading for, which decides what happens to a commit. */
enum power_phase power_coming_phase(const struct output *output);

void power_note_activity(struct output *output);
void power_update(struct output *output);
