/*
 * Work that may take long runs one piece per turn of the loop, so that however
 * much of it is queued, frames and other clients wait for one piece at most.
 */
#pragma once

#include "common/list.h"
#include "common/loop.h"

struct chores {
	struct list queue;
	struct loop_source *timer;
	int64_t rest_until;
};

struct chore {
	struct list link;
	loop_callback *run;
	void *data;
};

/* 0 or -ENOMEM. */
int chores_init(struct chores *chores, struct loop *loop);
void chores_finish(struct chores *chores);

void chore_init(struct chore *chore, loop_callback *run, void *data);
/* Does nothing if @chore is queued already. */
void chore_queue(struct chores *chores, struct chore *chore);
void chore_cancel(struct chore *chore);
