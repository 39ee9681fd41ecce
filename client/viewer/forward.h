/* Sends the window's mouse, wheel and keys to the apps on an output. */
#pragma once

#include "client/viewer/window.h"

struct forward {
	struct display *display;
	uint32_t output;
};

/* Its functions take a struct forward. */
extern const struct window_input forward_input;
