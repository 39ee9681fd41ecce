/* xdg_popup: menus and tooltips. They have their parent's scale, and stay on the screen. */
#include "client/wayland/scene.h"
#include "client/wayland/shell/xdg_roles.h"

/* The popups of a toplevel keep clear of bars and keyboards, as it does. */
static struct rect allowed_area(const struct window *window)
{
	while (window->parent)
		window = window->parent;
	return window->rank == RANK_TOPLEVEL ? window->server->work_area
					     : screen_rect(window->server);
}

static void place(struct window *window)
{
	const struct window *parent = window->parent;
	struct rect area = allowed_area(window), geometry = window->geometry;
	struct rect wanted = xdg_from_window(window)->popup.current;
	double x = parent->x + (parent->geometry.x + wanted.x) * parent->scale;
	double y = parent->y + (parent->geometry.y + wanted.y) * parent->scale;
	double scale = MIN(parent->scale, MIN((double)area.width / MAX(geometry.width, 1),
					      (double)area.height / MAX(geometry.height, 1)));

	/* Even if the app's rules allow no adjustment: a menu off the screen cannot be used. */
	x = MAX(MIN(x, area.x + area.width - geometry.width * scale), area.x);
	y = MAX(MIN(y, area.y + area.height - geometry.height * scale), area.y);
	window->x = x - geometry.x * scale;
	window->y = y - geometry.y * scale;
	window->scale = scale;
	window->clip = area;
	window->rank = MAX(parent->rank, RANK_POPUP);
}

static struct rect choose_position(struct xdg_surface *xdg)
{
	const struct window *parent = xdg->window.parent;
	struct view view = { .x = parent->x, .y = parent->y, .scale = parent->scale };
	struct rect bounds = box_round(view_to_surface(&view, box_from_rect(allowed_area(parent))));

	return positioner_place(&xdg->popup.positioner,
				rect_translate(bounds, -parent->geometry.x, -parent->geometry.y));
}

static void send_position(struct xdg_surface *xdg)
{
	struct rect rect = choose_position(xdg);

	xdg_popup_send_configure(xdg->role_resource, rect.x, rect.y, rect.width, rect.height);
	xdg_surface_end_configure(xdg);
	xdg->popup.sent = rect;
}

static void configure(struct window *window)
{
	struct xdg_surface *xdg = xdg_from_window(window);

	if (xdg->popup.positioner.is_reactive && !xdg_surface_is_behind(xdg) &&
	    !rect_equal(choose_position(xdg), xdg->popup.sent))
		send_position(xdg);
}

static void dismiss(struct window *window)
{
	struct xdg_surface *xdg = xdg_from_window(window);

	window_unmap(window);
	window->parent = NULL;
	xdg->popup.is_dismissed = true;
	xdg_popup_send_popup_done(xdg->role_resource);
}

static bool commit(struct xdg_surface *xdg)
{
	struct window *window = &xdg->window;

	if (xdg->popup.is_dismissed)
		return false;
	if (!window->parent) {
		wl_resource_post_error(xdg->wm_base, XDG_WM_BASE_ERROR_INVALID_POPUP_PARENT,
				       "the popup has no parent");
		return false;
	}
	if (surface_has_content(xdg->surface) && !window_is_mapped(window->parent)) {
		dismiss(window);
		return false;
	}
	if (xdg->acked_serial == xdg->sent_serial)
		xdg->popup.current = xdg->popup.sent;
	return true;
}

static void configure_first(struct xdg_surface *xdg)
{
	scene_update(xdg->window.server);
	send_position(xdg);
	xdg->popup.current = xdg->popup.sent;
}

static void mapped(struct xdg_surface *xdg)
{
	if (xdg->window.has_grab)
		windows_end_grabs(xdg->window.server, surface_client(xdg->surface));
}

static const struct xdg_role role = {
	{ place, configure, dismiss }, commit, configure_first, mapped
};

static bool has_grabbing_child(const struct window *parent)
{
	list_for_each(struct window, window, &parent->server->windows, link)
		if (window->parent == parent && window->has_grab)
			return true;
	return false;
}

static void handle_destroy(struct wl_client *client, struct wl_resource *resource)
{
	struct xdg_surface *xdg = xdg_from_role_resource(resource);

	if (xdg && has_grabbing_child(&xdg->window))
		wl_resource_post_error(xdg->wm_base, XDG_WM_BASE_ERROR_NOT_THE_TOPMOST_POPUP,
				       "destroy a popup's own popups first");
	else
		wl_resource_destroy(resource);
}

static void handle_grab(struct wl_client *client, struct wl_resource *resource,
			struct wl_resource *seat, uint32_t serial)
{
	struct xdg_surface *xdg = xdg_from_role_resource(resource);
	struct window *parent = xdg ? xdg->window.parent : NULL;

	if (!xdg)
		return;
	if (window_is_mapped(&xdg->window))
		wl_resource_post_error(resource, XDG_POPUP_ERROR_INVALID_GRAB,
				       "the popup is already mapped");
	else if (parent && window_is_popup(parent) && !parent->has_grab)
		wl_resource_post_error(resource, XDG_POPUP_ERROR_INVALID_GRAB,
				       "the parent is a popup without a grab");
	else if (parent && window_is_popup(parent) && xdg_from_window(parent)->popup.is_dismissed)
		dismiss(&xdg->window);
	else
		xdg->window.has_grab = true;
}

static bool take_positioner(struct xdg_surface *xdg, struct wl_resource *resource)
{
	const struct positioner *positioner = wl_resource_get_user_data(resource);

	if (positioner_is_complete(positioner)) {
		xdg->popup.positioner = *positioner;
		return true;
	}
	wl_resource_post_error(xdg->wm_base, XDG_WM_BASE_ERROR_INVALID_POSITIONER,
			       "the positioner needs a size and an anchor rectangle");
	return false;
}

static void handle_reposition(struct wl_client *client, struct wl_resource *resource,
			      struct wl_resource *positioner, uint32_t token)
{
	struct xdg_surface *xdg = xdg_from_role_resource(resource);

	if (!xdg || !take_positioner(xdg, positioner) || !xdg->is_configured || !xdg->window.parent)
		return;
	scene_update(xdg->window.server);
	xdg_popup_send_repositioned(resource, token);
	send_position(xdg);
}

static const struct xdg_popup_interface implementation = {
	.destroy = handle_destroy,
	.grab = handle_grab,
	.reposition = handle_reposition,
};

void popup_create(struct wl_client *client, struct wl_resource *xdg_surface, uint32_t id,
		  struct wl_resource *parent_resource, struct wl_resource *positioner)
{
	struct xdg_surface *xdg = wl_resource_get_user_data(xdg_surface);
	struct xdg_surface *parent =
		parent_resource ? wl_resource_get_user_data(parent_resource) : NULL;

	if (parent && !parent->role) {
		wl_resource_post_error(xdg->wm_base, XDG_WM_BASE_ERROR_INVALID_POPUP_PARENT,
				       "the parent is neither a toplevel nor a popup");
		return;
	}
	if (!xdg_surface_set_role(xdg, &role, &xdg_popup_interface, &implementation, id))
		return;
	xdg->popup = (struct popup){ 0 };
	xdg->window.rank = RANK_POPUP;
	xdg->window.parent = parent ? &parent->window : NULL;
	take_positioner(xdg, positioner);
}
