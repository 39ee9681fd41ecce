/* wl_data_source and wl_data_offer: data that one app hands to another through a pipe. */
#include "client/wayland/seat/data_source.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define ACTION_COPY WL_DATA_DEVICE_MANAGER_DND_ACTION_COPY
#define ACTION_ASK WL_DATA_DEVICE_MANAGER_DND_ACTION_ASK
#define ALL_ACTIONS (ACTION_COPY | WL_DATA_DEVICE_MANAGER_DND_ACTION_MOVE | ACTION_ASK)
/* RFC 6838 allows 127 bytes on each side of the slash. */
#define MAX_MIME_TYPE_LENGTH 255

/* Actions came with version 3, for sources and offers alike. */
static bool knows_actions(struct wl_resource *resource)
{
	return wl_resource_get_version(resource) >= WL_DATA_SOURCE_ACTION_SINCE_VERSION;
}

/* An offer's app must not be able to overflow the socket of the source's app. */
static bool can_tell(const struct data_source *source)
{
	return source && !client_is_congested(wl_resource_get_client(source->resource));
}

static void withdraw(struct data_offer *offer)
{
	list_remove(&offer->link);
	offer->source = NULL;
}

void data_source_withdraw_offers(struct data_source *source)
{
	list_for_each_safe(struct data_offer, offer, &source->offers, link)
		withdraw(offer);
}

void data_source_cancel(struct data_source *source)
{
	source->destroyed = NULL;
	data_source_withdraw_offers(source);
	wl_data_source_send_cancelled(source->resource);
}

static void handle_accept(struct wl_client *client, struct wl_resource *resource, uint32_t serial,
			  const char *mime_type)
{
	struct data_offer *offer = wl_resource_get_user_data(resource);

	offer->is_accepted = mime_type;
	if (offer->is_drag && can_tell(offer->source))
		wl_data_source_send_target(offer->source->resource, mime_type);
}

static void handle_receive(struct wl_client *client, struct wl_resource *resource,
			   const char *mime_type, int32_t fd)
{
	struct data_offer *offer = wl_resource_get_user_data(resource);

	if (can_tell(offer->source))
		wl_data_source_send_send(offer->source->resource, mime_type, fd);
	close(fd);
}

static void finish_drop(struct data_offer *offer)
{
	if (knows_actions(offer->source->resource))
		wl_data_source_send_dnd_finished(offer->source->resource);
	data_source_withdraw_offers(offer->source);
}

static void handle_finish(struct wl_client *client, struct wl_resource *resource)
{
	struct data_offer *offer = wl_resource_get_user_data(resource);

	if (!offer->is_drag || (offer->source && (!offer->is_dropped || !offer->is_accepted ||
						  !offer->action || offer->action == ACTION_ASK)))
		wl_resource_post_error(resource, WL_DATA_OFFER_ERROR_INVALID_FINISH,
				       "only an accepted drop with an action can be finished");
	else if (offer->source)
		finish_drop(offer);
}

static void choose_action(struct data_offer *offer, uint32_t actions, uint32_t preferred)
{
	struct data_source *source = offer->source;
	uint32_t allowed =
		actions & (knows_actions(source->resource) ? source->actions : ACTION_COPY);
	uint32_t action = allowed & preferred ? preferred : allowed & -allowed;

	if (action == offer->action)
		return;
	offer->action = action;
	if (knows_actions(source->resource) && can_tell(source))
		wl_data_source_send_action(source->resource, action);
	if (knows_actions(offer->resource) && !offer->is_dropped)
		wl_data_offer_send_action(offer->resource, action);
}

static void handle_offer_set_actions(struct wl_client *client, struct wl_resource *resource,
				     uint32_t actions, uint32_t preferred)
{
	struct data_offer *offer = wl_resource_get_user_data(resource);

	if (!offer->is_drag)
		wl_resource_post_error(resource, WL_DATA_OFFER_ERROR_INVALID_OFFER,
				       "only a drag has actions");
	else if (actions & ~ALL_ACTIONS)
		wl_resource_post_error(resource, WL_DATA_OFFER_ERROR_INVALID_ACTION_MASK,
				       "%u is not a set of actions", actions);
	else if (preferred & (preferred - 1) || preferred & ~actions)
		wl_resource_post_error(resource, WL_DATA_OFFER_ERROR_INVALID_ACTION,
				       "%u is not one of the actions", preferred);
	else if (offer->source && offer->is_dropped && offer->action == ACTION_ASK &&
		 preferred & ~offer->source->actions)
		wl_resource_post_error(resource, WL_DATA_OFFER_ERROR_INVALID_ACTION,
				       "%u is not one of the source's actions", preferred);
	else if (offer->source)
		choose_action(offer, actions, preferred);
}

