/* xdg_toplevel: a main window fills the work area, and a dialog is centred in it. */
#include "client/wayland/shell/xdg_roles.h"
#include "xdg-decoration-unstable-v1-protocol.h"

/* Beyond this, as when a keyboard leaves only a strip, filling would take a huge buffer. */
#define MAX_FILL_ZOOM 3

static void place(struct window *window)
{
	window->hides_older = !window->parent;
	window->clip = window->server->work_area;
	window_fit(window, window->clip);
}

/* For a window that cannot shrink to @area: the size that fills the area once it is scaled. */
static struct rect fill_size(const struct size_limits *limits, struct rect area)
{
	double zoom = MAX(1, MAX((double)limits->min_width / area.width,
				 (double)limits->min_height / area.height));

	if (zoom > MAX_FILL_ZOOM)
		return area;
	return box_round((struct box){ 0, 0, area.width * zoom, area.height * zoom });
}

static int32_t limit_side(int32_t side, int32_t least, int32_t most)
{
	return MAX(most ? MIN(side, most) : side, least);
}

static struct toplevel_state choose_state(struct xdg_surface *xdg)
{
	const struct window *window = &xdg->window;
	const struct toplevel *toplevel = &xdg->toplevel;
	const struct size_limits *limits = &toplevel->limits;
	struct rect area = window->server->work_area, size = window->geometry;
	struct toplevel_state state = {
		.is_maximized = !window->parent && !toplevel->wants_fullscreen,
		.is_fullscreen = toplevel->wants_fullscreen,
		/* A new window gets the keyboard. Saying so now saves it a redraw. */
		.is_activated = window->is_active || !window_is_mapped(window),
	};

	if (state.is_maximized || state.is_fullscreen)
		size = fill_size(limits, area);
	else if (!window_is_mapped(window) ||
		 (size.width <= area.width && size.height <= area.height && !toplevel->state.width))
		return state;
	else
		size = (struct rect){ 0, 0, MIN(size.width, area.width),
				      MIN(size.height, area.height) };
	state.width = limit_side(size.width, limits->min_width, limits->max_width);
	state.height = limit_side(size.height, limits->min_height, limits->max_height);
	return state;
}

/*
 * Some old apps, such as weston-presentation-shm 10, bind the version that is offered and abort on
 * an event that they do not know. They can be recognised by binding wl_compositor at version 1.
 */
static int known_version(const struct xdg_surface *xdg)
{
	bool is_old = wl_resource_get_version(xdg->surface->resource) == 1;

	return is_old ? 1 : wl_resource_get_version(xdg->resource);
}

static void send_state(struct xdg_surface *xdg, struct toplevel_state state)
{
	struct rect area = xdg->window.server->work_area;
	uint32_t states[3];
	size_t count = 0;

	if (state.is_maximized)
		states[count++] = XDG_TOPLEVEL_STATE_MAXIMIZED;
	if (state.is_fullscreen)
		states[count++] = XDG_TOPLEVEL_STATE_FULLSCREEN;
	if (state.is_activated)
		states[count++] = XDG_TOPLEVEL_STATE_ACTIVATED;
	if (known_version(xdg) >= XDG_TOPLEVEL_CONFIGURE_BOUNDS_SINCE_VERSION)
		xdg_toplevel_send_configure_bounds(xdg->role_resource, area.width, area.height);
	xdg_toplevel_send_configure(
		xdg->role_resource, state.width, state.height,
		&(struct wl_array){ .size = count * sizeof(*states), .data = states });
	xdg_surface_end_configure(xdg);
	xdg->toplevel.state = state;
}

static void configure(struct window *window)
{
	struct xdg_surface *xdg = xdg_from_window(window);
	struct toplevel_state state = choose_state(xdg), *sent = &xdg->toplevel.state;

	if (!xdg_surface_is_behind(xdg) &&
	    (state.width != sent->width || state.height != sent->height ||
	     state.is_maximized != sent->is_maximized ||
	     state.is_fullscreen != sent->is_fullscreen ||
	     state.is_activated != sent->is_activated))
		send_state(xdg, state);
}

