/* Reads the monotonic clock, and waits for a time. */
#include "common/clock.h"

#include <errno.h>
#include <time.h>

/* Covers a typical wake-up latency. */
#define SPIN_TIME (60 * NS_PER_US)

int64_t clock_now(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * NS_PER_S + now.tv_nsec;
}

void clock_sleep_until(int64_t time)
{
	struct timespec until = { .tv_sec = time / NS_PER_S, .tv_nsec = time % NS_PER_S };

	if (time <= clock_now())
		return;
	while (clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &until, NULL) == EINTR)
		continue;
}

void clock_wait_exactly(int64_t time)
{
	clock_sleep_until(time - SPIN_TIME);
	while (clock_now() < time)
		continue;
}
