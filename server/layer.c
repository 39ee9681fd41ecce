/* A layer's life. layer_picture.c derives what it shows. */
#include "server/layer.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "server/buffer.h"
#include "server/feed.h"
#include "server/output.h"
#include "server/request.h"

static int check_request(struct request *request, const Displayd__CreateLayer *message)
{
	int result = request_check_name(request, message->name, "the layer's name");

	if (result < 0)
		return result;
	if (message->keep && (!message->name || !*message->name))
		return error_set(&request->error, -EINVAL,
				 "a kept layer needs a name, by which it can be removed later.");
	result = id_map_reserve(&request->client->layers, "layer", message->id, &request->error);
	if (result == 0 && scene_reserve(request->output, request->output->scene.n_layers + 1) < 0)
		result = error_no_memory(&request->error);
	return result;
}

int handle_create_layer(struct request *request)
{
	const Displayd__CreateLayer *message = request->message->create_layer;
	struct client *client = request->client;
	int result = check_request(request, message);
	struct layer *layer;

	if (result == 0)
		result = account_charge(client->account, RESOURCE_LAYERS, 1, &request->error);
	if (result < 0)
		return result;
	layer = malloc(sizeof(*layer));
	if (!layer) {
		account_refund(client->account, RESOURCE_LAYERS, 1);
		return error_no_memory(&request->error);
	}
	*layer = (struct layer){ .server = client->server,
				 .account = client->account,
				 .client = client,
				 .output = request->output,
				 .id = message->id,
				 .handle = ++client->server->last_handle,
				 .is_kept = message->keep,
				 .style = { .key = NO_KEY, .opacity = 255, .is_visible = true } };
	snprintf(layer->name, sizeof(layer->name), "%s", message->name ? message->name : "");
	list_add(&client->server->layers, &layer->link);
	list_add(&layer->output->layers, &layer->output_link);
	layer->output->scene.n_layers++;
	id_map_insert(&client->layers, layer->id, layer);
	return 0;
}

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
	if (layer->content.feed)
		feed_uncouple(layer->content.feed);
	layer_release(layer, &layer->content.copy);
	layer->content = (struct layer_content){ 0 };
}

static void leave_output(struct layer *layer)
{
	scene_withdraw(layer);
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
	free(layer);
}

void layer_disown(struct layer *layer)
{
	layer->client = NULL;
	if (!layer->is_kept || !layer->is_in_scene)
		layer_destroy(layer);
}

void layer_banish(struct layer *layer)
{
	if (layer->client)
		leave_output(layer);
	else
		layer_destroy(layer);
}
