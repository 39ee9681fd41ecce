/* The requests of the layer shell. layer_layout.c places the surfaces. */
#include <stdlib.h>

#include "client/wayland/shell/globals.h"
#include "client/wayland/shell/layer_surface.h"
#include "client/wayland/shell/xdg_surface.h"

#define ALL_ANCHORS 15

static const enum window_rank ranks[] = {
	[ZWLR_LAYER_SHELL_V1_LAYER_BACKGROUND] = RANK_BACKGROUND,
	[ZWLR_LAYER_SHELL_V1_LAYER_BOTTOM] = RANK_BOTTOM,
	[ZWLR_LAYER_SHELL_V1_LAYER_TOP] = RANK_TOP,
	[ZWLR_LAYER_SHELL_V1_LAYER_OVERLAY] = RANK_OVERLAY,
};

static struct layer_state *pending_of(struct wl_resource *resource)
{
	struct layer_surface *layer = wl_resource_get_user_data(resource);

	return &layer->pending;
}

static bool has_size(const struct layer_axis *axis)
{
	return axis->size > 0 || (axis->anchors_start && axis->anchors_end);
}

static enum window_focus choose_focus(const struct layer_state *state)
{
	if (state->keyboard_interactivity == ZWLR_LAYER_SURFACE_V1_KEYBOARD_INTERACTIVITY_NONE)
		return FOCUS_NEVER;
	if (state->keyboard_interactivity ==
		    ZWLR_LAYER_SURFACE_V1_KEYBOARD_INTERACTIVITY_EXCLUSIVE &&
	    state->layer >= ZWLR_LAYER_SHELL_V1_LAYER_TOP)
		return FOCUS_EXCLUSIVE;
	return FOCUS_ON_DEMAND;
}

static void committed(struct surface *surface)
{
	struct layer_surface *layer = surface->role_data;
	struct window *window = &layer->window;
	bool has_content = surface_has_content(surface);

	if (!has_size(&layer->pending.x) || !has_size(&layer->pending.y)) {
		wl_resource_post_error(layer->resource, ZWLR_LAYER_SURFACE_V1_ERROR_INVALID_SIZE,
				       "a side of size 0 needs anchors on both of its ends");
		return;
	}
	if (has_content && !layer->has_acked && !surface->server->options.allows_early_buffers) {
		wl_resource_post_error(layer->resource,
				       ZWLR_LAYER_SURFACE_V1_ERROR_INVALID_SURFACE_STATE,
				       "send ack_configure before the first commit with a buffer");
		return;
	}
	layer->current = layer->pending;
	window->rank = ranks[layer->current.layer];
	window->focus = choose_focus(&layer->current);
	if (list_empty(&layer->link)) {
		list_add(&surface->server->layer_surfaces, &layer->link);
		layer->needs_configure = true;
	}
	if (has_content && !window_is_mapped(window)) {
		window_map(window);
	} else if (!has_content && window_is_mapped(window)) {
		window_unmap(window);
		list_remove(&layer->link);
	}
	layer_shell_arrange(surface->server);
	if (!list_empty(&layer->link))
		window->ops->configure(window);
}

static void surface_destroyed(struct surface *surface)
{
	struct layer_surface *layer = surface->role_data;

	window_finish(&layer->window);
	layer->window.surface = NULL;
	surface->role_data = NULL;
	list_remove(&layer->link);
	layer_shell_arrange(surface->server);
}

static const struct surface_role role = { "layer surface", committed, surface_destroyed };

static void handle_set_size(struct wl_client *client, struct wl_resource *resource, uint32_t width,
			    uint32_t height)
{
	pending_of(resource)->x.size = clamp_position(width);
	pending_of(resource)->y.size = clamp_position(height);
}

static void handle_set_anchor(struct wl_client *client, struct wl_resource *resource,
			      uint32_t anchor)
{
	struct layer_state *pending = pending_of(resource);

	if (anchor > ALL_ANCHORS) {
		wl_resource_post_error(resource, ZWLR_LAYER_SURFACE_V1_ERROR_INVALID_ANCHOR,
				       "%u is not a set of anchors", anchor);
		return;
	}
	pending->x.anchors_start = anchor & ZWLR_LAYER_SURFACE_V1_ANCHOR_LEFT;
	pending->x.anchors_end = anchor & ZWLR_LAYER_SURFACE_V1_ANCHOR_RIGHT;
	pending->y.anchors_start = anchor & ZWLR_LAYER_SURFACE_V1_ANCHOR_TOP;
	pending->y.anchors_end = anchor & ZWLR_LAYER_SURFACE_V1_ANCHOR_BOTTOM;
}

static void handle_set_exclusive_zone(struct wl_client *client, struct wl_resource *resource,
				      int32_t zone)
{
	pending_of(resource)->exclusive_zone = clamp_position(zone);
}

