/* Tells a new daemon all that the old one knew. */
#pragma once

#include "client/lib/display.h"

/* Whether the daemon itself said no. After any other failure, the next daemon is asked. */
static inline bool is_refusal(int result)
{
	return result < 0 && result != -ENOTCONN && result != -ETIMEDOUT;
}

/* Ends with DISPLAY_EVENT_RECONNECTED, unless this daemon is lost too. */
void restore_all(struct display *display);
