/* Closes clients' descriptors on a worker thread. */
#include "server/ipc/fd_closer.h"

#include <pthread.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

#include "common/clock.h"
#include "common/loop.h"
#include "common/worker.h"
#include "server/shm/memory.h"

/* How long one close() may hold up the rest. */
#define CLOSE_TIMEOUT (10 * NS_PER_MS)

struct fd_closer {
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
	struct fd_closer *closer = data;
	int fd;

	pthread_mutex_lock(&closer->lock);
	fd = closer->count > 0 ? closer->queue[--closer->count] : -1;
	closer->is_busy = fd >= 0;
	pthread_mutex_unlock(&closer->lock);
	if (fd < 0)
		return TIME_NEVER;
	close_without_lingering(fd);
	return 0;
}

/* A socket that is still queued inside another lingers until a signal comes. */
static void interrupt_close(void *data)
{
	struct fd_closer *closer = data;
	bool is_busy;

	pthread_mutex_lock(&closer->lock);
	is_busy = closer->is_busy;
	pthread_mutex_unlock(&closer->lock);
	if (!is_busy)
		return;
	worker_interrupt(closer->worker);
	loop_arm(closer->timer, clock_now() + CLOSE_TIMEOUT);
}

struct fd_closer *fd_closer_create(struct loop *loop)
{
	struct fd_closer *closer = calloc(1, sizeof(*closer));

	if (closer)
		closer->timer = loop_add_timer(loop, interrupt_close, closer);
	if (!closer || !closer->timer) {
		free(closer);
		return NULL;
	}
	closer->loop = loop;
	pthread_mutex_init(&closer->lock, NULL);
	return closer;
}

void fd_closer_destroy(struct fd_closer *closer)
{
	if (!closer)
		return;
	worker_destroy(closer->worker);
	while (close_next(closer) != TIME_NEVER)
		continue;
	loop_remove(closer->timer);
	pthread_mutex_destroy(&closer->lock);
	free(closer->queue);
	free(closer);
}

/* Under the lock. */
static bool enqueue(struct fd_closer *closer, int fd)
{
	if (closer->count == closer->capacity) {
		size_t capacity = MAX(64, 2 * closer->capacity);
		int *queue = realloc(closer->queue, capacity * sizeof(*queue));

		if (!queue)
			return false;
		closer->queue = queue;
		closer->capacity = capacity;
	}
	closer->queue[closer->count++] = fd;
	if (!closer->is_busy)
		loop_arm(closer->timer, clock_now() + CLOSE_TIMEOUT);
	closer->is_busy = true;
	return true;
}

static bool hand_over(struct fd_closer *closer, int fd)
{
	struct worker_options options = { .name = "fd-closer", .step = close_next, .data = closer };
	bool is_queued;

	if (!closer->worker)
		closer->worker = worker_create(closer->loop, &options);
	if (!closer->worker)
		return false;
	pthread_mutex_lock(&closer->lock);
	is_queued = enqueue(closer, fd);
	pthread_mutex_unlock(&closer->lock);
	worker_kick(closer->worker);
	return is_queued;
}

void fd_closer_close(struct fd_closer *closer, int fd)
{
	if (descriptor_closes_at_once(fd))
		close(fd);
	else if (!hand_over(closer, fd))
		close_without_lingering(fd);
}