static void handle_set_margin(struct wl_client *client, struct wl_resource *resource, int32_t top,
			      int32_t right, int32_t bottom, int32_t left)
{
	struct layer_state *pending = pending_of(resource);

	pending->x.margin_start = clamp_position(left);
	pending->x.margin_end = clamp_position(right);
	pending->y.margin_start = clamp_position(top);
	pending->y.margin_end = clamp_position(bottom);
}

static void handle_set_keyboard_interactivity(struct wl_client *client,
					      struct wl_resource *resource, uint32_t value)
{
	if (wl_resource_get_version(resource) <
	    ZWLR_LAYER_SURFACE_V1_KEYBOARD_INTERACTIVITY_ON_DEMAND_SINCE_VERSION)
		value = value != 0;
	if (value > ZWLR_LAYER_SURFACE_V1_KEYBOARD_INTERACTIVITY_ON_DEMAND)
		wl_resource_post_error(resource,
				       ZWLR_LAYER_SURFACE_V1_ERROR_INVALID_KEYBOARD_INTERACTIVITY,
				       "%u is not a keyboard interactivity", value);
	else
		pending_of(resource)->keyboard_interactivity = value;
}

static void handle_get_popup(struct wl_client *client, struct wl_resource *resource,
			     struct wl_resource *popup)
{
	struct layer_surface *layer = wl_resource_get_user_data(resource);
	struct xdg_surface *xdg = xdg_from_role_resource(popup);

	if (xdg && xdg->window.parent)
		wl_resource_post_error(xdg->wm_base, XDG_WM_BASE_ERROR_INVALID_POPUP_PARENT,
				       "the popup already has a parent");
	else if (xdg && layer->window.surface)
		xdg->window.parent = &layer->window;
}

static void handle_ack_configure(struct wl_client *client, struct wl_resource *resource,
				 uint32_t serial)
{
	struct layer_surface *layer = wl_resource_get_user_data(resource);

	if (serial == 0 || serial > layer->sent_serial)
		wl_resource_post_error(resource, ZWLR_LAYER_SURFACE_V1_ERROR_INVALID_SURFACE_STATE,
				       "no configure event had serial %u", serial);
	else
		layer->has_acked = true;
}

static bool check_layer(struct wl_resource *resource, uint32_t layer)
{
	if (layer >= ARRAY_SIZE(ranks))
		wl_resource_post_error(resource, ZWLR_LAYER_SHELL_V1_ERROR_INVALID_LAYER,
				       "%u is not a layer", layer);
	return layer < ARRAY_SIZE(ranks);
}

static void handle_set_layer(struct wl_client *client, struct wl_resource *resource, uint32_t layer)
{
	if (check_layer(resource, layer))
		pending_of(resource)->layer = layer;
}

static const struct zwlr_layer_surface_v1_interface surface_implementation = {
	.set_size = handle_set_size,
	.set_anchor = handle_set_anchor,
	.set_exclusive_zone = handle_set_exclusive_zone,
	.set_margin = handle_set_margin,
	.set_keyboard_interactivity = handle_set_keyboard_interactivity,
	.get_popup = handle_get_popup,
	.ack_configure = handle_ack_configure,
	.destroy = resource_handle_destroy,
	.set_layer = handle_set_layer,
};

static void layer_surface_destroyed(struct wl_resource *resource)
{
	struct layer_surface *layer = wl_resource_get_user_data(resource);

	if (layer->window.surface)
		surface_destroyed(layer->window.surface);
	free(layer);
}

static void handle_get_layer_surface(struct wl_client *client, struct wl_resource *shell,
				     uint32_t id, struct wl_resource *surface_resource,
				     struct wl_resource *output, uint32_t level, const char *name)
{
	struct surface *surface = surface_from_resource(surface_resource);
	struct wl_resource *resource;
	struct layer_surface *layer;

	if (!surface_check_role(surface, &role, shell, ZWLR_LAYER_SHELL_V1_ERROR_ROLE) ||
	    !check_layer(shell, level))
		return;
	if (surface_has_buffer(surface)) {
		wl_resource_post_error(shell, ZWLR_LAYER_SHELL_V1_ERROR_ALREADY_CONSTRUCTED,
				       "the surface already has a buffer");
		return;
	}
	layer = resource_create_object(shell, &zwlr_layer_surface_v1_interface, id,
				       &surface_implementation, sizeof(*layer),
				       layer_surface_destroyed, &resource);
	if (!layer)
		return;
	layer->resource = resource;
	layer->pending.layer = level;
	list_init(&layer->link);
	window_init(&layer->window, &layer_window_ops, surface);
	surface->role = &role;
	surface->role_data = layer;
}

static const struct zwlr_layer_shell_v1_interface implementation = {
	.get_layer_surface = handle_get_layer_surface,
	.destroy = resource_handle_destroy,
};

bool layer_shell_init(struct server *server)
{
	return global_add(server, &zwlr_layer_shell_v1_interface, 4, &implementation, NULL);
}
