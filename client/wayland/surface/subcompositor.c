/* wl_subcompositor. A wl_subsurface's user data is its surface, or NULL once that is gone. */
#include "client/wayland/surface/globals.h"
#include "client/wayland/surface/surface.h"

static void surface_destroyed(struct surface *surface)
{
	wl_resource_set_user_data(surface->role_data, NULL);
}

static const struct surface_role role = { "wl_subsurface", .surface_destroyed = surface_destroyed };

static void handle_set_position(struct wl_client *client, struct wl_resource *resource, int32_t x,
				int32_t y)
{
	struct surface *surface = wl_resource_get_user_data(resource);

	if (!surface)
		return;
	surface->pending_x = clamp_position(x);
	surface->pending_y = clamp_position(y);
}

static void place(struct wl_resource *resource, struct surface *other, bool is_above)
{
	struct surface *surface = wl_resource_get_user_data(resource);
	struct list *link;

	if (!surface || !surface->parent)
		return;
	if (other == surface->parent) {
		link = &other->own_entry.pending_link;
	} else if (other != surface && other->parent == surface->parent) {
		link = &other->entry_in_parent.pending_link;
	} else {
		wl_resource_post_error(resource, WL_SUBSURFACE_ERROR_BAD_SURFACE,
				       "the other surface is neither a sibling nor the parent");
		return;
	}
	list_remove(&surface->entry_in_parent.pending_link);
	list_add(is_above ? link->next : link, &surface->entry_in_parent.pending_link);
}

static void handle_place_above(struct wl_client *client, struct wl_resource *resource,
			       struct wl_resource *sibling)
{
	place(resource, surface_from_resource(sibling), true);
}

static void handle_place_below(struct wl_client *client, struct wl_resource *resource,
			       struct wl_resource *sibling)
{
	place(resource, surface_from_resource(sibling), false);
}

static void handle_set_sync(struct wl_client *client, struct wl_resource *resource)
{
	struct surface *surface = wl_resource_get_user_data(resource);

	if (surface)
		surface->is_synchronized = true;
}

static void handle_set_desync(struct wl_client *client, struct wl_resource *resource)
{
	struct surface *surface = wl_resource_get_user_data(resource);

	if (!surface)
		return;
	surface->is_synchronized = false;
	if (!surface_is_synchronized(surface))
		surface_apply_cached(surface);
}

static const struct wl_subsurface_interface subsurface_implementation = {
	.destroy = resource_handle_destroy,
	.set_position = handle_set_position,
	.place_above = handle_place_above,
	.place_below = handle_place_below,
	.set_sync = handle_set_sync,
	.set_desync = handle_set_desync,
};

static void subsurface_destroyed(struct wl_resource *resource)
{
	struct surface *surface = wl_resource_get_user_data(resource);

	if (!surface)
		return;
	surface_remove_from_parent(surface);
	surface->role_data = NULL;
}

static void handle_get_subsurface(struct wl_client *client, struct wl_resource *resource,
				  uint32_t id, struct wl_resource *surface_resource,
				  struct wl_resource *parent_resource)
{
	struct surface *surface = surface_from_resource(surface_resource);
	struct surface *parent = surface_from_resource(parent_resource), *ancestor = parent;

	if (!surface_check_role(surface, &role, resource, WL_SUBCOMPOSITOR_ERROR_BAD_SURFACE))
		return;
	while (ancestor != surface && ancestor->parent)
		ancestor = ancestor->parent;
	if (ancestor == surface) {
		wl_resource_post_error(resource, WL_SUBCOMPOSITOR_ERROR_BAD_SURFACE,
				       "a surface cannot be its own ancestor");
		return;
	}
	surface->role_data =
		resource_create(resource, &wl_subsurface_interface, id, &subsurface_implementation,
				surface, subsurface_destroyed);
	if (!surface->role_data)
		return;
	surface->role = &role;
	surface->parent = parent;
	surface->is_synchronized = true;
	surface->x = surface->y = surface->pending_x = surface->pending_y = 0;
	list_add(&parent->pending_stack, &surface->entry_in_parent.pending_link);
}

static const struct wl_subcompositor_interface implementation = {
	.destroy = resource_handle_destroy,
	.get_subsurface = handle_get_subsurface,
};

bool subcompositor_init(struct server *server)
{
	return global_add(server, &wl_subcompositor_interface, 1, &implementation, NULL);
}
