/* Receives input events, and makes sure that every press gets its release. */
#pragma once

#include "client/lib/util.h"

void input_handle_touch(struct display *display, const Displayd__Touch *message);
void input_handle_raw_touch(struct display *display, const Displayd__RawTouch *message);
void input_handle_key(struct display *display, const Displayd__Key *message);
void input_handle_step(struct display *display, const Displayd__Step *message);
void input_handle_focus(struct display *display, const Displayd__Focus *message);

/* Cancels all touches and keys that are down, and ends the focus. */
void input_handle_disconnect(struct display *display);
/* Forgets the touches and keys of a layer that is being destroyed. */
void input_forget_layer(const struct display_layer *layer);
void input_finish(struct display *display);
