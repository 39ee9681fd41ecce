/* xdg_positioner: the rules for where a popup goes. */
#pragma once

#include "client/wayland/server.h"

/* The rules along x or along y. */
struct positioner_axis {
	int32_t size, anchor_start, anchor_size, offset;
	/* -1 for left or top, 0 for the middle, 1 for right or bottom. */
	int anchor, gravity;
	bool may_flip, may_slide, may_resize;
};

struct positioner {
	struct positioner_axis x, y;
	bool has_anchor_rect, is_reactive;
};

void positioner_create_resource(struct wl_client *client, struct wl_resource *wm_base, uint32_t id);

static inline bool positioner_is_complete(const struct positioner *positioner)
{
	return positioner->x.size > 0 && positioner->has_anchor_rect;
}

/* The result and @bounds are relative to the parent's window geometry. */
struct rect positioner_place(const struct positioner *positioner, struct rect bounds);
