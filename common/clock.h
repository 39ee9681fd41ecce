/*
 * Time is int64_t nanoseconds of the monotonic clock. Tests link a virtual
 * clock in place of clock.c, so nothing else may ask the kernel for the time.
 */
#pragma once

#include <stdint.h>

#define NS_PER_US INT64_C(1000)
#define NS_PER_MS INT64_C(1000000)
#define NS_PER_S INT64_C(1000000000)
#define TIME_NEVER INT64_MAX

int64_t clock_now(void);

/* Blocks, so it is for workers and never for the event loop. */
void clock_sleep_until(int64_t time);

/* The same, but spends the last moments awake, for waits where microseconds count. */
void clock_wait_exactly(int64_t time);
