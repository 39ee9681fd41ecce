/* wl_output and xdg-output. The daemon rotates, so apps always see an upright screen. */
#include "client/wayland/output.h"

#include "xdg-output-unstable-v1-protocol.h"

#define DESCRIPTION "displayd output"
/* From this version of xdg-output on, wl_output.done ends its events too. */
#define XDG_OUTPUT_WITHOUT_DONE 3

static void send_mode(const struct screen *screen, struct wl_resource *output)
{
	wl_output_send_geometry(output, 0, 0, screen->width_mm, screen->height_mm,
				WL_OUTPUT_SUBPIXEL_UNKNOWN, "displayd", screen->name,
				WL_OUTPUT_TRANSFORM_NORMAL);
	wl_output_send_mode(output, WL_OUTPUT_MODE_CURRENT | WL_OUTPUT_MODE_PREFERRED,
			    screen->width, screen->height, (int32_t)screen->refresh_millihz);
}

static void send_done(struct wl_resource *output)
{
	if (wl_resource_get_version(output) >= WL_OUTPUT_DONE_SINCE_VERSION)
		wl_output_send_done(output);
}

static void send_logical_size(const struct screen *screen, struct wl_resource *xdg_output)
{
	zxdg_output_v1_send_logical_position(xdg_output, 0, 0);
	zxdg_output_v1_send_logical_size(xdg_output, screen->width, screen->height);
	if (wl_resource_get_version(xdg_output) < XDG_OUTPUT_WITHOUT_DONE)
		zxdg_output_v1_send_done(xdg_output);
}

void output_announce(struct server *server)
{
	struct wl_resource *resource;

	wl_resource_for_each(resource, &server->xdg_outputs)
		send_logical_size(&server->screen, resource);
	wl_resource_for_each(resource, &server->outputs) {
		send_mode(&server->screen, resource);
		send_done(resource);
	}
}

void output_set_entered(struct surface *surface, bool has_entered)
{
	struct wl_resource *output;

	if (surface->view.has_entered == has_entered ||
	    client_is_congested(surface_client(surface)))
		return;
	surface->view.has_entered = has_entered;
	wl_resource_for_each(output, &surface->server->outputs) {
		if (!resource_belongs_to(output, surface))
			continue;
		if (has_entered)
			wl_surface_send_enter(surface->resource, output);
		else
			wl_surface_send_leave(surface->resource, output);
	}
}

static void output_bound(struct server *server, struct wl_resource *output)
{
	int version = wl_resource_get_version(output);

	resource_add_to_list(output, &server->outputs);
	send_mode(&server->screen, output);
	if (version >= WL_OUTPUT_SCALE_SINCE_VERSION)
		wl_output_send_scale(output, 1);
	if (version >= WL_OUTPUT_NAME_SINCE_VERSION) {
		wl_output_send_name(output, server->screen.name);
		wl_output_send_description(output, DESCRIPTION);
	}
	send_done(output);
	list_for_each(struct surface, surface, &server->surfaces, link)
		if (surface->view.has_entered && resource_belongs_to(output, surface))
			wl_surface_send_enter(surface->resource, output);
}

static const struct wl_output_interface output_implementation = {
	.release = resource_handle_destroy,
};

static const struct zxdg_output_v1_interface xdg_output_implementation = {
	.destroy = resource_handle_destroy,
};

static void handle_get_xdg_output(struct wl_client *client, struct wl_resource *manager,
				  uint32_t id, struct wl_resource *output)
{
	struct server *server = wl_resource_get_user_data(manager);
	struct wl_resource *resource = resource_create(manager, &zxdg_output_v1_interface, id,
						       &xdg_output_implementation, NULL, NULL);

	if (!resource)
		return;
	resource_add_to_list(resource, &server->xdg_outputs);
	if (wl_resource_get_version(resource) >= ZXDG_OUTPUT_V1_NAME_SINCE_VERSION) {
		zxdg_output_v1_send_name(resource, server->screen.name);
		zxdg_output_v1_send_description(resource, DESCRIPTION);
	}
	send_logical_size(&server->screen, resource);
	if (wl_resource_get_version(resource) >= XDG_OUTPUT_WITHOUT_DONE)
		send_done(output);
}

static const struct zxdg_output_manager_v1_interface manager_implementation = {
	.destroy = resource_handle_destroy,
	.get_xdg_output = handle_get_xdg_output,
};

bool output_init(struct server *server)
{
	return global_add(server, &wl_output_interface, 4, &output_implementation, output_bound) &&
	       global_add(server, &zxdg_output_manager_v1_interface, 3, &manager_implementation,
			  NULL);
}
