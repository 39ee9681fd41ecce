#include "server/janitor.h"

#include <pthread.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

#include "common/clock.h"
#include "common/loop.h"
#include "common/worker.h"
#include "server/memory.h"

/* How long one close() may hold up the rest. */
#define PATIENCE (10 * NS_PER_MS)

struct janitor {
	struct loop *loop;
	/* Started on first need. */
	struct worker *worker;
	struct loop_source *timer;
	pthread_mutex_t lock;
	/* The limit on open files bounds it. */
	int *queue;
	size_t count, capacity;
	/* From a hand-over until the worker finds nothing left. */
	bool is_busy;
};

static void close_without_lingering(int fd)
{
	setsockopt(fd, SOL_SOCKET, SO_LINGER, &(struct linger){ 0 }, sizeof(struct linger));
	close(fd);
}

static int64_t close_next(void *data)
{
	struct janitor *janitor = data;
	int fd;

	pthread_mutex_lock(&janitor->lock);
	fd = janitor->count > 0 ? janitor->queue[--janitor->count] : -1;
	janitor->is_busy = fd >= 0;
	pthread_mutex_unlock(&janitor->lock);
	if (fd < 0)
		return TIME_NEVER;
	close_without_lingering(fd);
	return 0;
}

/* A socket that is still queued inside another lingers until a signal comes. */
static void hurry(void *data)
{
	struct janitor *janitor = data;
	bool is_busy;

	pthread_mutex_lock(&janitor->lock);
	is_busy = janitor->is_busy;
	pthread_mutex_unlock(&janitor->lock);
	if (!is_busy)
		return;
	worker_interrupt(janitor->worker);
	loop_arm(janitor->timer, clock_now() + PATIENCE);
}

struct janitor *janitor_create(struct loop *loop)
{
	struct janitor *janitor = calloc(1, sizeof(*janitor));

	if (janitor)
		janitor->timer = loop_add_timer(loop, hurry, janitor);
	if (!janitor || !janitor->timer) {
		free(janitor);
		return NULL;
	}
	janitor->loop = loop;
	pthread_mutex_init(&janitor->lock, NULL);
	return janitor;
}

void janitor_destroy(struct janitor *janitor)
{
	if (!janitor)
		return;
	worker_destroy(janitor->worker);
	while (close_next(janitor) != TIME_NEVER)
		continue;
	loop_remove(janitor->timer);
	pthread_mutex_destroy(&janitor->lock);
	free(janitor->queue);
	free(janitor);
}

/* Under the lock. */
static bool enqueue(struct janitor *janitor, int fd)
{
	if (janitor->count == janitor->capacity) {
		size_t capacity = MAX(64, 2 * janitor->capacity);
		int *queue = realloc(janitor->queue, capacity * sizeof(*queue));

		if (!queue)
			return false;
		janitor->queue = queue;
		janitor->capacity = capacity;
	}
	janitor->queue[janitor->count++] = fd;
	if (!janitor->is_busy)
		loop_arm(janitor->timer, clock_now() + PATIENCE);
	janitor->is_busy = true;
	return true;
}

static bool hand_over(struct janitor *janitor, int fd)
{
	struct worker_options options = { .name = "janitor", .step = close_next, .data = janitor };
	bool is_queued;

	if (!janitor->worker)
		janitor->worker = worker_create(janitor->loop, &options);
	if (!janitor->worker)
		return false;
	pthread_mutex_lock(&janitor->lock);
	is_queued = enqueue(janitor, fd);
	pthread_mutex_unlock(&janitor->lock);
	worker_kick(janitor->worker);
	return is_queued;
}

void janitor_close(struct janitor *janitor, int fd)
{
	if (descriptor_closes_at_once(fd))
		close(fd);
	else if (!hand_over(janitor, fd))
		close_without_lingering(fd);
}
