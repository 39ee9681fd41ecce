/* xdg_surface: the configure sequence, the window geometry, and mapping. */
#include "client/wayland/shell/xdg_surface.h"

#include <stdlib.h>

#define MAX_UNANSWERED 8

void xdg_surface_end_configure(struct xdg_surface *xdg)
{
	xdg_surface_send_configure(xdg->resource, ++xdg->sent_serial);
}

bool xdg_surface_is_behind(const struct xdg_surface *xdg)
{
	return xdg->sent_serial - xdg->acked_serial >= MAX_UNANSWERED;
}

static bool check_has_role(struct xdg_surface *xdg)
{
	if (!xdg->role && xdg->sent_serial == 0)
		wl_resource_post_error(xdg->resource, XDG_SURFACE_ERROR_NOT_CONSTRUCTED,
				       "the xdg_surface is neither a toplevel nor a popup yet");
	return xdg->role;
}

static void update_geometry(struct xdg_surface *xdg)
{
	struct rect bounds = surface_tree_bounds(xdg->surface);

	xdg->window.geometry = rect_overlaps(xdg->geometry, bounds)
				       ? rect_intersect(xdg->geometry, bounds)
				       : bounds;
}

static void attached(struct surface *surface)
{
	struct xdg_surface *xdg = surface->role_data;

	if (xdg->sent_serial > 0 || (xdg->role && surface->server->options.allows_early_buffers))
		return;
	wl_resource_post_error(xdg->resource, XDG_SURFACE_ERROR_UNCONFIGURED_BUFFER,
			       "commit without a buffer first, and wait for configure");
}

static void committed(struct surface *surface)
{
	struct xdg_surface *xdg = surface->role_data;
	bool has_content = surface_has_content(surface);

	if (!check_has_role(xdg) || !xdg->role->commit(xdg))
		return;
	if (has_content && !xdg->has_acked && !surface->server->options.allows_early_buffers) {
		wl_resource_post_error(xdg->resource, XDG_SURFACE_ERROR_UNCONFIGURED_BUFFER,
				       "send ack_configure before the first commit with a buffer");
		return;
	}
	update_geometry(xdg);
	if (!xdg->is_configured) {
		xdg->is_configured = true;
		xdg->role->configure_first(xdg);
	}
	if (has_content == window_is_mapped(&xdg->window))
		return;
	if (has_content) {
		window_map(&xdg->window);
		xdg->role->mapped(xdg);
	} else {
		window_unmap(&xdg->window);
		xdg->is_configured = false;
		if (xdg->role->unmapped)
			xdg->role->unmapped(xdg);
	}
}

/* The role's resource lives on, and ignores requests. */
static void drop_role(struct xdg_surface *xdg)
{
	if (xdg->role)
		window_finish(&xdg->window);
	xdg->role = NULL;
	xdg->is_configured = xdg->has_acked = false;
}

static void surface_destroyed(struct surface *surface)
{
	struct xdg_surface *xdg = surface->role_data;

	drop_role(xdg);
	xdg->surface = NULL;
}

static const struct surface_role surface_role = { "xdg_surface", committed, surface_destroyed,
						  attached };

static void release_role_resource(struct xdg_surface *xdg)
{
	drop_role(xdg);
	if (xdg->decoration)
		wl_resource_set_user_data(xdg->decoration, NULL);
	if (xdg->role_resource)
		wl_resource_set_user_data(xdg->role_resource, NULL);
	xdg->role_resource = xdg->decoration = NULL;
}

static void role_resource_destroyed(struct wl_resource *resource)
{
	struct xdg_surface *xdg = wl_resource_get_user_data(resource);

	if (xdg)
		release_role_resource(xdg);
}

