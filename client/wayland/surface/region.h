/* wl_region: an exact set of pixels, as disjoint rectangles. */
#pragma once

#include "client/wayland/app.h"

/* All zeros is empty. The rectangles are charged to the app that is passed with it. */
struct region {
	struct rect *rects;
	size_t count;
};

void region_create_resource(struct wl_client *client, struct wl_resource *compositor, uint32_t id);

/* Copies the region of a wl_region resource. */
void region_copy(struct region *region, struct app *app, struct wl_resource *resource);
void region_set_infinite(struct region *region, struct app *app);
void region_clear(struct region *region, struct app *app);
/* Leaves @from empty. */
void region_move(struct region *to, struct region *from, struct app *app);

bool region_contains(const struct region *region, struct rect rect);
