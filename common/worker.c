/* A thread that runs a step function when it is kicked or its time has come. */
#include "common/worker.h"

#include <errno.h>
#include <poll.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <sys/prctl.h>
#include <time.h>
#include <unistd.h>

#include "common/clock.h"
#include "common/interrupt.h"
#include "common/list.h"
#include "common/log.h"

/* Below the kernel's interrupt threads (50), which complete our transfers. */
#define REALTIME_PRIORITY 20
#define STACK_SIZE (512 * 1024)
#define INTERRUPT_INTERVAL (2 * NS_PER_MS)

struct worker {
	struct list link;
	struct worker_options options;
	char name[16];
	pthread_t thread;
	int kick_fd, watched_fd;
	atomic_bool stopping;
	pthread_mutex_t lock;
	int64_t step_began;
};

/* Touched by the loop's thread alone. */
static struct list workers = { &workers, &workers };
static _Thread_local struct worker *current;

static void set_step_began(struct worker *worker, int64_t time)
{
	pthread_mutex_lock(&worker->lock);
	worker->step_began = time;
	pthread_mutex_unlock(&worker->lock);
}

static void wait_for_work(struct worker *worker, int64_t until)
{
	struct pollfd fds[] = { { .fd = worker->kick_fd, .events = POLLIN },
				{ .fd = worker->watched_fd, .events = POLLIN } };
	int64_t delay = until - clock_now();
	struct timespec timeout = { .tv_sec = delay / NS_PER_S, .tv_nsec = delay % NS_PER_S };
	eventfd_t kicks;

	if (delay <= 0)
		return;
	if (ppoll(fds, ARRAY_SIZE(fds), until == TIME_NEVER ? NULL : &timeout, NULL) > 0 &&
	    fds[0].revents)
		eventfd_read(worker->kick_fd, &kicks);
}

static void tune_thread(const struct worker *worker)
{
	struct sched_param priority = { .sched_priority = REALTIME_PRIORITY };
	sigset_t blocked;

	sigfillset(&blocked);
	sigdelset(&blocked, interrupt_signal());
	pthread_sigmask(SIG_SETMASK, &blocked, NULL);
	prctl(PR_SET_NAME, worker->name);
	prctl(PR_SET_TIMERSLACK, 1UL);
	if (worker->options.realtime &&
	    pthread_setschedparam(pthread_self(), SCHED_FIFO, &priority))
		log_debug("%s runs without real-time priority", worker->name);
}

static void *run(void *data)
{
	current = data;
	tune_thread(current);
	while (!current->stopping) {
		int64_t next;

		set_step_began(current, clock_now());
		next = current->options.step(current->options.data);
		set_step_began(current, TIME_NEVER);
		wait_for_work(current, next);
	}
	return NULL;
}

static int start_thread(struct worker *worker)
{
	pthread_attr_t attributes;
	int result;

	pthread_attr_init(&attributes);
	pthread_attr_setstacksize(&attributes, STACK_SIZE);
	result = pthread_create(&worker->thread, &attributes, run, worker);
	pthread_attr_destroy(&attributes);
	return result;
}

struct worker *worker_create(struct loop *loop, const struct worker_options *options)
{
	struct worker *worker = calloc(1, sizeof(*worker));
	int failure;

	if (!worker)
		return NULL;
	worker->options = *options;
	snprintf(worker->name, sizeof(worker->name), "%s", options->name);
	worker->watched_fd = -1;
	worker->step_began = TIME_NEVER;
	pthread_mutex_init(&worker->lock, NULL);
	worker->kick_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
	failure = worker->kick_fd < 0 ? errno : start_thread(worker);
	if (failure) {
		if (worker->kick_fd >= 0)
			close(worker->kick_fd);
		free(worker);
		errno = failure;
		return NULL;
	}
	list_add(&workers, &worker->link);
	return worker;
}

void worker_kick(struct worker *worker)
{
	eventfd_write(worker->kick_fd, 1);
}

void worker_interrupt(struct worker *worker)
{
	pthread_kill(worker->thread, interrupt_signal());
}

void worker_watch_current(int fd)
{
	current->watched_fd = fd;
}

bool worker_is_stopping(void)
{
	return current && current->stopping;
}

static bool join_briefly(struct worker *worker)
{
	struct timespec until;

	clock_gettime(CLOCK_REALTIME, &until);
	until.tv_nsec += INTERRUPT_INTERVAL;
	until.tv_sec += until.tv_nsec / NS_PER_S;
	until.tv_nsec %= NS_PER_S;
	return pthread_timedjoin_np(worker->thread, NULL, &until) != ETIMEDOUT;
}

void worker_destroy(struct worker *worker)
{
	if (!worker)
		return;
	worker->stopping = true;
	worker_kick(worker);
	while (!join_briefly(worker))
		worker_interrupt(worker);
	list_remove(&worker->link);
	pthread_mutex_destroy(&worker->lock);
	close(worker->kick_fd);
	free(worker);
}

int64_t worker_longest_step(void)
{
	int64_t now = clock_now(), oldest = now;

	list_for_each(struct worker, worker, &workers, link) {
		pthread_mutex_lock(&worker->lock);
		if (worker->options.realtime)
			oldest = MIN(oldest, worker->step_began);
		pthread_mutex_unlock(&worker->lock);
	}
	return now - oldest;
}

int64_t thread_cpu_time(void)
{
	struct timespec used;

	clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
	return used.tv_sec * NS_PER_S + used.tv_nsec;
}
