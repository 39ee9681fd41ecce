/* Composes chosen layers into a client's buffer. */
#include "server/output/capture_region.h"

#include <stdlib.h>

#include "server/output/output.h"
#include "server/scene/buffer.h"
#include "server/scene/layer.h"

/* Blending a pixel costs about this fraction of copying or scaling one. */
#define BLENDS_PER_PIXEL_OF_WORK 4

static int compare_handles(const void *a, const void *b)
{
	uint64_t first = *(const uint64_t *)a, second = *(const uint64_t *)b;

	return (first > second) - (first < second);
}

void capture_region_sort_handles(struct capture_region *region)
{
	size_t n_distinct = 0;

	qsort(region->handles, region->n_handles, sizeof(uint64_t), compare_handles);
	for (size_t i = 0; i < region->n_handles; i++)
		if (i == 0 || region->handles[i] != region->handles[n_distinct - 1])
			region->handles[n_distinct++] = region->handles[i];
	region->n_handles = n_distinct;
}

bool capture_region_has_handle(const struct capture_region *region, uint64_t handle)
{
	return bsearch(&handle, region->handles, region->n_handles, sizeof(handle),
		       compare_handles);
}

bool capture_region_includes(const struct capture_region *region, const struct layer *layer)
{
	if (region->n_handles == 0)
		return layer_is_shown(layer);
	return layer->drawn.image.format != FORMAT_NONE &&
	       capture_region_has_handle(region, layer->handle);
}

void capture_region_finish(struct capture_region *region)
{
	free(region->handles);
}

struct rect capture_region_roi(const struct capture_region *region)
{
	return rect_is_empty(region->roi) ? output_viewport(region->output) : region->roi;
}

static struct rect place_in_buffer(const struct capture_region *region)
{
	struct rect roi = capture_region_roi(region);

	return (struct rect){ region->at_x, region->at_y, roi.width, roi.height };
}

int capture_region_find_target(const struct capture_region *region, struct client *client,
			       uint32_t id, struct buffer **buffer, struct error *error)
{
	struct rect place = place_in_buffer(region);
	int result = buffer_find_writable(client, id, buffer, error);
	const struct image *image;

	if (result < 0)
		return result;
	image = &(*buffer)->pixels.image;
	if (!format_is(image->format, FORMAT_TARGET))
		return error_set(error, -ENOTSUP,
				 "displayd cannot compose into %s. Use an RGB format.",
				 format_info(image->format)->name);
	if (!rect_contains(image_rect(image), place))
		return error_set(error, -EINVAL,
				 "%dx%d pixels at %d,%d do not fit into buffer %u, which is %dx%d.",
				 place.width, place.height, place.x, place.y, id, image->width,
				 image->height);
	return 0;
}

static int64_t area_taken(const struct capture_region *region, const struct layer *layer)
{
	int64_t area =
		rect_area(rect_intersect(layer->placement.bounds, capture_region_roi(region)));

	return area > 0 && capture_region_includes(region, layer) ? area : 0;
}

int capture_region_check_work(const struct capture_region *region, struct error *error)
{
	const struct output *output = region->output;
	int64_t blends = 0, area = rect_area(capture_region_roi(region));

	for (size_t i = 0; i < output->scene.count; i++)
		blends += area_taken(region, output->scene.entries[i].layer);
	return limits_check_pixels(&output->server->quotas.limits,
				   MAX(blends / BLENDS_PER_PIXEL_OF_WORK, area), error);
}

static void pick(const struct capture_region *region)
{
	const struct scene *scene = &region->output->scene;

	scene_pick_nothing(region->output, region->n_handles == 0);
	for (size_t i = 0; i < scene->count; i++)
		if (area_taken(region, scene->entries[i].layer) > 0)
			scene_pick(scene->entries[i].layer);
}

int capture_region_compose(const struct capture_region *region, struct buffer *buffer,
			   struct error *error)
{
	struct output *output = region->output;
	struct rect roi = capture_region_roi(region);
	struct rect place =
		rect_intersect(place_in_buffer(region), image_rect(&buffer->pixels.image));
	struct image target = image_view(&buffer->pixels.image, place);
	int result = capture_region_check_work(region, error);
	enum state interrupted = output->state;

	if (result < 0)
		return result;
	output_set_state(output, STATE_MEM_UPDATE);
	pick(region);
	pixel_buffer_begin(&buffer->pixels, true);
	compose(output->server->compositor,
		&(struct compose_scene){ .layers = output->scene.picked,
					 .n_layers = output->scene.n_picked,
					 .background =
						 region->has_background
							 ? region->background
							 : 0xff000000 | output->settings.background,
					 .origin_x = roi.x,
					 .origin_y = roi.y },
		&target, &(struct rect){ 0, 0, place.width, place.height }, 1);
	pixel_buffer_end(&buffer->pixels, true);
	output_set_state(output, interrupted);
	return 0;
}
