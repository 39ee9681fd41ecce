/* The power mode that an output is wanted in, by request or for being idle. */
#pragma once

#include "backends/backend.h"
#include "common/list.h"

struct output;

struct power {
	/* The backend is given one mode at a time, so that its status is never stale. */
	enum power_mode wanted, given;
	/* The errands that wait for `wanted`. */
	struct list waiting;
	/* Asleep for being idle, so that the next commit wakes it. */
	bool is_dozing;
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
/* The phase that commits should reckon with: the one that the output is heading for. */
enum power_phase power_coming_phase(const struct output *output);

void power_note_activity(struct output *output);
void power_update(struct output *output);
