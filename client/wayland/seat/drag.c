/* Drag-and-drop with a finger. */
#include "client/wayland/seat/drag.h"

#include <stdlib.h>

#include "client/wayland/seat/data_source.h"
#include "client/wayland/seat/touch.h"
#include "common/clock.h"

struct drag {
	struct touch_point *point;
	/* Without a source, only the origin's own app takes part. */
	struct data_source *source;
	struct surface *origin, *focus;
	/* Its surface is NULL if there is no icon. */
	struct window icon;
};

static void place_icon(struct window *window)
{
	struct drag *drag = CONTAINER_OF(window, struct drag, icon);

	window->geometry = surface_rect(window->surface);
	window->x = (int)drag->point->x - (int)(window->geometry.width / 2);
	window->y = (int)drag->point->y - (int)(window->geometry.height / 2);
	window->clip = screen_rect(window->server);
}

static const struct window_ops icon_ops = { place_icon };
static const struct surface_role icon_role = { "drag icon" };

static void remove_icon(struct drag *drag)
{
	if (drag->icon.surface)
		window_finish(&drag->icon);
	drag->icon.surface = NULL;
}

static void send_enter(struct seat *seat, struct wl_resource *device, struct fixed_point position)
{
	struct drag *drag = seat->drag;
	struct data_offer *offer =
		drag->source ? data_offer_create(drag->source, device, true) : NULL;

	wl_data_device_send_enter(device, wl_display_next_serial(seat->server->display),
				  drag->focus->resource, position.x, position.y,
				  offer ? offer->resource : NULL);
}

static void leave(struct seat *seat)
{
	struct wl_resource *device;

	wl_resource_for_each(device, &seat->data_devices)
		if (resource_belongs_to(device, seat->drag->focus))
			wl_data_device_send_leave(device);
	seat->drag->focus = NULL;
}

void drag_move(struct seat *seat, uint32_t time, double x, double y)
{
	struct surface *surface = scene_surface_at(seat->server, x, y);
	struct drag *drag = seat->drag;
	struct wl_resource *device;
	bool is_new;

	if (!drag)
		return;
	if (surface && !drag->source && !resource_belongs_to(surface->resource, drag->origin))
		surface = NULL;
	is_new = surface != drag->focus;
	if (is_new) {
		leave(seat);
		if (drag->source)
			data_source_withdraw_offers(drag->source);
	}
	seat->server->is_scene_stale = true;
	if (!surface || client_is_congested(surface_client(surface)))
		return;
	drag->focus = surface;
	wl_resource_for_each(device, &seat->data_devices) {
		struct fixed_point position = view_locate(&surface->view, x, y);

		if (resource_belongs_to(device, surface) && is_new)
			send_enter(seat, device, position);
		else if (resource_belongs_to(device, surface))
			wl_data_device_send_motion(device, time, position.x, position.y);
	}
}

static void end(struct seat *seat)
{
	struct drag *drag = seat->drag;

	leave(seat);
	remove_icon(drag);
	if (drag->source)
		drag->source->destroyed = NULL;
	drag->point->use = TOUCH_UNUSED;
	free(drag);
	seat->drag = NULL;
}

void drag_cancel(struct seat *seat)
{
	if (!seat->drag)
		return;
	if (seat->drag->source)
		data_source_cancel(seat->drag->source);
	end(seat);
}

static bool mark_accepted_offers(struct data_source *source)
{
	bool is_any = false;

	list_for_each(struct data_offer, offer, &source->offers, link) {
		offer->is_dropped = offer->is_accepted && offer->action;
		is_any |= offer->is_dropped;
	}
	return is_any;
}

void drag_drop(struct seat *seat)
{
	struct drag *drag = seat->drag;
	struct wl_resource *device;

	if (!drag || !drag->focus || (drag->source && !mark_accepted_offers(drag->source))) {
		drag_cancel(seat);
		return;
	}
	wl_resource_for_each(device, &seat->data_devices)
		if (resource_belongs_to(device, drag->focus))
			wl_data_device_send_drop(device);
	if (drag->source && wl_resource_get_version(drag->source->resource) >=
				    WL_DATA_SOURCE_DND_DROP_PERFORMED_SINCE_VERSION)
		wl_data_source_send_dnd_drop_performed(drag->source->resource);
	end(seat);
}

void drag_forget_surface(struct seat *seat, const struct surface *surface)
{
	struct drag *drag = seat->drag;

	if (!drag)
		return;
	if (drag->icon.surface == surface)
		remove_icon(drag);
	if (drag->focus == surface)
		leave(seat);
	if (drag->origin == surface)
		drag_cancel(seat);
}

static void source_destroyed(struct server *server)
{
	end(server->seat);
}

static struct touch_point *find_press(struct seat *seat, struct surface *origin, uint32_t serial)
{
	for (int i = 0; i < MAX_TOUCHES; i++) {
		struct touch_point *point = &seat->touches[i];

		if (point->use != TOUCH_UNUSED && point->serial == serial &&
		    resource_belongs_to(origin->resource, point->surface))
			return point;
	}
	return NULL;
}

/* The app must not see the finger as a touch or a button any more. */
static void take_over(struct seat *seat, struct touch_point *point)
{
	if (point->use == TOUCH_AS_POINTER)
		pointer_leave(&seat->pointer);
	else
		touch_cancel_app(seat, point->surface);
	point->use = TOUCH_AS_DRAG;
	point->surface = NULL;
}

void drag_handle_start(struct wl_client *client, struct wl_resource *device,
		       struct wl_resource *source_resource, struct wl_resource *origin,
		       struct wl_resource *icon_resource, uint32_t serial)
{
	struct seat *seat = wl_resource_get_user_data(device);
	struct data_source *source =
		source_resource ? wl_resource_get_user_data(source_resource) : NULL;
	struct surface *icon = icon_resource ? surface_from_resource(icon_resource) : NULL;
	struct touch_point *point = find_press(seat, surface_from_resource(origin), serial);
	struct drag *drag;

	if (icon && !surface_check_role(icon, &icon_role, device, WL_DATA_DEVICE_ERROR_ROLE))
		return;
	if (source && source->is_used) {
		wl_resource_post_error(source_resource, WL_DATA_SOURCE_ERROR_INVALID_SOURCE,
				       "the source has been used before");
		return;
	}
	drag = point && !seat->drag ? calloc(1, sizeof(*drag)) : NULL;
	if (!drag) {
		if (source)
			data_source_cancel(source);
		return;
	}
	*drag = (struct drag){ point, source, surface_from_resource(origin) };
	seat->drag = drag;
	take_over(seat, point);
	if (source) {
		source->is_used = source->is_for_drag = true;
		source->destroyed = source_destroyed;
	}
	if (icon) {
		icon->role = &icon_role;
		window_init(&drag->icon, &icon_ops, icon);
		drag->icon.rank = RANK_DRAG_ICON;
		window_map(&drag->icon);
	}
	drag_move(seat, time_to_ms(clock_now()), point->x, point->y);
}
