#include "server/selection.h"

#include <inttypes.h>
#include <stdlib.h>

#include "server/buffer.h"
#include "server/layer.h"
#include "server/output.h"

/* Blending a pixel costs about this fraction of copying or scaling one. */
#define BLENDS_PER_PIXEL_OF_WORK 4

static int compare_handles(const void *a, const void *b)
{
	uint64_t first = *(const uint64_t *)a, second = *(const uint64_t *)b;

	return (first > second) - (first < second);
}

static const uint64_t *find_handle(const struct selection *selection, uint64_t handle)
{
	return bsearch(&handle, selection->handles, selection->n_handles, sizeof(handle),
		       compare_handles);
}

bool selection_includes(const struct selection *selection, const struct layer *layer)
{
	if (selection->n_handles == 0)
		return layer_is_shown(layer);
	return layer->drawn.image.format != FORMAT_NONE && find_handle(selection, layer->handle);
}

static int check_handles(struct request *request, struct selection *selection)
{
	size_t n_distinct = 0, n_found = 0;

	qsort(selection->handles, selection->n_handles, sizeof(uint64_t), compare_handles);
	for (size_t i = 0; i < selection->n_handles; i++)
		if (i == 0 || selection->handles[i] != selection->handles[n_distinct - 1])
			selection->handles[n_distinct++] = selection->handles[i];
	selection->n_handles = n_distinct;
	list_for_each(const struct layer, layer, &selection->output->layers, output_link) {
		if (!find_handle(selection, layer->handle))
			continue;
		n_found++;
		if (account_uid(layer->account) != request->client->peer.uid &&
		    client_require_administrator(request->client, "capture another user's layer",
						 &request->error) < 0)
			return -EACCES;
	}
	if (n_found == n_distinct)
		return 0;
	return error_set(&request->error, -ENOENT,
			 "%zu of the chosen layers are not on output '%s'. 'displayctl status' "
			 "lists those that are.",
			 n_distinct - n_found, selection->output->name);
}

static int read_layers(struct request *request, const Displayd__Selection *from,
		       struct selection *selection)
{
	size_t count = from->n_layers + from->n_layer_handles;
	int64_t limit = request->client->server->ledger.limits.per_user[RESOURCE_LAYERS];

	if (count == 0)
		return client_require_administrator(request->client, "capture the screen",
						    &request->error);
	if (request_check_range(request, (int64_t)count, 1, limit, "the number of layers") < 0)
		return -EINVAL;
	selection->handles = malloc(count * sizeof(uint64_t));
	if (!selection->handles)
		return error_no_memory(&request->error);
	for (size_t i = 0; i < from->n_layers; i++) {
		struct layer *layer = layer_find(request->client, from->layers[i], &request->error);

		if (!layer)
			return -ENOENT;
		selection->handles[selection->n_handles++] = layer->handle;
	}
	for (size_t i = 0; i < from->n_layer_handles; i++)
		selection->handles[selection->n_handles++] = from->layer_handles[i];
	return check_handles(request, selection);
}

int selection_read(struct request *request, const Displayd__Selection *from,
		   struct selection *selection)
{
	static const Displayd__Selection everything = DISPLAYD__SELECTION__INIT;
	struct rect at = { 0 };
	int result = 0;

	if (!from)
		from = &everything;
	*selection = (struct selection){
		.output =
			server_find_output(request->client->server, from->output, &request->error),
		.has_background = from->has_background,
		.background = color_premultiply(from->background),
	};
	if (!selection->output)
		return -ENOENT;
	if (from->roi)
		result = request_read_rect(request, from->roi, "ROI", &selection->roi);
	if (result == 0 && from->at)
		result = request_read_point(request, from->at, "the offset", &at);
	selection->at_x = at.x;
	selection->at_y = at.y;
	return result < 0 ? result : read_layers(request, from, selection);
}

void selection_finish(struct selection *selection)
{
	free(selection->handles);
}

struct rect selection_roi(const struct selection *selection)
{
	return rect_is_empty(selection->roi) ? output_viewport(selection->output) : selection->roi;
}

static struct rect place_in_buffer(const struct selection *selection)
{
	struct rect roi = selection_roi(selection);

	return (struct rect){ selection->at_x, selection->at_y, roi.width, roi.height };
}

int selection_find_target(struct request *request, const struct selection *selection, uint32_t id,
			  struct buffer **buffer)
{
	struct rect place = place_in_buffer(selection);
	int result = buffer_find_writable(request->client, id, buffer, &request->error);
	const struct image *image;

	if (result < 0)
		return result;
	image = &(*buffer)->pixels.image;
	if (!format_is(image->format, FORMAT_TARGET))
		return error_set(&request->error, -ENOTSUP,
				 "displayd cannot compose into %s. Use an RGB format.",
				 format_info(image->format)->name);
	if (!rect_contains(image_rect(image), place))
		return error_set(&request->error, -EINVAL,
				 "%dx%d pixels at %d,%d do not fit into buffer %u, which is %dx%d.",
				 place.width, place.height, place.x, place.y, id, image->width,
				 image->height);
	return 0;
}

static int64_t area_taken(const struct selection *selection, const struct layer *layer)
{
	int64_t area = rect_area(rect_intersect(layer->placement.bounds, selection_roi(selection)));

	return area > 0 && selection_includes(selection, layer) ? area : 0;
}

int selection_check_work(const struct selection *selection, struct error *error)
{
	const struct output *output = selection->output;
	int64_t blends = 0, area = rect_area(selection_roi(selection));

	for (size_t i = 0; i < output->scene.count; i++)
		blends += area_taken(selection, output->scene.entries[i].layer);
	return limits_check_pixels(&output->server->ledger.limits,
				   MAX(blends / BLENDS_PER_PIXEL_OF_WORK, area), error);
}

static void pick(const struct selection *selection)
{
	const struct scene *scene = &selection->output->scene;

	scene_pick_nothing(selection->output, selection->n_handles == 0);
	for (size_t i = 0; i < scene->count; i++)
		if (area_taken(selection, scene->entries[i].layer) > 0)
			scene_pick(scene->entries[i].layer);
}

int selection_compose(const struct selection *selection, struct buffer *buffer, struct error *error)
{
	struct output *output = selection->output;
	struct rect roi = selection_roi(selection);
	struct rect place =
		rect_intersect(place_in_buffer(selection), image_rect(&buffer->pixels.image));
	struct image target = image_view(&buffer->pixels.image, place);
	int result = selection_check_work(selection, error);
	enum state interrupted = output->state;

	if (result < 0)
		return result;
	output_set_state(output, STATE_MEM_UPDATE);
	pick(selection);
	pixel_buffer_begin(&buffer->pixels, true);
	compose(output->server->compositor,
		&(struct compose_scene){ .layers = output->scene.picked,
					 .n_layers = output->scene.n_picked,
					 .background =
						 selection->has_background
							 ? selection->background
							 : 0xff000000 | output->look.background,
					 .origin_x = roi.x,
					 .origin_y = roi.y },
		&target, &(struct rect){ 0, 0, place.width, place.height }, 1);
	pixel_buffer_end(&buffer->pixels, true);
	output_set_state(output, interrupted);
	return 0;
}
