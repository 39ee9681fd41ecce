/* wl_seat. It always has all three devices, since the daemon's may come and go. */
#include "client/wayland/seat/seat.h"

#include <stdlib.h>

#include "client/wayland/seat/data_device.h"
#include "client/wayland/seat/drag.h"
#include "client/wayland/seat/touch.h"

static const struct surface_role cursor_role = { "cursor" };

static void handle_set_cursor(struct wl_client *client, struct wl_resource *resource,
			      uint32_t serial, struct wl_resource *surface_resource, int32_t x,
			      int32_t y)
{
	struct surface *surface = surface_resource ? surface_from_resource(surface_resource) : NULL;

	if (surface && surface_check_role(surface, &cursor_role, resource, WL_POINTER_ERROR_ROLE))
		surface->role = &cursor_role;
}

static const struct wl_pointer_interface pointer_implementation = {
	.set_cursor = handle_set_cursor,
	.release = resource_handle_destroy,
};

static const struct wl_keyboard_interface keyboard_implementation = {
	.release = resource_handle_destroy,
};

static const struct wl_touch_interface touch_implementation = {
	.release = resource_handle_destroy,
};

static void handle_get_pointer(struct wl_client *client, struct wl_resource *seat, uint32_t id)
{
	struct wl_resource *resource = resource_create(seat, &wl_pointer_interface, id,
						       &pointer_implementation, NULL, NULL);

	if (resource)
		pointer_add_resource(&seat_from_global(seat)->pointer, resource);
}

static void handle_get_keyboard(struct wl_client *client, struct wl_resource *seat, uint32_t id)
{
	struct wl_resource *resource = resource_create(seat, &wl_keyboard_interface, id,
						       &keyboard_implementation, NULL, NULL);

	if (resource)
		keyboard_add_resource(&seat_from_global(seat)->keyboard, resource);
}

static void handle_get_touch(struct wl_client *client, struct wl_resource *seat, uint32_t id)
{
	struct wl_resource *resource =
		resource_create(seat, &wl_touch_interface, id, &touch_implementation, NULL, NULL);

	if (resource)
		resource_add_to_list(resource, &seat_from_global(seat)->touch_resources);
}

static const struct wl_seat_interface implementation = {
	.get_pointer = handle_get_pointer,
	.get_keyboard = handle_get_keyboard,
	.get_touch = handle_get_touch,
	.release = resource_handle_destroy,
};

static void bound(struct server *server, struct wl_resource *resource)
{
	if (wl_resource_get_version(resource) >= WL_SEAT_NAME_SINCE_VERSION)
		wl_seat_send_name(resource, "seat0");
	wl_seat_send_capabilities(resource, WL_SEAT_CAPABILITY_POINTER |
						    WL_SEAT_CAPABILITY_KEYBOARD |
						    WL_SEAT_CAPABILITY_TOUCH);
}

static void surface_destroyed(struct wl_listener *listener, void *data)
{
	struct seat *seat = CONTAINER_OF(listener, struct seat, surface_destroyed);
	struct surface *surface = data;

	touch_forget_surface(seat, surface);
	drag_forget_surface(seat, surface);
	if (seat->pointer.focus == surface)
		pointer_leave(&seat->pointer);
	if (seat->keyboard.wanted_focus == surface)
		keyboard_set_focus(&seat->keyboard, NULL);
}

void seat_set_focus(struct seat *seat, struct surface *surface)
{
	if (surface && !resource_belongs_to(surface->resource, seat->keyboard.wanted_focus))
		seat->is_selection_unsent = true;
	if (surface && seat->is_selection_unsent)
		selection_send(seat, surface_client(surface));
	keyboard_set_focus(&seat->keyboard, surface);
}

bool seat_init(struct server *server, struct error *error)
{
	struct seat *seat = calloc(1, sizeof(*seat));

	if (!seat)
		return false;
	server->seat = seat;
	seat->server = seat->pointer.server = server;
	wl_list_init(&seat->pointer.resources);
	wl_list_init(&seat->touch_resources);
	wl_list_init(&seat->data_devices);
	seat->surface_destroyed.notify = surface_destroyed;
	wl_signal_add(&server->surface_destroyed, &seat->surface_destroyed);
	return keyboard_init(&seat->keyboard, server, error) &&
	       global_add(server, &wl_seat_interface, 8, &implementation, bound) &&
	       data_device_init(server) && virtual_keyboard_init(server);
}

void seat_finish(struct server *server)
{
	if (server->seat)
		keyboard_finish(&server->seat->keyboard);
	free(server->seat);
}
