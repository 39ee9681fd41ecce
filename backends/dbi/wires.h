/*
 * One worker for all panels on the same wires. It steps them in turn, and keeps
 * the bus free for the one that has waited longest for its tear-free interval.
 */
#pragma once

#include "common/list.h"
#include "common/worker.h"

struct wires;

struct wires_user {
	worker_step *step;
	/* Called as the user leaves, while no step runs and kicks are still safe. */
	void (*leave)(void *data);
	void *data;

	struct wires *wires;
	struct list link;
};

/* On the loop's thread. Both wait for the step that is running. 0 or a negative errno. */
int wires_join(struct wires_user *user, struct loop *loop, const char *name);
void wires_leave(struct wires_user *user);

/* From any thread, between joining and leaving. */
void wires_kick(struct wires_user *user);

/* The rest is for steps. */

/* When another user needs the bus, or TIME_NEVER. The caller is stepped again after that. */
int64_t wires_free_until(const struct wires_user *user);
/* Asks to have the bus from @time, which only the first to ask gets. TIME_NEVER lets go. */
void wires_reserve(struct wires_user *user, int64_t time);
