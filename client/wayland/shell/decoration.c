/* Both decoration protocols. Apps are told that the server decorates, and it draws nothing. */
#include "client/wayland/shell/globals.h"
#include "client/wayland/shell/xdg_roles.h"
#include "server-decoration-protocol.h"
#include "xdg-decoration-unstable-v1-protocol.h"

static void send_xdg_mode(struct wl_client *client, struct wl_resource *resource)
{
	struct xdg_surface *xdg = wl_resource_get_user_data(resource);

	zxdg_toplevel_decoration_v1_send_configure(resource,
						   ZXDG_TOPLEVEL_DECORATION_V1_MODE_SERVER_SIDE);
	if (xdg && xdg->role)
		toplevel_configure_again(xdg);
}

static void handle_set_mode(struct wl_client *client, struct wl_resource *resource, uint32_t mode)
{
	send_xdg_mode(client, resource);
}

static const struct zxdg_toplevel_decoration_v1_interface xdg_implementation = {
	.destroy = resource_handle_destroy,
	.set_mode = handle_set_mode,
	.unset_mode = send_xdg_mode,
};

static void xdg_decoration_destroyed(struct wl_resource *resource)
{
	struct xdg_surface *xdg = wl_resource_get_user_data(resource);

	if (xdg)
		xdg->decoration = NULL;
}

static void handle_get_toplevel_decoration(struct wl_client *client, struct wl_resource *manager,
					   uint32_t id, struct wl_resource *toplevel)
{
	struct xdg_surface *xdg = xdg_from_role_resource(toplevel);
	struct wl_resource *resource =
		resource_create(manager, &zxdg_toplevel_decoration_v1_interface, id,
				&xdg_implementation, NULL, xdg_decoration_destroyed);

	if (!resource || !xdg)
		return;
	if (xdg->decoration) {
		wl_resource_post_error(resource,
				       ZXDG_TOPLEVEL_DECORATION_V1_ERROR_ALREADY_CONSTRUCTED,
				       "the toplevel already has a decoration object");
	} else if (surface_has_buffer(xdg->surface)) {
		wl_resource_post_error(resource,
				       ZXDG_TOPLEVEL_DECORATION_V1_ERROR_UNCONFIGURED_BUFFER,
				       "the toplevel already has a buffer");
	} else {
		xdg->decoration = resource;
		wl_resource_set_user_data(resource, xdg);
		send_xdg_mode(client, resource);
	}
}

static const struct zxdg_decoration_manager_v1_interface xdg_manager_implementation = {
	.destroy = resource_handle_destroy,
	.get_toplevel_decoration = handle_get_toplevel_decoration,
};

/* It answers once. An app that asks again after each refusal would otherwise never stop. */
static void handle_request_mode(struct wl_client *client, struct wl_resource *resource,
				uint32_t mode)
{
	if (!wl_resource_get_user_data(resource))
		org_kde_kwin_server_decoration_send_mode(
			resource, ORG_KDE_KWIN_SERVER_DECORATION_MODE_SERVER);
	wl_resource_set_user_data(resource, resource);
}

static const struct org_kde_kwin_server_decoration_interface kde_implementation = {
	.release = resource_handle_destroy,
	.request_mode = handle_request_mode,
};

static void handle_create(struct wl_client *client, struct wl_resource *manager, uint32_t id,
			  struct wl_resource *surface)
{
	struct wl_resource *resource =
		resource_create(manager, &org_kde_kwin_server_decoration_interface, id,
				&kde_implementation, NULL, NULL);

	if (resource)
		org_kde_kwin_server_decoration_send_mode(
			resource, ORG_KDE_KWIN_SERVER_DECORATION_MODE_SERVER);
}

static const struct org_kde_kwin_server_decoration_manager_interface kde_manager_implementation = {
	.create = handle_create,
};

static void kde_manager_bound(struct server *server, struct wl_resource *resource)
{
	org_kde_kwin_server_decoration_manager_send_default_mode(
		resource, ORG_KDE_KWIN_SERVER_DECORATION_MANAGER_MODE_SERVER);
}

bool decoration_init(struct server *server)
{
	return global_add(server, &zxdg_decoration_manager_v1_interface, 1,
			  &xdg_manager_implementation, NULL) &&
	       global_add(server, &org_kde_kwin_server_decoration_manager_interface, 1,
			  &kde_manager_implementation, kde_manager_bound);
}
