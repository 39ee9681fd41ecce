/* wl_data_device: the clipboard. drag.c has drag-and-drop. */
#include "client/wayland/seat/data_device.h"

#include "client/wayland/seat/data_source.h"
#include "client/wayland/seat/drag.h"

static void send_to_device(struct seat *seat, struct wl_resource *device)
{
	struct data_offer *offer =
		seat->selection ? data_offer_create(seat->selection, device, false) : NULL;

	wl_data_device_send_selection(device, offer ? offer->resource : NULL);
}

void selection_send(struct seat *seat, struct wl_client *client)
{
	struct wl_resource *device;

	if (client_is_congested(client))
		return;
	seat->is_selection_unsent = false;
	if (seat->selection)
		data_source_withdraw_offers(seat->selection);
	wl_resource_for_each(device, &seat->data_devices)
		if (wl_resource_get_client(device) == client)
			send_to_device(seat, device);
}

static void clear_selection(struct server *server)
{
	server->seat->selection = NULL;
	server->seat->is_selection_unsent = true;
}

static void handle_set_selection(struct wl_client *client, struct wl_resource *device,
				 struct wl_resource *source_resource, uint32_t serial)
{
	struct seat *seat = wl_resource_get_user_data(device);
	struct data_source *source =
		source_resource ? wl_resource_get_user_data(source_resource) : NULL;

	if (source == seat->selection)
		return;
	if (source && source->is_for_drag) {
		wl_resource_post_error(source_resource, WL_DATA_SOURCE_ERROR_INVALID_SOURCE,
				       "a source for drag-and-drop cannot be the selection");
		return;
	}
	if (seat->selection)
		data_source_cancel(seat->selection);
	seat->selection = source;
	seat->is_selection_unsent = true;
	if (source) {
		source->is_used = true;
		source->destroyed = clear_selection;
	}
}

static const struct wl_data_device_interface device_implementation = {
	.start_drag = drag_handle_start,
	.set_selection = handle_set_selection,
	.release = resource_handle_destroy,
};

static void handle_get_data_device(struct wl_client *client, struct wl_resource *manager,
				   uint32_t id, struct wl_resource *seat_resource)
{
	struct seat *seat = seat_from_global(manager);
	struct wl_resource *device = resource_create(manager, &wl_data_device_interface, id,
						     &device_implementation, seat, NULL);

	if (!device)
		return;
	resource_add_to_list(device, &seat->data_devices);
	if (seat->selection && resource_belongs_to(device, seat->keyboard.focus))
		send_to_device(seat, device);
}

static const struct wl_data_device_manager_interface implementation = {
	.create_data_source = data_source_create_resource,
	.get_data_device = handle_get_data_device,
};

bool data_device_init(struct server *server)
{
	return global_add(server, &wl_data_device_manager_interface, 3, &implementation, NULL);
}
