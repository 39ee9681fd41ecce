#include "server/janitor.h"

#include <pthread.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

#include "common/clock.h"
#include "common/worker.h"
#include "server/memory.h"

#define QUEUE_SIZE 512

struct janitor {
	struct loop *loop;
	/* Started on first need. */
	struct worker *worker;
	pthread_mutex_t lock;
	int queue[QUEUE_SIZE];
	int count;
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
	pthread_mutex_unlock(&janitor->lock);
	if (fd < 0)
		return TIME_NEVER;
	close_without_lingering(fd);
	return 0;
}

struct janitor *janitor_create(struct loop *loop)
{
	struct janitor *janitor = calloc(1, sizeof(*janitor));

	if (janitor) {
		janitor->loop = loop;
		pthread_mutex_init(&janitor->lock, NULL);
	}
	return janitor;
}

void janitor_destroy(struct janitor *janitor)
{
	if (!janitor)
		return;
	worker_destroy(janitor->worker);
	while (close_next(janitor) != TIME_NEVER)
		continue;
	pthread_mutex_destroy(&janitor->lock);
	free(janitor);
}

static bool hand_over(struct janitor *janitor, int fd)
{
	struct worker_options options = { .name = "janitor", .step = close_next, .data = janitor };
	bool has_room;

	if (!janitor->worker)
		janitor->worker = worker_create(janitor->loop, &options);
	if (!janitor->worker)
		return false;
	pthread_mutex_lock(&janitor->lock);
	has_room = janitor->count < QUEUE_SIZE;
	if (has_room)
		janitor->queue[janitor->count++] = fd;
	pthread_mutex_unlock(&janitor->lock);
	worker_kick(janitor->worker);
	return has_room;
}

void janitor_close(struct janitor *janitor, int fd)
{
	if (descriptor_closes_at_once(fd))
		close(fd);
	else if (!hand_over(janitor, fd))
		close_without_lingering(fd);
}
