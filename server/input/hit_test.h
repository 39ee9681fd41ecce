/* Which layer a point of the canvas belongs to, and where in that layer it is. */
#pragma once

#include "common/calibration.h"
#include "common/rect.h"

struct layer;
struct scene;

/* In the pixels of the layer's source. @layer must have content. */
struct position layer_from_canvas(const struct layer *layer, struct position on_canvas);

/* The topmost layer whose input region has the point. NULL if none, or an opaque one is above. */
struct layer *hit_test(const struct scene *scene, struct position on_canvas);

/* The topmost shown layer that wants keys and reaches into @viewport, or NULL. */
struct layer *find_key_layer(const struct scene *scene, struct rect viewport);
