/* wp_viewporter. A wp_viewport's user data is its surface, or NULL once that is gone. */
#include "client/wayland/surface/globals.h"
#include "client/wayland/surface/surface.h"
#include "viewporter-protocol.h"

static struct mapping_settings *settings_of(struct wl_resource *resource)
{
	struct surface *surface = wl_resource_get_user_data(resource);

	if (surface)
		return &surface->pending.settings;
	wl_resource_post_error(resource, WP_VIEWPORT_ERROR_NO_SURFACE, "the surface is gone");
	return NULL;
}

static void handle_set_source(struct wl_client *client, struct wl_resource *resource, wl_fixed_t x,
			      wl_fixed_t y, wl_fixed_t width, wl_fixed_t height)
{
	struct mapping_settings *settings = settings_of(resource);
	struct rect source = { x, y, width, height };
	wl_fixed_t unset = wl_fixed_from_int(-1);

	if (!settings)
		return;
	if (rect_equal(source, (struct rect){ unset, unset, unset, unset }))
		settings->source = (struct rect){ 0 };
	else if (x < 0 || y < 0 || rect_is_empty(source))
		wl_resource_post_error(resource, WP_VIEWPORT_ERROR_BAD_VALUE,
				       "the source rectangle is negative or empty");
	else
		settings->source = source;
}

static void handle_set_destination(struct wl_client *client, struct wl_resource *resource,
				   int32_t width, int32_t height)
{
	struct mapping_settings *settings = settings_of(resource);

	if (!settings)
		return;
	if ((width <= 0 || height <= 0) && (width != -1 || height != -1)) {
		wl_resource_post_error(resource, WP_VIEWPORT_ERROR_BAD_VALUE,
				       "the destination cannot be %dx%d", width, height);
		return;
	}
	settings->destination_width = CLAMP(width, 0, POSITION_MAX);
	settings->destination_height = CLAMP(height, 0, POSITION_MAX);
}

static const struct wp_viewport_interface viewport_implementation = {
	.destroy = resource_handle_destroy,
	.set_source = handle_set_source,
	.set_destination = handle_set_destination,
};

static void viewport_destroyed(struct wl_resource *resource)
{
	struct surface *surface = wl_resource_get_user_data(resource);
	struct mapping_settings *settings;

	if (!surface)
		return;
	settings = &surface->pending.settings;
	*settings = (struct mapping_settings){ settings->scale, settings->transform };
	surface->viewport = NULL;
}

static void handle_get_viewport(struct wl_client *client, struct wl_resource *resource, uint32_t id,
				struct wl_resource *surface_resource)
{
	struct surface *surface = surface_from_resource(surface_resource);

	if (surface->viewport)
		wl_resource_post_error(resource, WP_VIEWPORTER_ERROR_VIEWPORT_EXISTS,
				       "the surface already has a viewport");
	else
		surface->viewport =
			resource_create(resource, &wp_viewport_interface, id,
					&viewport_implementation, surface, viewport_destroyed);
}

static const struct wp_viewporter_interface implementation = {
	.destroy = resource_handle_destroy,
	.get_viewport = handle_get_viewport,
};

bool viewporter_init(struct server *server)
{
	return global_add(server, &wp_viewporter_interface, 1, &implementation, NULL);
}
