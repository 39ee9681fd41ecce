/* xdg_positioner: the rules for where a popup goes. */
#include "client/wayland/shell/positioner.h"

#include <stdlib.h>

#include "xdg-shell-protocol.h"

struct span {
	int32_t start, end;
};

static struct span place_freely(const struct positioner_axis *axis, int direction)
{
	int32_t anchor =
		axis->anchor_start + axis->anchor_size * (direction * axis->anchor + 1) / 2;
	int32_t start = anchor + axis->offset - axis->size * (1 - direction * axis->gravity) / 2;

	return (struct span){ start, start + axis->size };
}

static bool fits(struct span span, struct span bounds)
{
	return span.start >= bounds.start && span.end <= bounds.end;
}

static struct span place_axis(const struct positioner_axis *axis, struct span bounds)
{
	struct span span = place_freely(axis, 1);

	if (!fits(span, bounds) && axis->may_flip && fits(place_freely(axis, -1), bounds))
		return place_freely(axis, -1);
	if (axis->may_slide) {
		/* It slides until one edge is inside, or until the other would leave. */
		int32_t to_start = bounds.start - span.start, to_end = bounds.end - span.end;
		int32_t shift = CLAMP(0, MIN(to_start, to_end), MAX(to_start, to_end));

		span = (struct span){ span.start + shift, span.end + shift };
	}
	if (axis->may_resize && MAX(span.start, bounds.start) < MIN(span.end, bounds.end))
		span = (struct span){ MAX(span.start, bounds.start), MIN(span.end, bounds.end) };
	return span;
}

struct rect positioner_place(const struct positioner *positioner, struct rect bounds)
{
	struct span x =
		place_axis(&positioner->x, (struct span){ bounds.x, bounds.x + bounds.width });
	struct span y =
		place_axis(&positioner->y, (struct span){ bounds.y, bounds.y + bounds.height });

	return (struct rect){ x.start, y.start, x.end - x.start, y.end - y.start };
}

static struct positioner *positioner_if(struct wl_resource *resource, bool is_valid,
					const char *fault)
{
	if (is_valid)
		return wl_resource_get_user_data(resource);
	wl_resource_post_error(resource, XDG_POSITIONER_ERROR_INVALID_INPUT, "%s", fault);
	return NULL;
}

static void handle_set_size(struct wl_client *client, struct wl_resource *resource, int32_t width,
			    int32_t height)
{
	struct positioner *positioner =
		positioner_if(resource, width > 0 && height > 0, "the size must be positive");

	if (!positioner)
		return;
	positioner->x.size = clamp_position(width);
	positioner->y.size = clamp_position(height);
}

static void handle_set_anchor_rect(struct wl_client *client, struct wl_resource *resource,
				   int32_t x, int32_t y, int32_t width, int32_t height)
{
	struct positioner *positioner = positioner_if(resource, width >= 0 && height >= 0,
						      "the anchor rectangle's size is negative");
	struct rect rect = rect_from_app(x, y, width, height);

	if (!positioner)
		return;
	positioner->x.anchor_start = rect.x;
	positioner->y.anchor_start = rect.y;
	positioner->x.anchor_size = rect.width;
	positioner->y.anchor_size = rect.height;
	positioner->has_anchor_rect = true;
}

/* Anchors and gravities have the same numbers. */
static const struct {
	int x, y;
} directions[] = {
	[XDG_POSITIONER_ANCHOR_NONE] = { 0, 0 },
	[XDG_POSITIONER_ANCHOR_TOP] = { 0, -1 },
	[XDG_POSITIONER_ANCHOR_BOTTOM] = { 0, 1 },
	[XDG_POSITIONER_ANCHOR_LEFT] = { -1, 0 },
	[XDG_POSITIONER_ANCHOR_RIGHT] = { 1, 0 },
	[XDG_POSITIONER_ANCHOR_TOP_LEFT] = { -1, -1 },
	[XDG_POSITIONER_ANCHOR_BOTTOM_LEFT] = { -1, 1 },
	[XDG_POSITIONER_ANCHOR_TOP_RIGHT] = { 1, -1 },
	[XDG_POSITIONER_ANCHOR_BOTTOM_RIGHT] = { 1, 1 },
};

