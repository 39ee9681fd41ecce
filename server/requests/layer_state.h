/* A layer's pending state: read from a LayerChange first, and then applied. */
#pragma once

#include "server/ipc/request.h"
#include "server/scene/layer.h"

/* Checks @change, fills layer->pending, and adds the pixels that it will copy or convert to @work.
 */
int layer_state_read(struct request *request, struct layer *layer,
		     const Displayd__LayerChange *change, int64_t *work);

/* Applies layer->pending, and damages what then differs. This cannot fail. */
void layer_state_apply(struct layer *layer, const Displayd__LayerChange *change);

/* Frees what was allocated for the pending state and not used. */
void layer_state_discard(struct layer *layer);

/* The same three steps for the layer's input. */
int layer_input_read(struct request *request, struct layer *layer,
		     const Displayd__LayerChange *change);
void layer_input_apply(struct layer *layer, const Displayd__LayerChange *change);
void layer_input_discard(struct layer *layer);

/* Only for an ROI that layer_state_read() has accepted. */
static inline struct rect roi_to_rect(const Displayd__Rect *roi)
{
	return (struct rect){ roi->x, roi->y, (int32_t)roi->width, (int32_t)roi->height };
}
