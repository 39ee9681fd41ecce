/* Creates and destroys layers. */
#include "client/lib/layer_lifetime.h"

#include <stdlib.h>
#include <string.h>

#include "client/lib/event_queue.h"
#include "client/lib/input.h"
#include "client/lib/output.h"
#include "client/lib/replay_log.h"
#include "client/lib/session.h"
#include "client/lib/swapchain.h"

int layer_register(struct display_layer *layer)
{
	Displayd__CreateLayer create = DISPLAYD__CREATE_LAYER__INIT;

	WIRE_SET(create, id, layer->id);
	WIRE_SET(create, keep, layer->is_kept);
	create.has_output = true;
	create.name = layer->name;
	return session_call(layer->display,
			    &(struct outgoing){ REQUEST(CREATE_LAYER, create_layer, &create),
						.output_field = &create.output,
						.output = layer->output });
}

static void unregister(const struct display_layer *layer)
{
	Displayd__LayerChange change = DISPLAYD__LAYER_CHANGE__INIT, *changes = &change;
	Displayd__Commit commit = DISPLAYD__COMMIT__INIT;

	WIRE_SET(change, layer, layer->id);
	WIRE_SET(change, destroy, true);
	commit.changes = &changes;
	commit.n_changes = 1;
	session_send_if_up(layer->display, REQUEST(COMMIT, commit, &commit));
}

static void free_layer(struct display_layer *layer)
{
	list_remove(&layer->link);
	layer_unstage(layer);
	replay_log_forget_layer(layer);
	free(layer->name);
	free(layer);
}

static int set_up(struct display_layer *layer, const struct display_layer_options *given)
{
	struct display_layer_options options = { 0 };
	struct display *display = layer->display;
	int result = READ_SIZED(display, display_layer_options, &options, given);

	if (result == 0)
		result = check_flags(display, options.flags, DISPLAY_LAYER_KEEP);
	if (result < 0)
		return result;
	layer->output = output_find(display, options.output);
	if (!layer->output)
		return output_failure(display);
	layer->is_kept = options.flags & DISPLAY_LAYER_KEEP;
	layer->name = options.name ? strdup(options.name) : NULL;
	if ((options.name && !layer->name) || !replay_log_add_layer(layer))
		return out_of_memory(display);
	return layer_register(layer);
}

int display_layer_create(struct display *display, const struct display_layer_options *options,
			 struct display_layer **made)
{
	struct display_layer *layer = calloc(1, sizeof(*layer));
	int result;

	*made = NULL;
	if (!layer)
		return out_of_memory(display);
	layer->display = display;
	layer->id = next_id(display);
	list_init(&layer->link);
	list_init(&layer->staged_link);
	result = set_up(layer, options);
	if (result == -ETIMEDOUT)
		unregister(layer);
	if (result < 0) {
		free_layer(layer);
		return result;
	}
	list_add(&display->layers, &layer->link);
	*made = layer;
	return 0;
}

void display_layer_destroy(struct display_layer *layer)
{
	struct display *display;

	if (!layer)
		return;
	display = layer->display;
	unregister(layer);
	event_queue_forget(display, layer);
	input_forget_layer(layer);
	swapchains_forget_layer(layer);
	free_layer(layer);
	if (display->connection.state != CONNECTION_UP && display->session.reconnects)
		replay_log_release_unshown(display);
	session_flush(display);
}

void layers_finish(struct display *display)
{
	list_for_each_safe(struct display_layer, layer, &display->layers, link)
		free_layer(layer);
}