bool xdg_surface_set_role(struct xdg_surface *xdg, const struct xdg_role *role,
			  const struct wl_interface *interface, const void *implementation,
			  uint32_t id)
{
	if (xdg->role_resource) {
		wl_resource_post_error(xdg->resource, XDG_SURFACE_ERROR_ALREADY_CONSTRUCTED,
				       "the xdg_surface is already a toplevel or a popup");
		return false;
	}
	if (xdg->surface && xdg->surface->role_interface &&
	    xdg->surface->role_interface != interface) {
		wl_resource_post_error(xdg->wm_base, XDG_WM_BASE_ERROR_ROLE,
				       "the surface has been an %s, so it cannot become an %s",
				       xdg->surface->role_interface->name, interface->name);
		return false;
	}
	xdg->role_resource = resource_create(xdg->resource, interface, id, implementation, xdg,
					     role_resource_destroyed);
	if (!xdg->role_resource || !xdg->surface)
		return false;
	xdg->role = role;
	xdg->surface->role_interface = interface;
	window_init(&xdg->window, &role->window_ops, xdg->surface);
	return true;
}

void xdg_surface_handle_destroy(struct wl_client *client, struct wl_resource *resource)
{
	struct xdg_surface *xdg = wl_resource_get_user_data(resource);

	if (xdg->role_resource)
		wl_resource_post_error(resource, XDG_SURFACE_ERROR_DEFUNCT_ROLE_OBJECT,
				       "destroy the toplevel or popup before its xdg_surface");
	else
		wl_resource_destroy(resource);
}

void xdg_surface_handle_set_geometry(struct wl_client *client, struct wl_resource *resource,
				     int32_t x, int32_t y, int32_t width, int32_t height)
{
	struct xdg_surface *xdg = wl_resource_get_user_data(resource);

	if (width <= 0 || height <= 0)
		wl_resource_post_error(resource, XDG_SURFACE_ERROR_INVALID_SIZE,
				       "the window geometry cannot be %dx%d", width, height);
	else if (check_has_role(xdg))
		xdg->geometry = rect_from_app(x, y, width, height);
}

void xdg_surface_handle_ack_configure(struct wl_client *client, struct wl_resource *resource,
				      uint32_t serial)
{
	struct xdg_surface *xdg = wl_resource_get_user_data(resource);

	if (!check_has_role(xdg))
		return;
	if (xdg_surface_is_behind(xdg))
		xdg->window.server->is_scene_stale = true;
	if (serial > xdg->acked_serial && serial <= xdg->sent_serial)
		xdg->acked_serial = serial;
	else if (serial == 0 || serial != xdg->spare_serial)
		wl_resource_post_error(resource, XDG_SURFACE_ERROR_INVALID_SERIAL,
				       "no configure event with serial %u is waiting", serial);
	if (serial == xdg->spare_serial)
		xdg->spare_serial = 0;
	xdg->has_acked = true;
}

static void xdg_surface_destroyed(struct wl_resource *resource)
{
	struct xdg_surface *xdg = wl_resource_get_user_data(resource);

	release_role_resource(xdg);
	if (xdg->surface)
		xdg->surface->role_data = NULL;
	free(xdg);
}

void xdg_surface_create(struct wl_resource *wm_base, uint32_t id, struct surface *surface,
			const struct xdg_surface_interface *implementation)
{
	struct wl_resource *resource;
	struct xdg_surface *xdg;

	if (!surface_check_role(surface, &surface_role, wm_base, XDG_WM_BASE_ERROR_ROLE))
		return;
	if (surface_has_buffer(surface)) {
		wl_resource_post_error(wm_base, XDG_WM_BASE_ERROR_INVALID_SURFACE_STATE,
				       "the surface already has a buffer");
		return;
	}
	xdg = resource_create_object(wm_base, &xdg_surface_interface, id, implementation,
				     sizeof(*xdg), xdg_surface_destroyed, &resource);
	if (!xdg)
		return;
	xdg->resource = resource;
	xdg->wm_base = wm_base;
	xdg->surface = surface;
	surface->role = &surface_role;
	surface->role_data = xdg;
}
