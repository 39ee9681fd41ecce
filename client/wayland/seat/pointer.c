/* wl_pointer. No cursor is drawn. */
#include "client/wayland/seat/pointer.h"

/* In surface coordinates, and in the unit of wl_pointer.axis_value120. */
#define SCROLL_DISTANCE 15
#define SCROLL_VALUE120 120
#define MAX_STEPS 1000

static uint32_t next_serial(const struct pointer *pointer)
{
	return wl_display_next_serial(pointer->server->display);
}

static void end_frame(struct wl_resource *resource)
{
	if (wl_resource_get_version(resource) >= WL_POINTER_FRAME_SINCE_VERSION)
		wl_pointer_send_frame(resource);
}

static void send_enter(struct pointer *pointer, struct wl_resource *resource)
{
	wl_pointer_send_enter(resource, next_serial(pointer), pointer->focus->resource,
			      pointer->position.x, pointer->position.y);
	end_frame(resource);
}

void pointer_add_resource(struct pointer *pointer, struct wl_resource *resource)
{
	resource_add_to_list(resource, &pointer->resources);
	if (resource_belongs_to(resource, pointer->focus))
		send_enter(pointer, resource);
}

void pointer_leave(struct pointer *pointer)
{
	struct wl_resource *resource;

	wl_resource_for_each(resource, &pointer->resources) {
		if (resource_belongs_to(resource, pointer->focus)) {
			wl_pointer_send_leave(resource, next_serial(pointer),
					      pointer->focus->resource);
			end_frame(resource);
		}
	}
	pointer->focus = NULL;
	pointer->n_buttons_down = 0;
}

static void enter(struct pointer *pointer, struct surface *surface, struct fixed_point position)
{
	struct wl_resource *resource;

	pointer_leave(pointer);
	pointer->focus = surface;
	pointer->position = position;
	wl_resource_for_each(resource, &pointer->resources)
		if (resource_belongs_to(resource, surface))
			send_enter(pointer, resource);
}

static void send_motion(struct pointer *pointer, uint32_t time)
{
	struct wl_resource *resource;

	wl_resource_for_each(resource, &pointer->resources) {
		if (resource_belongs_to(resource, pointer->focus)) {
			wl_pointer_send_motion(resource, time, pointer->position.x,
					       pointer->position.y);
			end_frame(resource);
		}
	}
}

void pointer_move(struct pointer *pointer, uint32_t time, double x, double y)
{
	struct surface *surface =
		pointer->n_buttons_down ? pointer->focus : scene_surface_at(pointer->server, x, y);
	struct fixed_point position;

	if (!surface) {
		pointer_leave(pointer);
		return;
	}
	position = view_locate(&surface->view, x, y);
	if (surface != pointer->focus)
		enter(pointer, surface, position);
	else if ((position.x == pointer->position.x && position.y == pointer->position.y) ||
		 client_is_congested(surface_client(surface)))
		return;
	/* Also after an enter event, since some apps only take the position from a motion. */
	pointer->position = position;
	send_motion(pointer, time);
}

void pointer_button(struct pointer *pointer, uint32_t time, uint32_t button, bool is_pressed)
{
	uint32_t serial = next_serial(pointer);
	struct wl_resource *resource;

	scene_update(pointer->server);
	if (is_pressed && pointer->focus && view_is_in_scene(&pointer->focus->view))
		window_note_press(pointer->focus->view.window);
	else if (is_pressed)
		windows_end_grabs(pointer->server, NULL);
	if (!pointer->focus || (!is_pressed && pointer->n_buttons_down == 0))
		return;
	pointer->n_buttons_down += is_pressed ? 1 : -1;
	if (is_pressed)
		pointer->press_serial = serial;
	wl_resource_for_each(resource, &pointer->resources) {
		if (resource_belongs_to(resource, pointer->focus)) {
			wl_pointer_send_button(resource, serial, time, button, is_pressed);
			end_frame(resource);
		}
	}
}

void pointer_scroll(struct pointer *pointer, struct surface *surface, uint32_t time, int32_t steps)
{
	uint32_t axis = WL_POINTER_AXIS_VERTICAL_SCROLL;
	struct wl_resource *resource;

	if (client_is_congested(surface_client(surface)))
		return;
	if (pointer->focus != surface && pointer->n_buttons_down == 0)
		enter(pointer, surface,
		      (struct fixed_point){ wl_fixed_from_int(surface->mapping.width / 2),
					    wl_fixed_from_int(surface->mapping.height / 2) });
	steps = CLAMP(steps, -MAX_STEPS, MAX_STEPS);
	wl_resource_for_each(resource, &pointer->resources) {
		int version = wl_resource_get_version(resource);

		if (!resource_belongs_to(resource, pointer->focus))
			continue;
		if (version >= WL_POINTER_AXIS_SOURCE_SINCE_VERSION)
			wl_pointer_send_axis_source(resource, WL_POINTER_AXIS_SOURCE_WHEEL);
		if (version >= WL_POINTER_AXIS_VALUE120_SINCE_VERSION)
			wl_pointer_send_axis_value120(resource, axis, steps * SCROLL_VALUE120);
		else if (version >= WL_POINTER_AXIS_DISCRETE_SINCE_VERSION)
			wl_pointer_send_axis_discrete(resource, axis, steps);
		wl_pointer_send_axis(resource, time, axis,
				     wl_fixed_from_int(steps * SCROLL_DISTANCE));
		end_frame(resource);
	}
}
