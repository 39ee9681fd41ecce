/* The kernel's events for devices that were added, removed or changed. Needs no udev. */
#pragma once

#include <stdbool.h>

/* A descriptor to watch, or a negative errno. */
int uevent_open(void);

/* Reads what has queued up. True if any of it is about @subsystem, or is a new backlight. */
bool uevent_take(int fd, const char *subsystem);
