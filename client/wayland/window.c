/* The window policy that all shell protocols share: order, fitting, grabs and keyboard focus. */
#include "client/wayland/window.h"

#include <math.h>

void window_init(struct window *window, const struct window_ops *ops, struct surface *surface)
{
	*window = (struct window){
		.ops = ops, .server = surface->server, .surface = surface, .scale = 1
	};
	list_init(&window->link);
	list_add(&surface->server->all_windows, &window->all_link);
}

void window_finish(struct window *window)
{
	window_unmap(window);
	list_remove(&window->all_link);
	window->parent = NULL;
}

bool window_descends_from(const struct window *window, const struct window *ancestor)
{
	while (window && window != ancestor)
		window = window->parent;
	return window;
}

static void move_to_top(struct window *window)
{
	list_remove(&window->link);
	list_add(&window->server->windows, &window->link);
	window->focus_id = ++window->server->last_id;
}

void window_map(struct window *window)
{
	struct server *server = window->server;

	move_to_top(window);
	list_for_each_safe(struct window, other, &server->windows, link) {
		if (other == window)
			break;
		if (window_descends_from(other, window))
			move_to_top(other);
	}
	server->is_scene_stale = true;
}

static struct window *find_popup_of(const struct window *parent)
{
	list_for_each_reverse(struct window, window, &parent->server->all_windows, all_link)
		if (window->parent == parent && window_is_popup(window))
			return window;
	return NULL;
}

void window_unmap(struct window *window)
{
	struct server *server = window->server;
	struct window *popup;

	while ((popup = find_popup_of(window)))
		popup->ops->dismiss(popup);
	list_remove(&window->link);
	list_for_each(struct window, other, &server->all_windows, all_link)
		if (other->parent == window)
			other->parent = window->parent;
	window->is_visible = window->is_active = false;
	server->is_scene_stale = true;
}

void window_fit(struct window *window, struct rect area)
{
	struct rect geometry = window->geometry;
	double scale = MIN(1, MIN((double)area.width / MAX(geometry.width, 1),
				  (double)area.height / MAX(geometry.height, 1)));
	double x = area.x + floor(MAX(area.width - geometry.width * scale, 0) / 2);
	double y = area.y + floor(MAX(area.height - geometry.height * scale, 0) / 2);

	window->scale = scale;
	window->x = x - geometry.x * scale;
	window->y = y - geometry.y * scale;
}

struct rect window_bounds(const struct window *window)
{
	struct box box = box_from_rect(window->geometry);
	double scale = window->scale;

	return box_round((struct box){ window->x + box.left * scale, window->y + box.top * scale,
				       window->x + box.right * scale,
				       window->y + box.bottom * scale });
}

static struct window *find_grab(struct server *server, const struct wl_client *except)
{
	list_for_each_reverse(struct window, window, &server->windows, link)
		if (window->has_grab && surface_client(window->surface) != except)
			return window;
	return NULL;
}

void windows_end_grabs(struct server *server, const struct wl_client *client)
{
	struct window *popup;

	while ((popup = find_grab(server, client)))
		popup->ops->dismiss(popup);
}

static struct window *popup_owner(struct window *window)
{
	while (window_is_popup(window) && window->parent)
		window = window->parent;
	return window;
}

void window_note_press(struct window *window)
{
	struct window *owner = popup_owner(window);

	/* An on-screen keyboard must be able to type into a popup. */
	if (owner->focus == FOCUS_NEVER)
		return;
	windows_end_grabs(window->server, surface_client(window->surface));
	owner->focus_id = ++window->server->last_id;
	window->server->is_scene_stale = true;
}

static bool has_better_claim(const struct window *window, const struct window *best)
{
	if (window->focus != best->focus)
		return window->focus > best->focus;
	if (window->focus == FOCUS_EXCLUSIVE && window->rank != best->rank)
		return window->rank > best->rank;
	return window->focus_id > best->focus_id;
}

struct window *windows_choose_focus(struct server *server)
{
	struct window *best = NULL, *grab = find_grab(server, NULL);

	list_for_each(struct window, window, &server->windows, link)
		if (window->focus != FOCUS_NEVER && !window->is_hidden &&
		    (!best || has_better_claim(window, best)))
			best = window;
	if (grab && popup_owner(grab)->focus != FOCUS_NEVER &&
	    (!best || best->focus != FOCUS_EXCLUSIVE || best == popup_owner(grab)))
		best = grab;
	list_for_each(struct window, window, &server->windows, link)
		window->is_active = best && window == popup_owner(best);
	return best;
}
