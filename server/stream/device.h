/*
 * Calls on a V4L2 descriptor that a client shares. The client can clear O_NONBLOCK, take a
 * frame first or hold the driver's lock, so any call may wait; a signal ends that wait.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* Never blocks, whatever @fd is. */
bool device_is_v4l2(int fd);

/* 0 or a negative errno, which is -EINTR if it had to wait longer than @patience. */
int device_call(int fd, unsigned long request, void *argument, int64_t patience);
