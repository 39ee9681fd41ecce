/* Timers and descriptor watches, on top of libevent. */
#include "common/loop.h"

#include <event2/event.h>
#include <stdbool.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "common/clock.h"
#include "common/util.h"

struct loop {
	struct event_base *base;
};

struct loop_source {
	struct event *event;
	int doorbell_fd;
	loop_callback *callback;
	void *data;
};

struct loop *loop_create(void)
{
	struct event_config *config = event_config_new();
	struct loop *loop = calloc(1, sizeof(*loop));

	if (config && loop) {
		event_config_require_features(config, EV_FEATURE_ET);
		event_config_set_flag(
			config, EVENT_BASE_FLAG_PRECISE_TIMER | EVENT_BASE_FLAG_NO_CACHE_TIME |
					EVENT_BASE_FLAG_IGNORE_ENV | EVENT_BASE_FLAG_NOLOCK);
		loop->base = event_base_new_with_config(config);
	}
	if (config)
		event_config_free(config);
	if (!loop || !loop->base) {
		free(loop);
		return NULL;
	}
	return loop;
}

void loop_destroy(struct loop *loop)
{
	event_base_free(loop->base);
	free(loop);
}

void loop_run(struct loop *loop)
{
	event_base_loop(loop->base, EVLOOP_NO_EXIT_ON_EMPTY);
}

void loop_quit(struct loop *loop)
{
	event_base_loopbreak(loop->base);
}

static void dispatch(evutil_socket_t fd, short what, void *data)
{
	struct loop_source *source = data;

	source->callback(source->data);
}

static struct loop_source *add_source(struct loop *loop, int fd, short what,
				      loop_callback *callback, void *data)
{
	struct loop_source *source = malloc(sizeof(*source));

	if (!source)
		return NULL;
	*source = (struct loop_source){ .doorbell_fd = -1, .callback = callback, .data = data };
	source->event = event_new(loop->base, fd, what, dispatch, source);
	if (!source->event || (fd >= 0 && event_add(source->event, NULL) < 0)) {
		loop_remove(source);
		return NULL;
	}
	return source;
}

struct loop_source *loop_add_timer(struct loop *loop, loop_callback *callback, void *data)
{
	return add_source(loop, -1, 0, callback, data);
}

void loop_arm(struct loop_source *timer, int64_t time)
{
	int64_t now = clock_now(), delay_us;

	if (time == TIME_NEVER) {
		event_del(timer->event);
		return;
	}
	delay_us = time > now ? DIV_ROUND_UP(time - now, NS_PER_US) : 0;
	event_add(timer->event,
		  &(struct timeval){ .tv_sec = delay_us / 1000000, .tv_usec = delay_us % 1000000 });
}

struct loop_source *loop_add_watch(struct loop *loop, int fd, enum loop_condition condition,
				   loop_callback *callback, void *data)
{
	static const short flags[] = {
		[LOOP_READABLE] = EV_READ | EV_PERSIST,
		[LOOP_WRITABLE] = EV_WRITE | EV_PERSIST,
		[LOOP_SIGNALLED] = EV_READ | EV_PERSIST | EV_ET,
	};

	return add_source(loop, fd, flags[condition], callback, data);
}

void loop_enable(struct loop_source *watch)
{
	event_add(watch->event, NULL);
}

void loop_disable(struct loop_source *watch)
{
	event_del(watch->event);
}

struct loop_source *loop_add_doorbell(struct loop *loop, loop_callback *callback, void *data)
{
	int fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
	struct loop_source *doorbell;

	if (fd < 0)
		return NULL;
	doorbell = loop_add_watch(loop, fd, LOOP_SIGNALLED, callback, data);
	if (doorbell)
		doorbell->doorbell_fd = fd;
	else
		close(fd);
	return doorbell;
}

void loop_ring(struct loop_source *doorbell)
{
	eventfd_write(doorbell->doorbell_fd, 1);
}

void loop_remove(struct loop_source *source)
{
	if (!source)
		return;
	if (source->event)
		event_free(source->event);
	if (source->doorbell_fd >= 0)
		close(source->doorbell_fd);
	free(source);
}
