/*
 * clock.h, loop.h and worker.h on a virtual clock and one thread, for one loop
 * at a time. Time moves only while a worker sleeps or nothing is due. Timers and
 * doorbells still fire during a worker's sleep, as they would on another thread.
 * Watched descriptors are real, and polled.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* Runs all that falls due in the next @duration; a worker's last step may overshoot it. */
void virtual_run_for(int64_t duration);

/* Runs until @done says so. False if @limit passed first. */
bool virtual_run_until(bool (*done)(void *data), void *data, int64_t limit);

/* Makes every wake-up of a worker late by a seeded random time up to @worst. */
void virtual_set_jitter(int64_t worst, uint64_t seed);

/* Makes the loop's timers fire this much late, as on a busy host. */
void virtual_set_timer_lateness(int64_t lateness);

/* How many callbacks and worker steps have run. */
uint64_t virtual_wakeups(void);
