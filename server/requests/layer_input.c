/* The input region and the key request of a LayerChange. They change no pixel. */
#include <stdlib.h>

#include "server/requests/layer_state.h"
#include "server/scene/scene.h"

int layer_input_read(struct request *request, struct layer *layer,
		     const Displayd__LayerChange *change)
{
	const Displayd__InputRegion *region = change->input_region;
	int result;

	if (!region || region->n_rects == 0)
		return 0;
	if (region->whole)
		return error_set(&request->error, -EINVAL,
				 "an input region is the whole layer or rectangles, not both.");
	result = request_check_range(request, (int64_t)region->n_rects, 0, PROTOCOL_MAX_ROI_RECTS,
				     "the number of rectangles in an input region");
	if (result < 0)
		return result;
	layer->input.new_rects = calloc(region->n_rects, sizeof(struct rect));
	if (!layer->input.new_rects)
		return error_no_memory(&request->error);
	for (size_t i = 0; result == 0 && i < region->n_rects; i++)
		result = request_read_rect(request, region->rects[i], "input region",
					   &layer->input.new_rects[i]);
	return result;
}

void layer_input_apply(struct layer *layer, const Displayd__LayerChange *change)
{
	const Displayd__InputRegion *region = change->input_region;
	struct layer_input *input = &layer->input;

	if (region) {
		free(input->region.rects);
		input->region =
			(struct input_region){ region->whole, input->new_rects, region->n_rects };
		input->new_rects = NULL;
	}
	if (change->has_wants_keys) {
		input->wants_keys = change->wants_keys;
		scene_update_entry(layer);
	}
}

void layer_input_discard(struct layer *layer)
{
	free(layer->input.new_rects);
	layer->input.new_rects = NULL;
}
