/* Keeps the kernel's text console from drawing over the picture. */
#pragma once

#include <stdbool.h>

/* Whether it is on frame buffer @number, whose descriptor is @fb_fd. */
bool console_is_on(int fb_fd, unsigned int number);

/* Puts it in graphics mode. Returns what console_resume() takes; a failure is logged. */
int console_suspend(void);
/* The console then repaints itself. Takes -1. */
void console_resume(int tty_fd);
