/* Handles CreateLayer. */
#include <stdio.h>
#include <stdlib.h>

#include "server/output/output.h"
#include "server/requests/handlers.h"
#include "server/scene/layer.h"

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
