#include "tests/support/virtual_runtime.h"

#include <poll.h>
#include <stdlib.h>
#include <sys/epoll.h>
#include <unistd.h>

#include "common/clock.h"
#include "common/list.h"
#include "common/loop.h"
#include "common/worker.h"
#include "tests/support/random.h"

struct loop {
	bool quit;
};

struct loop_source {
	struct list link;
	loop_callback *callback;
	void *data;
	int64_t due;
	/* For LOOP_SIGNALLED, a private epoll descriptor that turns edges into a level. */
	struct pollfd watched;
	bool edge_triggered, enabled;
};

struct worker {
	struct list link;
	struct worker_options options;
	int64_t due;
	int watched_fd;
};

static struct list sources = { &sources, &sources };
static struct list workers = { &workers, &workers };
static struct worker *running_worker;
static bool in_callback;
static int64_t now, worst_jitter, timer_lateness;
static uint64_t jitter_state, wakeups;

static int64_t with_jitter(int64_t time)
{
	if (!worst_jitter || time <= now || time == TIME_NEVER)
		return time;
	return time + random_next(&jitter_state) % (worst_jitter + 1);
}

static bool is_ready(struct loop_source *source)
{
	struct epoll_event event;

	if (source->due <= now)
		return true;
	if (!source->enabled)
		return false;
	if (source->edge_triggered)
		return epoll_wait(source->watched.fd, &event, 1, 0) > 0;
	return poll(&source->watched, 1, 0) > 0;
}

static bool fire_one_source(void)
{
	list_for_each(struct loop_source, source, &sources, link) {
		if (!is_ready(source))
			continue;
		/* To the back of the line, so that a busy source starves no other. */
		list_remove(&source->link);
		list_add(&sources, &source->link);
		source->due = TIME_NEVER;
		wakeups++;
		in_callback = true;
		source->callback(source->data);
		in_callback = false;
		return true;
	}
	return false;
}

static bool step_one_worker(void)
{
	list_for_each(struct worker, worker, &workers, link) {
		struct pollfd watched = { .fd = worker->watched_fd, .events = POLLIN };
		int64_t next;

		if (worker->due > now && (watched.fd < 0 || poll(&watched, 1, 0) <= 0))
			continue;
		list_remove(&worker->link);
		list_add(&workers, &worker->link);
		worker->due = TIME_NEVER;
		wakeups++;
		running_worker = worker;
		next = with_jitter(worker->options.step(worker->options.data));
		running_worker = NULL;
		worker->due = MIN(worker->due, next);
		return true;
	}
	return false;
}

/* Does one thing, or moves the clock. False once nothing is left before @end. */
static bool advance(int64_t end)
{
	int64_t next = end;

	if (fire_one_source() || (!running_worker && step_one_worker()))
		return now <= end;
	if (now >= end)
		return false;
	list_for_each(struct loop_source, source, &sources, link)
		next = MIN(next, source->due);
	if (!running_worker)
		list_for_each(struct worker, worker, &workers, link)
			next = MIN(next, worker->due);
	now = next;
	return true;
}

static void run_to(int64_t end)
{
	while (advance(end))
		continue;
}

void virtual_run_for(int64_t duration)
{
	run_to(now + duration);
}

bool virtual_run_until(bool (*done)(void *data), void *data, int64_t limit)
{
	int64_t end = now + limit;

	while (!done(data))
		if (!advance(end))
			return done(data);
	return true;
}

void virtual_set_jitter(int64_t worst, uint64_t seed)
{
	worst_jitter = worst;
	jitter_state = seed;
}

void virtual_set_timer_lateness(int64_t lateness)
{
	timer_lateness = lateness;
}

uint64_t virtual_wakeups(void)
{
	return wakeups;
}

int64_t clock_now(void)
{
	return now;
}

void clock_sleep_until(int64_t time)
{
	/* The daemon's loop must never block. */
	if (in_callback && time > now)
		abort();
	clock_wait_exactly(with_jitter(time));
}

void clock_wait_exactly(int64_t time)
{
	if (running_worker && !in_callback)
		run_to(time);
	now = MAX(now, time);
}

struct loop *loop_create(void)
{
	now = 1000 * NS_PER_S;
	return calloc(1, sizeof(struct loop));
}

void loop_destroy(struct loop *loop)
{
	free(loop);
}

void loop_run(struct loop *loop)
{
	for (loop->quit = false; !loop->quit && advance(TIME_NEVER - 1);)
		continue;
}

void loop_quit(struct loop *loop)
{
	loop->quit = true;
}

struct loop_source *loop_add_timer(struct loop *loop, loop_callback *callback, void *data)
{
	struct loop_source *source = malloc(sizeof(*source));

	if (!source)
		return NULL;
	*source = (struct loop_source){ .callback = callback, .data = data, .due = TIME_NEVER };
	list_add(&sources, &source->link);
	return source;
}

void loop_arm(struct loop_source *timer, int64_t time)
{
	timer->due = time > now && time != TIME_NEVER ? time + timer_lateness : time;
}

struct loop_source *loop_add_watch(struct loop *loop, int fd, enum loop_condition condition,
				   loop_callback *callback, void *data)
{
	struct loop_source *watch = loop_add_timer(loop, callback, data);

	if (!watch)
		return NULL;
	watch->enabled = true;
	watch->watched = (struct pollfd){ fd, condition == LOOP_WRITABLE ? POLLOUT : POLLIN };
	if (condition == LOOP_SIGNALLED) {
		watch->edge_triggered = true;
		watch->watched.fd = epoll_create1(EPOLL_CLOEXEC);
		epoll_ctl(watch->watched.fd, EPOLL_CTL_ADD, fd,
			  &(struct epoll_event){ .events = EPOLLIN | EPOLLET });
	}
	return watch;
}

void loop_enable(struct loop_source *watch)
{
	watch->enabled = true;
}

void loop_disable(struct loop_source *watch)
{
	watch->enabled = false;
}

struct loop_source *loop_add_doorbell(struct loop *loop, loop_callback *callback, void *data)
{
	return loop_add_timer(loop, callback, data);
}

void loop_ring(struct loop_source *doorbell)
{
	doorbell->due = 0;
}

void loop_remove(struct loop_source *source)
{
	if (!source)
		return;
	if (source->edge_triggered)
		close(source->watched.fd);
	list_remove(&source->link);
	free(source);
}

struct worker *worker_create(struct loop *loop, const struct worker_options *options)
{
	struct worker *worker = malloc(sizeof(*worker));

	if (!worker)
		return NULL;
	*worker = (struct worker){ .options = *options, .watched_fd = -1 };
	list_add(&workers, &worker->link);
	return worker;
}

void worker_kick(struct worker *worker)
{
	worker->due = 0;
}

void worker_interrupt(struct worker *worker)
{
}

int64_t thread_cpu_time(void)
{
	return 0;
}

void worker_watch_current(int fd)
{
	running_worker->watched_fd = fd;
}

void worker_destroy(struct worker *worker)
{
	if (!worker)
		return;
	/* A step that is suspended further up the stack cannot be waited for. */
	if (worker == running_worker)
		abort();
	list_remove(&worker->link);
	free(worker);
}

bool worker_is_stopping(void)
{
	return false;
}

int64_t worker_longest_step(void)
{
	return 0;
}
