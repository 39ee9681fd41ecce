/*
 * A thread for blocking I/O, exact waits and decoding. It repeats one step
 * function, so the virtual clock of the tests can run it without a thread.
 * Hold no lock while blocking: there, the loop's callbacks run inside the wait.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

struct loop;
struct worker;

/* Does what is due. Returns when to be called next: a time, 0 for at once, or TIME_NEVER. */
typedef int64_t worker_step(void *data);

struct worker_options {
	/* The thread's name, up to 15 characters. */
	const char *name;
	/* Ask for real-time priority, and go on without it if refused. */
	bool realtime;
	worker_step *step;
	void *data;
};

/* The first step follows at once. NULL, with errno set, on failure. */
struct worker *worker_create(struct loop *loop, const struct worker_options *options);

/* From any thread: makes a step begin soon after this call. */
void worker_kick(struct worker *worker);

/* Makes the system call that a step is waiting in, if any, end early. */
void worker_interrupt(struct worker *worker);

/* Only inside a step: also step whenever @fd is readable or in error. -1 stops that. */
void worker_watch_current(int fd);

/*
 * Waits for the running step to end, and interrupts its system calls with EINTR
 * if it dawdles. A step that retries on EINTR checks worker_is_stopping() first.
 */
void worker_destroy(struct worker *worker);
bool worker_is_stopping(void);

/* How long the oldest running step of any real-time worker has lasted, for the watchdog. */
int64_t worker_longest_step(void);

/* The processor time that the calling thread has used. Being preempted does not add to it. */
int64_t thread_cpu_time(void);