static void handle_set_anchor(struct wl_client *client, struct wl_resource *resource,
			      uint32_t anchor)
{
	struct positioner *positioner =
		positioner_if(resource, anchor < ARRAY_SIZE(directions), "unknown anchor");

	if (!positioner)
		return;
	positioner->x.anchor = directions[anchor].x;
	positioner->y.anchor = directions[anchor].y;
}

static void handle_set_gravity(struct wl_client *client, struct wl_resource *resource,
			       uint32_t gravity)
{
	struct positioner *positioner =
		positioner_if(resource, gravity < ARRAY_SIZE(directions), "unknown gravity");

	if (!positioner)
		return;
	positioner->x.gravity = directions[gravity].x;
	positioner->y.gravity = directions[gravity].y;
}

static void handle_set_constraint_adjustment(struct wl_client *client, struct wl_resource *resource,
					     uint32_t bits)
{
	struct positioner *positioner = wl_resource_get_user_data(resource);

	positioner->x.may_flip = bits & XDG_POSITIONER_CONSTRAINT_ADJUSTMENT_FLIP_X;
	positioner->y.may_flip = bits & XDG_POSITIONER_CONSTRAINT_ADJUSTMENT_FLIP_Y;
	positioner->x.may_slide = bits & XDG_POSITIONER_CONSTRAINT_ADJUSTMENT_SLIDE_X;
	positioner->y.may_slide = bits & XDG_POSITIONER_CONSTRAINT_ADJUSTMENT_SLIDE_Y;
	positioner->x.may_resize = bits & XDG_POSITIONER_CONSTRAINT_ADJUSTMENT_RESIZE_X;
	positioner->y.may_resize = bits & XDG_POSITIONER_CONSTRAINT_ADJUSTMENT_RESIZE_Y;
}

static void handle_set_offset(struct wl_client *client, struct wl_resource *resource, int32_t x,
			      int32_t y)
{
	struct positioner *positioner = wl_resource_get_user_data(resource);

	positioner->x.offset = clamp_position(x);
	positioner->y.offset = clamp_position(y);
}

static void handle_set_reactive(struct wl_client *client, struct wl_resource *resource)
{
	struct positioner *positioner = wl_resource_get_user_data(resource);

	positioner->is_reactive = true;
}

/* The next two are hints about a parent that is being resized by hand, which never happens here. */
static void handle_set_parent_size(struct wl_client *client, struct wl_resource *resource,
				   int32_t width, int32_t height)
{
}

static void handle_set_parent_configure(struct wl_client *client, struct wl_resource *resource,
					uint32_t serial)
{
}

static const struct xdg_positioner_interface implementation = {
	.destroy = resource_handle_destroy,
	.set_size = handle_set_size,
	.set_anchor_rect = handle_set_anchor_rect,
	.set_anchor = handle_set_anchor,
	.set_gravity = handle_set_gravity,
	.set_constraint_adjustment = handle_set_constraint_adjustment,
	.set_offset = handle_set_offset,
	.set_reactive = handle_set_reactive,
	.set_parent_size = handle_set_parent_size,
	.set_parent_configure = handle_set_parent_configure,
};

static void positioner_destroyed(struct wl_resource *resource)
{
	free(wl_resource_get_user_data(resource));
}

void positioner_create_resource(struct wl_client *client, struct wl_resource *wm_base, uint32_t id)
{
	struct wl_resource *resource;

	resource_create_object(wm_base, &xdg_positioner_interface, id, &implementation,
			       sizeof(struct positioner), positioner_destroyed, &resource);
}
