/*
 * Work that may take long runs one piece per turn of the loop, so that however
 * much of it is queued, frames and other clients wait for one piece at most.
 */
#pragma once

#include "common/list.h"
#include "common/loop.h"

struct throttle {
	struct list queue;
	struct loop_source *timer;
	int64_t rest_until;
};

struct throttled_task {
	struct list link;
	loop_callback *run;
	void *data;
};

/* 0 or -ENOMEM. */
int throttle_init(struct throttle *throttle, struct loop *loop);
void throttle_finish(struct throttle *throttle);

void throttled_task_init(struct throttled_task *task, loop_callback *run, void *data);
/* Does nothing if @task is queued already. */
void throttle_queue(struct throttle *throttle, struct throttled_task *task);
void throttled_task_cancel(struct throttled_task *task);
