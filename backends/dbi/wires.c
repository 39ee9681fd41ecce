#include "backends/dbi/wires.h"

#include <errno.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "common/clock.h"
#include "common/log.h"

struct wires {
	struct list link;
	struct loop *loop;
	/* Guards `worker` against a kick from the worker of other wires. */
	pthread_mutex_t lock;
	struct worker *worker;
	/* Changes only while there is no worker. */
	struct list users;
	struct wires_user *holder;
	int64_t reserved_at;
	bool was_let_go;
	char name[];
};

/* Touched by the loop's thread alone. */
static struct list all_wires = { &all_wires, &all_wires };

static int64_t step_users(void *data)
{
	struct wires *wires = data;
	int64_t next = TIME_NEVER;

	wires->was_let_go = false;
	list_for_each(struct wires_user, user, &wires->users, link) {
		int64_t due = user->step(user->data);

		next = MIN(next, due);
	}
	return wires->was_let_go ? 0 : next;
}

static void stop_worker(struct wires *wires)
{
	struct worker *worker = wires->worker;

	pthread_mutex_lock(&wires->lock);
	wires->worker = NULL;
	pthread_mutex_unlock(&wires->lock);
	worker_destroy(worker);
}

static int start_worker(struct wires *wires)
{
	struct worker_options options = { "displayd-bus", true, step_users, wires };
	int result;

	pthread_mutex_lock(&wires->lock);
	wires->worker = worker_create(wires->loop, &options);
	result = wires->worker ? 0 : -errno;
	pthread_mutex_unlock(&wires->lock);
	return result;
}

static struct wires *find_or_create(struct loop *loop, const char *name)
{
	size_t size = strlen(name) + 1;
	struct wires *wires;

	list_for_each(struct wires, known, &all_wires, link)
		if (name[0] && !strcmp(known->name, name))
			return known;
	wires = calloc(1, sizeof(*wires) + size);
	if (!wires)
		return NULL;
	wires->loop = loop;
	memcpy(wires->name, name, size);
	pthread_mutex_init(&wires->lock, NULL);
	list_init(&wires->users);
	list_add(&all_wires, &wires->link);
	return wires;
}

int wires_join(struct wires_user *user, struct loop *loop, const char *name)
{
	int result;

	user->wires = find_or_create(loop, name);
	if (!user->wires)
		return -ENOMEM;
	stop_worker(user->wires);
	list_add(&user->wires->users, &user->link);
	result = start_worker(user->wires);
	if (result < 0)
		wires_leave(user);
	return result;
}

void wires_leave(struct wires_user *user)
{
	struct wires *wires = user->wires;

	if (!wires)
		return;
	stop_worker(wires);
	user->leave(user->data);
	wires_reserve(user, TIME_NEVER);
	list_remove(&user->link);
	user->wires = NULL;
	if (!list_empty(&wires->users)) {
		if (start_worker(wires) < 0)
			log_error("cannot start a thread for %s; its panels stand still",
				  wires->name);
		return;
	}
	list_remove(&wires->link);
	pthread_mutex_destroy(&wires->lock);
	free(wires);
}

void wires_kick(struct wires_user *user)
{
	struct wires *wires = user->wires;

	pthread_mutex_lock(&wires->lock);
	if (wires->worker)
		worker_kick(wires->worker);
	pthread_mutex_unlock(&wires->lock);
}

int64_t wires_free_until(const struct wires_user *user)
{
	const struct wires *wires = user->wires;

	return wires->holder && wires->holder != user ? wires->reserved_at : TIME_NEVER;
}

void wires_reserve(struct wires_user *user, int64_t time)
{
	struct wires *wires = user->wires;

	if (wires->holder && wires->holder != user)
		return;
	wires->was_let_go |= wires->holder && time == TIME_NEVER;
	wires->holder = time == TIME_NEVER ? NULL : user;
	wires->reserved_at = time;
}
