/* xdg_wm_base. It never pings: an app that hangs holds nothing that another app needs. */
#include "client/wayland/shell/globals.h"
#include "client/wayland/shell/xdg_roles.h"

static const struct xdg_surface_interface xdg_surface_implementation = {
	.destroy = xdg_surface_handle_destroy,
	.get_toplevel = toplevel_create,
	.get_popup = popup_create,
	.set_window_geometry = xdg_surface_handle_set_geometry,
	.ack_configure = xdg_surface_handle_ack_configure,
};

static void handle_get_xdg_surface(struct wl_client *client, struct wl_resource *resource,
				   uint32_t id, struct wl_resource *surface)
{
	xdg_surface_create(resource, id, surface_from_resource(surface),
			   &xdg_surface_implementation);
}

static enum wl_iterator_result find_xdg_surface(struct wl_resource *resource, void *data)
{
	struct wl_resource **wm_base = data;
	struct xdg_surface *xdg = wl_resource_get_user_data(resource);

	if (!wl_resource_instance_of(resource, &xdg_surface_interface,
				     &xdg_surface_implementation) ||
	    xdg->wm_base != *wm_base)
		return WL_ITERATOR_CONTINUE;
	*wm_base = NULL;
	return WL_ITERATOR_STOP;
}

static void handle_destroy(struct wl_client *client, struct wl_resource *resource)
{
	struct wl_resource *unused = resource;

	wl_client_for_each_resource(client, find_xdg_surface, &unused);
	if (unused)
		wl_resource_destroy(resource);
	else
		wl_resource_post_error(resource, XDG_WM_BASE_ERROR_DEFUNCT_SURFACES,
				       "destroy every xdg_surface before its xdg_wm_base");
}

static void handle_pong(struct wl_client *client, struct wl_resource *resource, uint32_t serial)
{
}

static const struct xdg_wm_base_interface implementation = {
	.destroy = handle_destroy,
	.create_positioner = positioner_create_resource,
	.get_xdg_surface = handle_get_xdg_surface,
	.pong = handle_pong,
};

bool xdg_shell_init(struct server *server)
{
	return global_add(server, &xdg_wm_base_interface, 5, &implementation, NULL);
}