void toplevel_configure_again(struct xdg_surface *xdg)
{
	if (xdg->is_configured)
		send_state(xdg, choose_state(xdg));
}

/*
 * LVGL 9.5 hangs if the first configure event has the size that it wanted anyway. So the first one
 * leaves the size to the app, and the real one follows at once. LVGL answers them in reverse order.
 */
static void configure_first(struct xdg_surface *xdg)
{
	uint32_t capability = XDG_TOPLEVEL_WM_CAPABILITIES_FULLSCREEN;

	if (known_version(xdg) >= XDG_TOPLEVEL_WM_CAPABILITIES_SINCE_VERSION)
		xdg_toplevel_send_wm_capabilities(
			xdg->role_resource,
			&(struct wl_array){ .size = sizeof(capability), .data = &capability });
	send_state(xdg, (struct toplevel_state){ .is_activated = true });
	xdg->spare_serial = xdg->sent_serial;
	configure(&xdg->window);
}

static bool commit(struct xdg_surface *xdg)
{
	struct size_limits *limits = &xdg->toplevel.limits;

	*limits = xdg->toplevel.pending_limits;
	if ((!limits->max_width || limits->min_width <= limits->max_width) &&
	    (!limits->max_height || limits->min_height <= limits->max_height))
		return true;
	wl_resource_post_error(xdg->role_resource, XDG_TOPLEVEL_ERROR_INVALID_SIZE,
			       "the minimum size is larger than the maximum size");
	return false;
}

static void mapped(struct xdg_surface *xdg)
{
	windows_end_grabs(xdg->window.server, NULL);
	/* Most compositors activate a window now, and some apps wait for that event. */
	xdg->window.is_active = true;
	toplevel_configure_again(xdg);
}

static void unmapped(struct xdg_surface *xdg)
{
	xdg->toplevel = (struct toplevel){ 0 };
	xdg->window.parent = NULL;
}

static const struct xdg_role role = {
	{ place, configure }, commit, configure_first, mapped, unmapped
};

static void handle_set_parent(struct wl_client *client, struct wl_resource *resource,
			      struct wl_resource *parent_resource)
{
	struct xdg_surface *xdg = xdg_from_role_resource(resource);
	struct xdg_surface *parent =
		parent_resource ? xdg_from_role_resource(parent_resource) : NULL;

	if (!xdg)
		return;
	if (parent && window_descends_from(&parent->window, &xdg->window)) {
		wl_resource_post_error(resource, XDG_TOPLEVEL_ERROR_INVALID_PARENT,
				       "a toplevel cannot be its own ancestor");
		return;
	}
	/* A parent that is not mapped yet still marks this as a dialog. GTK maps both at once. */
	if (xdg->window.parent == (parent ? &parent->window : NULL))
		return;
	xdg->window.parent = parent ? &parent->window : NULL;
	xdg->window.server->is_scene_stale = true;
	if (parent && window_is_mapped(&xdg->window))
		window_map(&xdg->window);
}

static void handle_set_text(struct wl_client *client, struct wl_resource *resource,
			    const char *text)
{
}

static void handle_show_window_menu(struct wl_client *client, struct wl_resource *resource,
				    struct wl_resource *seat, uint32_t serial, int32_t x, int32_t y)
{
}

static void handle_move(struct wl_client *client, struct wl_resource *resource,
			struct wl_resource *seat, uint32_t serial)
{
}

static void handle_resize(struct wl_client *client, struct wl_resource *resource,
			  struct wl_resource *seat, uint32_t serial, uint32_t edges)
{
	uint32_t vertical = XDG_TOPLEVEL_RESIZE_EDGE_TOP | XDG_TOPLEVEL_RESIZE_EDGE_BOTTOM;

