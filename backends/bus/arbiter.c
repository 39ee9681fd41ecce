/* Runs one worker thread for each physical bus, and steps the panels on it in turn. */
#include "backends/bus/arbiter.h"

#include <errno.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "common/clock.h"
#include "common/log.h"

struct arbiter {
	struct list link;
	struct loop *loop;
	/* Guards `worker` against a kick from another bus's worker. */
	pthread_mutex_t lock;
	struct worker *worker;
	/* Changes only while there is no worker. */
	struct list users;
	struct arbiter_user *holder;
	int64_t reserved_at;
	bool was_let_go;
	char name[];
};

/* Touched by the loop's thread alone. */
static struct list all_arbiters = { &all_arbiters, &all_arbiters };

static int64_t step_users(void *data)
{
	struct arbiter *arbiter = data;
	int64_t next = TIME_NEVER;

	arbiter->was_let_go = false;
	list_for_each(struct arbiter_user, user, &arbiter->users, link) {
		int64_t due = user->step(user->data);

		next = MIN(next, due);
	}
	return arbiter->was_let_go ? 0 : next;
}

static void stop_worker(struct arbiter *arbiter)
{
	struct worker *worker = arbiter->worker;

	pthread_mutex_lock(&arbiter->lock);
	arbiter->worker = NULL;
	pthread_mutex_unlock(&arbiter->lock);
	worker_destroy(worker);
}

static int start_worker(struct arbiter *arbiter)
{
	struct worker_options options = { "displayd-bus", true, step_users, arbiter };
	int result;

	pthread_mutex_lock(&arbiter->lock);
	arbiter->worker = worker_create(arbiter->loop, &options);
	result = arbiter->worker ? 0 : -errno;
	pthread_mutex_unlock(&arbiter->lock);
	return result;
}

static struct arbiter *find_or_create(struct loop *loop, const char *name)
{
	size_t size = strlen(name) + 1;
	struct arbiter *arbiter;

	list_for_each(struct arbiter, known, &all_arbiters, link)
		if (name[0] && !strcmp(known->name, name))
			return known;
	arbiter = calloc(1, sizeof(*arbiter) + size);
	if (!arbiter)
		return NULL;
	arbiter->loop = loop;
	memcpy(arbiter->name, name, size);
	pthread_mutex_init(&arbiter->lock, NULL);
	list_init(&arbiter->users);
	list_add(&all_arbiters, &arbiter->link);
	return arbiter;
}

int arbiter_join(struct arbiter_user *user, struct loop *loop, const char *name)
{
	int result;

	user->arbiter = find_or_create(loop, name);
	if (!user->arbiter)
		return -ENOMEM;
	stop_worker(user->arbiter);
	list_add(&user->arbiter->users, &user->link);
	result = start_worker(user->arbiter);
	if (result < 0)
		arbiter_leave(user);
	return result;
}

void arbiter_leave(struct arbiter_user *user)
{
	struct arbiter *arbiter = user->arbiter;

	if (!arbiter)
		return;
	stop_worker(arbiter);
	user->leave(user->data);
	arbiter_reserve(user, TIME_NEVER);
	list_remove(&user->link);
	user->arbiter = NULL;
	if (!list_empty(&arbiter->users)) {
		if (start_worker(arbiter) < 0)
			log_error("cannot start a thread for %s; its panels are not updated",
				  arbiter->name);
		return;
	}
	list_remove(&arbiter->link);
	pthread_mutex_destroy(&arbiter->lock);
	free(arbiter);
}

void arbiter_kick(struct arbiter_user *user)
{
	struct arbiter *arbiter = user->arbiter;

	pthread_mutex_lock(&arbiter->lock);
	if (arbiter->worker)
		worker_kick(arbiter->worker);
	pthread_mutex_unlock(&arbiter->lock);
}

int64_t arbiter_free_until(const struct arbiter_user *user)
{
	const struct arbiter *arbiter = user->arbiter;

	return arbiter->holder && arbiter->holder != user ? arbiter->reserved_at : TIME_NEVER;
}

void arbiter_reserve(struct arbiter_user *user, int64_t time)
{
	struct arbiter *arbiter = user->arbiter;

	if (arbiter->holder && arbiter->holder != user)
		return;
	arbiter->was_let_go |= arbiter->holder && time == TIME_NEVER;
	arbiter->holder = time == TIME_NEVER ? NULL : user;
	arbiter->reserved_at = time;
}
