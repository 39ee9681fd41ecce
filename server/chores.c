#include "server/chores.h"

#include <errno.h>

#include "common/clock.h"

#define LONG_CHORE NS_PER_MS
#define MAX_REST (100 * NS_PER_MS)

static void run_next(void *data)
{
	struct chores *chores = data;
	struct chore *chore = CONTAINER_OF(chores->queue.next, struct chore, link);
	int64_t began = clock_now(), took;

	if (list_empty(&chores->queue))
		return;
	list_remove(&chore->link);
	chore->run(chore->data);
	/* A frame takes several turns, and must not meet a long chore in each. */
	took = clock_now() - began;
	chores->rest_until = took > LONG_CHORE ? began + took + MIN(2 * took, MAX_REST) : 0;
	if (!list_empty(&chores->queue))
		loop_arm(chores->timer, chores->rest_until);
}

int chores_init(struct chores *chores, struct loop *loop)
{
	list_init(&chores->queue);
	chores->timer = loop_add_timer(loop, run_next, chores);
	return chores->timer ? 0 : -ENOMEM;
}

void chores_finish(struct chores *chores)
{
	loop_remove(chores->timer);
}

void chore_init(struct chore *chore, loop_callback *run, void *data)
{
	*chore = (struct chore){ .run = run, .data = data };
	list_init(&chore->link);
}

void chore_queue(struct chores *chores, struct chore *chore)
{
	if (!list_empty(&chore->link))
		return;
	/* Arming again would put off a turn that is already due. */
	if (list_empty(&chores->queue))
		loop_arm(chores->timer, chores->rest_until);
	list_add(&chores->queue, &chore->link);
}

void chore_cancel(struct chore *chore)
{
	list_remove(&chore->link);
}
