/* The second half of a commit, which cannot fail. */
#pragma once

#include "server/layer.h"

/* Makes the layer what draft_layer() made of @change, and damages what then differs. */
void apply_draft(struct layer *layer, const Displayd__LayerChange *change);
