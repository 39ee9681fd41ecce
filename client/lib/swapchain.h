/* What the rest of the library needs from swapchains. */
#pragma once

#include "client/lib/layer.h"

void swapchains_forget_layer(const struct display_layer *layer);
void swapchains_finish(struct display *display);
