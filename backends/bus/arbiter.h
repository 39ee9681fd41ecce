/*
 * One worker for all panels on the same bus. It steps them in turn, and keeps
 * the bus free for the one that has waited longest for its tear-free interval.
 */
#pragma once

#include "common/list.h"
#include "common/worker.h"

struct arbiter;

struct arbiter_user {
	worker_step *step;
	/* Called as the user leaves, while no step runs and kicks are still safe. */
	void (*leave)(void *data);
	void *data;

	struct arbiter *arbiter;
	struct list link;
};

/* On the loop's thread. Both wait for the step that is running. 0 or a negative errno. */
int arbiter_join(struct arbiter_user *user, struct loop *loop, const char *name);
void arbiter_leave(struct arbiter_user *user);

/* From any thread, between joining and leaving. */
void arbiter_kick(struct arbiter_user *user);

/* The rest is for steps. */

/* When another user needs the bus, or TIME_NEVER. The caller is stepped again after that. */
int64_t arbiter_free_until(const struct arbiter_user *user);
/* Asks to have the bus from @time, which only the first to ask gets. TIME_NEVER lets go. */
void arbiter_reserve(struct arbiter_user *user, int64_t time);
