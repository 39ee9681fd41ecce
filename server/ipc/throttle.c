/* Runs slow tasks one at a time, with pauses for frames and other clients. */
#include "server/ipc/throttle.h"

#include <errno.h>

#include "common/clock.h"

#define LONG_TASK NS_PER_MS
#define MAX_REST (100 * NS_PER_MS)

static void run_next(void *data)
{
	struct throttle *throttle = data;
	struct throttled_task *task =
		CONTAINER_OF(throttle->queue.next, struct throttled_task, link);
	int64_t began = clock_now(), took;

	if (list_empty(&throttle->queue))
		return;
	list_remove(&task->link);
	task->run(task->data);
	/* A frame takes several turns, and must not meet a long task in each. */
	took = clock_now() - began;
	throttle->rest_until = took > LONG_TASK ? began + took + MIN(2 * took, MAX_REST) : 0;
	if (!list_empty(&throttle->queue))
		loop_arm(throttle->timer, throttle->rest_until);
}

int throttle_init(struct throttle *throttle, struct loop *loop)
{
	list_init(&throttle->queue);
	throttle->timer = loop_add_timer(loop, run_next, throttle);
	return throttle->timer ? 0 : -ENOMEM;
}

void throttle_finish(struct throttle *throttle)
{
	loop_remove(throttle->timer);
}

void throttled_task_init(struct throttled_task *task, loop_callback *run, void *data)
{
	*task = (struct throttled_task){ .run = run, .data = data };
	list_init(&task->link);
}

void throttle_queue(struct throttle *throttle, struct throttled_task *task)
{
	if (!list_empty(&task->link))
		return;
	/* Arming again would put off a turn that is already due. */
	if (list_empty(&throttle->queue))
		loop_arm(throttle->timer, throttle->rest_until);
	list_add(&throttle->queue, &task->link);
}

void throttled_task_cancel(struct throttled_task *task)
{
	list_remove(&task->link);
}
