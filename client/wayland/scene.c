/* Turns the windows into views: where each surface is on the screen, and whether it is covered. */
#include "client/wayland/scene.h"

#include <math.h>

struct box view_to_surface(const struct view *view, struct box box)
{
	return (struct box){ (box.left - view->x) / view->scale, (box.top - view->y) / view->scale,
			     (box.right - view->x) / view->scale,
			     (box.bottom - view->y) / view->scale };
}

struct box view_to_screen(const struct view *view, struct box box)
{
	return (struct box){ view->x + box.left * view->scale, view->y + box.top * view->scale,
			     view->x + box.right * view->scale,
			     view->y + box.bottom * view->scale };
}

struct fixed_point view_locate(const struct view *view, double x, double y)
{
	struct box point = view_to_surface(view, (struct box){ x, y, x, y });

	return (struct fixed_point){
		wl_fixed_from_double(CLAMP(point.left, -POSITION_MAX, POSITION_MAX)),
		wl_fixed_from_double(CLAMP(point.top, -POSITION_MAX, POSITION_MAX)),
	};
}

static bool is_opaque(const struct surface *surface, struct box part)
{
	const struct picture_copy *copy = surface->picture.latest;

	return copy && (!format_is(copy->image.format, FORMAT_ALPHA) ||
			region_contains(&surface->opaque,
					rect_intersect(box_round(part), surface_rect(surface))));
}

static void add_view(struct window *window, struct surface *surface, double x, double y)
{
	struct view *view = &surface->view;
	struct box part;

	view->window = window;
	view->x = x;
	view->y = y;
	view->scale = window->scale;
	view->bounds = box_round(view_to_screen(view, box_from_rect(surface_rect(surface))));
	view->bounds = rect_intersect(view->bounds, window->clip);
	part = view_to_surface(view, box_from_rect(view->bounds));
	view->crop = mapping_to_buffer(&surface->mapping, part);
	if (rect_is_empty(view->crop))
		view->bounds = view->crop;
	view->is_on_screen = !rect_is_empty(view->bounds);
	view->is_opaque = is_opaque(surface, part);
	list_add(&window->server->views, &view->link);
}

static void add_tree(struct window *window, struct surface *surface, double x, double y)
{
	if (!surface_has_content(surface))
		return;
	list_for_each(struct stack_entry, entry, &surface->stack, link) {
		struct surface *child = entry->surface;

		if (child == surface)
			add_view(window, surface, x, y);
		else
			add_tree(window, child, x + child->x * window->scale,
				 y + child->y * window->scale);
	}
}

/* Whether the opaque views of @window leave no gap in its geometry. */
static bool is_window_opaque(const struct window *window)
{
	struct damage gaps = { 0 };

	damage_add(&gaps, rect_intersect(window_bounds(window), window->clip));
	list_for_each(struct view, view, &window->server->views, link)
		if (view->window == window && view->is_opaque)
			damage_subtract(&gaps, view->bounds);
	return gaps.count == 0;
}

/* So that an older app does not show in the margins of one that was scaled to fit. */
static void hide_older_toplevels(struct server *server)
{
	bool hides = false;

	list_for_each_reverse(struct window, window, &server->windows, link) {
		window->is_hidden = hides && window->rank == RANK_TOPLEVEL;
		hides = hides ||
			(window->hides_older && !window->is_pinned && is_window_opaque(window));
	}
	list_for_each(struct window, window, &server->windows, link)
		if (window_is_popup(window))
			window->is_hidden = window->parent->is_hidden;
	list_for_each_safe(struct view, view, &server->views, link)
		if (view->window->is_hidden)
			list_remove(&view->link);
}

static void find_covered(struct server *server)
{
	struct damage uncovered = { 1, { screen_rect(server) } };

	list_for_each_reverse(struct view, view, &server->views, link) {
		view->is_covered = true;
		for (int i = 0; view->is_covered && i < uncovered.count; i++)
			view->is_covered = !rect_overlaps(uncovered.rects[i], view->bounds);
		if (view->is_covered)
			continue;
		view->window->is_visible = true;
		if (view->is_opaque)
			damage_subtract(&uncovered, view->bounds);
	}
}

void scene_update(struct server *server)
{
	if (!server->is_scene_stale)
		return;
	server->is_scene_stale = false;
	server->is_scene_unsent = true;
	list_for_each(struct surface, surface, &server->surfaces, link) {
		list_remove(&surface->view.link);
		surface->view.is_on_screen = false;
	}
	list_for_each(struct window, window, &server->windows, link) {
		window->ops->place(window);
		window->is_visible = false;
		if (window->is_pinned) {
			window->x = window->pinned_x;
			window->y = window->pinned_y;
		}
	}
	for (enum window_rank rank = 0; rank < N_RANKS; rank++)
		list_for_each(struct window, window, &server->windows, link)
			if (window->rank == rank)
				add_tree(window, window->surface, window->x, window->y);
	hide_older_toplevels(server);
	find_covered(server);
}

struct surface *scene_surface_at(struct server *server, double x, double y)
{
	struct rect pixel = { (int32_t)floor(x), (int32_t)floor(y), 1, 1 };

	scene_update(server);
	list_for_each_reverse(struct view, view, &server->views, link) {
		struct surface *surface = CONTAINER_OF(view, struct surface, view);
		struct box point = view_to_surface(view, (struct box){ x, y, x, y });

		if (view->window->rank == RANK_DRAG_ICON || !rect_contains(view->bounds, pixel))
			continue;
		/* A scaled view's edge is rounded, so the point can be just outside the surface. */
		if (region_contains(&surface->input,
				    (struct rect){ (int32_t)MAX(point.left, 0),
						   (int32_t)MAX(point.top, 0), 1, 1 }))
			return surface;
	}
	return NULL;
}
