/* Sets the crop, position and size of a video's layer, also for non-square pixels. */
#include "client/fitting/fitting.h"

#include <math.h>

#include "common/util.h"

/* The largest centred part of @rect that is @wider times as wide for its height. */
static struct display_rect reshape(struct display_rect rect, double wider)
{
	int32_t width = (int32_t)MAX(lround(rect.width * MIN(wider, 1)), 1);
	int32_t height = (int32_t)MAX(lround(rect.height / MAX(wider, 1)), 1);

	return (struct display_rect){ rect.x + (rect.width - width) / 2,
				      rect.y + (rect.height - height) / 2, width, height };
}

static void fit_by_hand(const struct fitting *fitting, struct display_rect *box,
			struct display_rect *crop)
{
	bool is_turned = fitting->transform & 1;
	double shape = crop->width * fitting->pixel_aspect / crop->height;
	double wider = (is_turned ? 1 / shape : shape) * box->height / box->width;

	if (fitting->fit == DISPLAY_FIT_CONTAIN)
		*box = reshape(*box, wider);
	else
		*crop = reshape(*crop, is_turned ? wider : 1 / wider);
}

void fitting_apply(const struct fitting *fitting, struct display_layer *layer,
		   const struct display_stream *stream, const struct display_output_info *output)
{
	const struct display_stream_info *info = display_stream_get_info(stream);
	struct display_rect box = fitting->box, crop = { 0, 0, info->width, info->height };
	enum display_fit fit = fitting->fit;

	box.width = box.width ? box.width : output->width;
	box.height = box.height ? box.height : output->height;
	/* The daemon takes pixels to be square, so other ones are fitted here and stretched there.
	 */
	if (fitting->pixel_aspect > 0 && fitting->pixel_aspect != 1 && fit <= DISPLAY_FIT_FILL) {
		fit_by_hand(fitting, &box, &crop);
		fit = DISPLAY_FIT_STRETCH;
	}
	display_layer_set_transform(layer, fitting->transform);
	display_layer_set_crop(layer, &crop);
	display_layer_set_position(layer, box.x, box.y);
	display_layer_set_size(layer, box.width, box.height, fit);
}
