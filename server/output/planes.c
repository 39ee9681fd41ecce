/* Assigns dma-buf layers to hardware planes. */
#include "server/output/planes.h"

#include <string.h>

#include "server/output/output.h"
#include "server/scene/buffer.h"
#include "server/scene/layer.h"
#include "server/scene/stream_binding.h"

static const struct pixel_buffer *find_dmabuf(const struct layer *layer)
{
	const struct layer_content *content = &layer->content;
	const struct pixel_buffer *pixels = NULL;

	if (content->buffer)
		pixels = &content->buffer->pixels;
	else if (content->binding && content->binding->current)
		pixels = content->binding->current->frame->buffer;
	return pixels && pixel_buffer_is_dmabuf(pixels) ? pixels : NULL;
}

/* Planes lie above the composed picture, and know nothing of keys, palettes or gamma. */
static bool could_be_plane(const struct output *output, size_t index)
{
	const struct scene *scene = &output->scene;
	const struct layer *layer = scene->entries[index].layer;
	struct rect bounds = scene->entries[index].bounds;

	if (layer->is_refused_plane || output->settings.has_gamma || rect_is_empty(bounds) ||
	    !rect_contains(output_viewport(output), bounds) || layer->drawn.keyed ||
	    layer->content.straight_alpha || layer->content.format == FORMAT_C8 ||
	    layer->content.format == FORMAT_MJPEG)
		return false;
	for (size_t i = index + 1; i < scene->count; i++)
		if (rect_overlaps(scene->entries[i].bounds, bounds) &&
		    !scene->entries[i].layer->is_on_plane)
			return false;
	return true;
}

/* Offers @layer as the lowest of the @count + 1 planes that start at @plane. */
static bool offer(struct output *output, struct layer *layer, const struct pixel_buffer *pixels,
		  struct plane *plane, int count)
{
	pixel_buffer_describe(pixels, plane);
	plane->source = layer->placement.crop;
	plane->target = output_to_glass(output, layer->placement.bounds);
	plane->transform = transform_combine(layer->drawn.transform, output_transform(output));
	plane->opacity = layer->style.opacity;
	if (layer->content.binding)
		stream_binding_note_import(layer->content.binding, pixels->id);
	layer->is_refused_plane =
		pixels->straight_alpha ||
		!output->backend->ops->test_planes(output->backend, plane, count + 1);
	return !layer->is_refused_plane;
}

static void set_on_plane(struct layer *layer, bool is_on_plane)
{
	if (layer->is_on_plane == is_on_plane)
		return;
	scene_remove(layer);
	layer->is_on_plane = is_on_plane;
	scene_insert(layer);
}

static struct plane_hold hold(const struct layer *layer)
{
	if (layer->content.buffer)
		return (struct plane_hold){ .buffer = buffer_hold(layer->content.buffer) };
	return (struct plane_hold){ .frame = latched_frame_hold(layer->content.binding->current) };
}

int planes_assign(struct output *output, struct plane planes[BACKEND_MAX_PLANES])
{
	struct plane_hold *holds = output->planes.holds[1 + output->repaint.n_in_flight];
	int room = MIN(output->info.max_planes, BACKEND_MAX_PLANES), count = 0;

	if (room == 0 && output->planes.count == 0)
		return 0;
	for (size_t i = output->scene.count; i-- > 0;) {
		struct layer *layer = output->scene.entries[i].layer;
		const struct pixel_buffer *pixels = find_dmabuf(layer);
		bool could = (pixels || layer->content.binding) && count < room &&
			     could_be_plane(output, i);
		bool is = could && pixels &&
			  offer(output, layer, pixels, &planes[room - 1 - count], count);

		if (is)
			holds[count++] = hold(layer);
		if (layer->content.binding)
			stream_binding_set_target(layer->content.binding,
						  could && !layer->is_refused_plane);
		set_on_plane(layer, is);
	}
	memmove(planes, planes + room - count, (size_t)count * sizeof(*planes));
	output->planes.count = count;
	return count;
}

static void release_hold(struct plane_hold *hold)
{
	struct plane_hold held = *hold;

	*hold = (struct plane_hold){ 0 };
	if (held.buffer)
		buffer_drop(held.buffer);
	if (held.frame)
		latched_frame_drop(held.frame);
}

static void release_holds(struct plane_hold holds[BACKEND_MAX_PLANES])
{
	for (int i = 0; i < BACKEND_MAX_PLANES; i++)
		release_hold(&holds[i]);
}

void planes_frame_done(struct output *output, bool shown)
{
	struct plane_hold(*holds)[BACKEND_MAX_PLANES] = output->planes.holds;
	int gone = shown ? 0 : 1;

	release_holds(holds[gone]);
	memmove(holds[gone], holds[gone + 1], (MAX_FRAMES_IN_FLIGHT - gone) * sizeof(*holds));
	memset(holds[MAX_FRAMES_IN_FLIGHT], 0, sizeof(*holds));
}

void planes_forget_backend(struct output *output)
{
	release_holds(output->planes.holds[0]);
}

void planes_forget_stream(struct server *server, const struct stream_binding *binding)
{
	list_for_each(struct output, output, &server->outputs, link) {
		for (size_t i = 0; i < ARRAY_SIZE(output->planes.holds); i++) {
			struct plane_hold *holds = output->planes.holds[i];

			for (int j = 0; j < BACKEND_MAX_PLANES; j++)
				if (holds[j].frame && holds[j].frame->binding == binding)
					release_hold(&holds[j]);
		}
	}
}

void planes_forget_import(struct server *server, uint64_t buffer_id)
{
	list_for_each(struct output, output, &server->outputs, link)
		if (output->backend && output->backend->ops->forget_buffer)
			output->backend->ops->forget_buffer(output->backend, buffer_id);
}
