/* Turns the windows into views: where each surface is on the screen, and whether it is covered. */
#pragma once

#include "client/wayland/window.h"

/* Places the windows and builds the server's `views`, if anything has changed. */
void scene_update(struct server *server);

/* The topmost surface that takes input at a point of the screen, or NULL. */
struct surface *scene_surface_at(struct server *server, double x, double y);

/* From screen coordinates to the surface's, and back. */
struct box view_to_surface(const struct view *view, struct box box);
struct box view_to_screen(const struct view *view, struct box box);

/* A point of the screen in the surface's coordinates, as input events carry it. */
struct fixed_point {
	wl_fixed_t x, y;
};

struct fixed_point view_locate(const struct view *view, double x, double y);

static inline bool view_is_in_scene(const struct view *view)
{
	return !list_empty(&view->link);
}
