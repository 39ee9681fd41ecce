/* The kernel's word that devices have come, gone or changed. It needs no udev. */
#pragma once

#include <stdbool.h>

/* A descriptor to watch, or a negative errno. */
int uevent_open(void);

/* Reads what has queued up. True if any of it is about @subsystem, or is a new backlight. */
bool uevent_take(int fd, const char *subsystem);
