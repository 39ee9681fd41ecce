/* Finds and destroys layers, and manages their own pixel memory. */
#include "server/scene/layer.h"

#include <stdlib.h>
#include <string.h>

#include "server/output/output.h"
#include "server/scene/buffer.h"
#include "server/scene/stream_binding.h"

struct layer *layer_find(struct client *client, uint32_t id, struct error *error)
{
	return id_map_find(&client->layers, "layer", id, error);
}

struct layer *layer_find_kept(struct output *output, uid_t uid, const char *name)
{
	list_for_each(struct layer, layer, &output->layers, output_link)
		if (layer->is_kept && layer->is_in_scene && account_uid(layer->account) == uid &&
		    strcmp(layer->name, name) == 0)
			return layer;
	return NULL;
}

static int64_t bytes_of(enum pixel_format format, int32_t width, int32_t height)
{
	int64_t bytes = 0;

	for (int plane = 0; plane < format_info(format)->n_planes; plane++)
		bytes += (int64_t)format_row_bytes(format, plane, width) *
			 format_plane_rows(format, plane, height);
	return bytes;
}

int layer_allocate(struct layer *layer, struct image *image, enum pixel_format format,
		   struct rect size, struct error *error)
{
	int64_t bytes = bytes_of(format, size.width, size.height);
	int result = account_charge(layer->account, RESOURCE_BYTES, bytes, error);

	if (result < 0 || image_init(image, format, size.width, size.height) == 0)
		return result;
	*image = (struct image){ 0 };
	account_refund(layer->account, RESOURCE_BYTES, bytes);
	return error_no_memory(error);
}

void layer_release(struct layer *layer, struct image *image)
{
	if (image->format == FORMAT_NONE)
		return;
	account_refund(layer->account, RESOURCE_BYTES,
		       bytes_of(image->format, image->width, image->height));
	image_finish(image);
	*image = (struct image){ 0 };
}

void layer_clear_content(struct layer *layer)
{
	if (layer->content.buffer)
		buffer_drop(layer->content.buffer);
	if (layer->content.binding)
		stream_binding_uncouple(layer->content.binding);
	layer_release(layer, &layer->content.copy);
	layer->content = (struct layer_content){ 0 };
}

static void leave_output(struct layer *layer)
{
	scene_remove(layer);
	layer_clear_content(layer);
	layer_refresh(layer);
	list_remove(&layer->output_link);
	if (layer->output)
		layer->output->scene.n_layers--;
	layer->output = NULL;
	layer->is_on_plane = false;
}

void layer_destroy(struct layer *layer)
{
	leave_output(layer);
	if (layer->client)
		id_map_remove(&layer->client->layers, layer->id);
	list_remove(&layer->link);
	account_refund(layer->account, RESOURCE_LAYERS, 1);
	free(layer->palette);
	free(layer->input.region.rects);
	free(layer);
}

void layer_disown(struct layer *layer)
{
	layer->client = NULL;
	if (!layer->is_kept || !layer->is_in_scene)
		layer_destroy(layer);
}

void layer_detach(struct layer *layer)
{
	if (layer->client)
		leave_output(layer);
	else
		layer_destroy(layer);
}