	if (edges > XDG_TOPLEVEL_RESIZE_EDGE_BOTTOM_RIGHT || (edges & vertical) == vertical)
		wl_resource_post_error(resource, XDG_TOPLEVEL_ERROR_INVALID_RESIZE_EDGE,
				       "%u is not an edge", edges);
}

static struct size_limits *check_size_limit(struct wl_resource *resource, int32_t width,
					    int32_t height)
{
	struct xdg_surface *xdg = xdg_from_role_resource(resource);

	if (width >= 0 && height >= 0)
		return xdg ? &xdg->toplevel.pending_limits : NULL;
	wl_resource_post_error(resource, XDG_TOPLEVEL_ERROR_INVALID_SIZE,
			       "a size limit cannot be %dx%d", width, height);
	return NULL;
}

static void handle_set_max_size(struct wl_client *client, struct wl_resource *resource,
				int32_t width, int32_t height)
{
	struct size_limits *limits = check_size_limit(resource, width, height);

	if (!limits)
		return;
	limits->max_width = width;
	limits->max_height = height;
}

static void handle_set_min_size(struct wl_client *client, struct wl_resource *resource,
				int32_t width, int32_t height)
{
	struct size_limits *limits = check_size_limit(resource, width, height);

	if (!limits)
		return;
	limits->min_width = width;
	limits->min_height = height;
}

static void handle_maximized(struct wl_client *client, struct wl_resource *resource)
{
	struct xdg_surface *xdg = xdg_from_role_resource(resource);

	if (xdg)
		toplevel_configure_again(xdg);
}

static void want_fullscreen(struct wl_resource *resource, bool wants_fullscreen)
{
	struct xdg_surface *xdg = xdg_from_role_resource(resource);

	if (!xdg)
		return;
	xdg->toplevel.wants_fullscreen = wants_fullscreen;
	toplevel_configure_again(xdg);
}

static void handle_set_fullscreen(struct wl_client *client, struct wl_resource *resource,
				  struct wl_resource *output)
{
	want_fullscreen(resource, true);
}

static void handle_unset_fullscreen(struct wl_client *client, struct wl_resource *resource)
{
	want_fullscreen(resource, false);
}

/* There would be no way to bring the window back. */
static void handle_set_minimized(struct wl_client *client, struct wl_resource *resource)
{
}

static void handle_destroy(struct wl_client *client, struct wl_resource *resource)
{
	struct xdg_surface *xdg = wl_resource_get_user_data(resource);

	if (xdg && xdg->decoration)
		wl_resource_post_error(xdg->decoration, ZXDG_TOPLEVEL_DECORATION_V1_ERROR_ORPHANED,
				       "destroy the decoration before its toplevel");
	else
		wl_resource_destroy(resource);
}

static const struct xdg_toplevel_interface implementation = {
	.destroy = handle_destroy,
	.set_parent = handle_set_parent,
	.set_title = handle_set_text,
	.set_app_id = handle_set_text,
	.show_window_menu = handle_show_window_menu,
	.move = handle_move,
	.resize = handle_resize,
	.set_max_size = handle_set_max_size,
	.set_min_size = handle_set_min_size,
	.set_maximized = handle_maximized,
	.unset_maximized = handle_maximized,
	.set_fullscreen = handle_set_fullscreen,
	.unset_fullscreen = handle_unset_fullscreen,
	.set_minimized = handle_set_minimized,
};

void toplevel_create(struct wl_client *client, struct wl_resource *xdg_surface, uint32_t id)
{
	struct xdg_surface *xdg = wl_resource_get_user_data(xdg_surface);

	if (!xdg_surface_set_role(xdg, &role, &xdg_toplevel_interface, &implementation, id))
		return;
	xdg->toplevel = (struct toplevel){ 0 };
	xdg->window.rank = RANK_TOPLEVEL;
	xdg->window.focus = FOCUS_ON_DEMAND;
}
