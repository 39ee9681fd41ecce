/* Creating and destroying layers. */
#pragma once

#include "client/lib/layer.h"

/* Creates the layer in the daemon. */
int layer_register(struct display_layer *layer);
void layers_finish(struct display *display);
