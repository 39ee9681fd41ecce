/* The first half of a commit: all that can fail, with nothing to show for it yet. */
#pragma once

#include "server/layer.h"
#include "server/request.h"

/* Fills layer->draft, and adds the pixels that it will copy or convert to @work. */
int draft_layer(struct request *request, struct layer *layer, const Displayd__LayerChange *change,
		int64_t *work);

/* Frees what was allocated for a draft and not used. */
void draft_discard(struct layer *layer);

/* Only for an ROI that draft_layer() has accepted. */
static inline struct rect draft_roi(const Displayd__Rect *roi)
{
	return (struct rect){ roi->x, roi->y, (int32_t)roi->width, (int32_t)roi->height };
}