static const struct wl_data_offer_interface offer_implementation = {
	.accept = handle_accept,
	.receive = handle_receive,
	.destroy = resource_handle_destroy,
	.finish = handle_finish,
	.set_actions = handle_offer_set_actions,
};

static void offer_destroyed(struct wl_resource *resource)
{
	struct data_offer *offer = wl_resource_get_user_data(resource);

	if (offer->source && offer->is_dropped && knows_actions(resource))
		data_source_cancel(offer->source);
	else if (offer->source && offer->is_dropped)
		finish_drop(offer);
	withdraw(offer);
	free(offer);
}

struct data_offer *data_offer_create(struct data_source *source, struct wl_resource *device,
				     bool is_drag)
{
	struct wl_resource *resource;
	struct data_offer *offer =
		resource_create_object(device, &wl_data_offer_interface, 0, &offer_implementation,
				       sizeof(*offer), offer_destroyed, &resource);
	char **mime_type;

	if (!offer)
		return NULL;
	*offer = (struct data_offer){ .resource = resource, .source = source, .is_drag = is_drag };
	list_add(&source->offers, &offer->link);
	wl_data_device_send_data_offer(device, resource);
	wl_array_for_each(mime_type, &source->mime_types)
		wl_data_offer_send_offer(resource, *mime_type);
	if (is_drag && knows_actions(resource))
		wl_data_offer_send_source_actions(
			resource, knows_actions(source->resource) ? source->actions : ACTION_COPY);
	else if (is_drag)
		choose_action(offer, ACTION_COPY, ACTION_COPY);
	return offer;
}

static void handle_offer(struct wl_client *client, struct wl_resource *resource,
			 const char *mime_type)
{
	struct data_source *source = wl_resource_get_user_data(resource);
	char *copy, **place;

	if (strlen(mime_type) > MAX_MIME_TYPE_LENGTH ||
	    !app_charge(source->app, LIMIT_MIME_TYPES, 1))
		return;
	copy = strdup(mime_type);
	place = copy ? wl_array_add(&source->mime_types, sizeof(copy)) : NULL;
	if (place) {
		*place = copy;
		return;
	}
	free(copy);
	wl_client_post_no_memory(client);
}

static void handle_source_set_actions(struct wl_client *client, struct wl_resource *resource,
				      uint32_t actions)
{
	struct data_source *source = wl_resource_get_user_data(resource);

	if (actions & ~ALL_ACTIONS)
		wl_resource_post_error(resource, WL_DATA_SOURCE_ERROR_INVALID_ACTION_MASK,
				       "%u is not a set of actions", actions);
	else if (source->is_for_drag || source->is_used)
		wl_resource_post_error(resource, WL_DATA_SOURCE_ERROR_INVALID_SOURCE,
				       "actions are set once, before the drag starts");
	source->actions = actions & ALL_ACTIONS;
	source->is_for_drag = true;
}

static const struct wl_data_source_interface source_implementation = {
	.offer = handle_offer,
	.destroy = resource_handle_destroy,
	.set_actions = handle_source_set_actions,
};

static void source_destroyed(struct wl_resource *resource)
{
	struct data_source *source = wl_resource_get_user_data(resource);
	char **mime_type;

	if (source->destroyed)
		source->destroyed(source->app->server);
	data_source_withdraw_offers(source);
	wl_array_for_each(mime_type, &source->mime_types) {
		free(*mime_type);
		app_refund(source->app, LIMIT_MIME_TYPES, 1);
	}
	wl_array_release(&source->mime_types);
	free(source);
}

void data_source_create_resource(struct wl_client *client, struct wl_resource *manager, uint32_t id)
{
	struct wl_resource *resource;
	struct data_source *source = resource_create_object(manager, &wl_data_source_interface, id,
							    &source_implementation, sizeof(*source),
							    source_destroyed, &resource);

	if (!source)
		return;
	source->app = app_from_resource(manager);
	source->resource = resource;
	list_init(&source->offers);
}
