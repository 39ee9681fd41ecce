/* The daemon's outputs. They are matched by name, and freed only with the display. */
#pragma once

#include "client/lib/util.h"

/* After NULL, the error text is set and output_failure() gives the code. */
struct output *output_find(struct display *display, uint32_t id);

static inline int output_failure(const struct display *display)
{
	return display->session.has_connected ? -ENOENT : -ENOTCONN;
}

void outputs_finish(struct display *display);
void outputs_handle_disconnect(struct display *display);
void outputs_remove_unannounced(struct display *display);

void outputs_handle_info(struct display *display, const Displayd__OutputInfo *message);
void outputs_handle_removal(struct display *display, const Displayd__OutputRemoved *message);
void outputs_handle_state(struct display *display, const Displayd__StateChanged *message);
