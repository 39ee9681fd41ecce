/* wl_touch, and the pointer that stands in for it in apps that never ask for touches. */
#include "client/wayland/seat/touch.h"

#include <linux/input-event-codes.h>

#include "client/wayland/seat/drag.h"
#include "common/clock.h"

static struct touch_point *find_point(struct seat *seat, uint32_t id)
{
	for (int i = 0; i < MAX_TOUCHES; i++)
		if (seat->touches[i].use != TOUCH_UNUSED && seat->touches[i].id == id)
			return &seat->touches[i];
	return NULL;
}

static struct touch_point *find_use(struct seat *seat, enum touch_use use)
{
	for (int i = 0; i < MAX_TOUCHES; i++)
		if (seat->touches[i].use == use)
			return &seat->touches[i];
	return NULL;
}

bool touch_is_any_down(const struct seat *seat)
{
	for (int i = 0; i < MAX_TOUCHES; i++)
		if (seat->touches[i].use != TOUCH_UNUSED)
			return true;
	return false;
}

void touch_down(struct seat *seat, uint32_t time, uint32_t id, double x, double y)
{
	struct surface *surface = scene_surface_at(seat->server, x, y);
	struct touch_point *point = find_use(seat, TOUCH_UNUSED);
	struct wl_resource *resource;
	struct fixed_point position;

	if (!surface)
		windows_end_grabs(seat->server, NULL);
	if (!surface || !point || find_point(seat, id))
		return;
	window_note_press(surface->view.window);
	if (client_is_congested(surface_client(surface)))
		return;
	*point = (struct touch_point){
		TOUCH_UNUSED, id, wl_display_next_serial(seat->server->display), surface, x, y
	};
	position = view_locate(&surface->view, x, y);
	wl_resource_for_each(resource, &seat->touch_resources) {
		if (!resource_belongs_to(resource, surface))
			continue;
		point->use = TOUCH_AS_TOUCH;
		wl_touch_send_down(resource, point->serial, time, surface->resource, (int32_t)id,
				   position.x, position.y);
		wl_touch_send_frame(resource);
	}
	if (point->use == TOUCH_UNUSED && !find_use(seat, TOUCH_AS_POINTER)) {
		point->use = TOUCH_AS_POINTER;
		pointer_move(&seat->pointer, time, x, y);
		pointer_button(&seat->pointer, time, BTN_LEFT, true);
		point->serial = seat->pointer.press_serial;
	}
}

void touch_motion(struct seat *seat, uint32_t time, uint32_t id, double x, double y)
{
	struct touch_point *point = find_point(seat, id);
	struct wl_resource *resource;
	struct fixed_point position;

	if (!point)
		return;
	point->x = x;
	point->y = y;
	scene_update(seat->server);
	if (point->use == TOUCH_AS_DRAG)
		drag_move(seat, time, x, y);
	if (point->use == TOUCH_AS_POINTER)
		pointer_move(&seat->pointer, time, x, y);
	if (point->use != TOUCH_AS_TOUCH || client_is_congested(surface_client(point->surface)))
		return;
	position = view_locate(&point->surface->view, x, y);
	wl_resource_for_each(resource, &seat->touch_resources) {
		if (resource_belongs_to(resource, point->surface)) {
			wl_touch_send_motion(resource, time, (int32_t)id, position.x, position.y);
			wl_touch_send_frame(resource);
		}
	}
}

void touch_up(struct seat *seat, uint32_t time, uint32_t id)
{
	struct touch_point *point = find_point(seat, id);
	struct wl_resource *resource;

	if (!point)
		return;
	if (point->use == TOUCH_AS_DRAG)
		drag_drop(seat);
	if (point->use == TOUCH_AS_POINTER)
		pointer_button(&seat->pointer, time, BTN_LEFT, false);
	wl_resource_for_each(resource, &seat->touch_resources) {
		if (point->use == TOUCH_AS_TOUCH && resource_belongs_to(resource, point->surface)) {
			wl_touch_send_up(resource, wl_display_next_serial(seat->server->display),
					 time, (int32_t)id);
			wl_touch_send_frame(resource);
		}
	}
	point->use = TOUCH_UNUSED;
}

void touch_cancel_app(struct seat *seat, const struct surface *surface)
{
	struct wl_resource *resource;

	wl_resource_for_each(resource, &seat->touch_resources)
		if (resource_belongs_to(resource, surface))
			wl_touch_send_cancel(resource);
	for (int i = 0; i < MAX_TOUCHES; i++)
		if (seat->touches[i].use == TOUCH_AS_TOUCH &&
		    resource_belongs_to(seat->touches[i].surface->resource, surface))
			seat->touches[i].use = TOUCH_UNUSED;
}

/* A pointer has no cancel event. Toolkits do not take a release outside the surface as a click. */
static void cancel_pointer(struct pointer *pointer, const struct view *view)
{
	uint32_t time = time_to_ms(clock_now());

	pointer_move(pointer, time, view->x - 1, view->y - 1);
	pointer_button(pointer, time, BTN_LEFT, false);
	pointer_leave(pointer);
}

void touch_cancel(struct seat *seat, uint32_t id)
{
	struct touch_point *point = find_point(seat, id);

	if (!point)
		return;
	if (point->use == TOUCH_AS_DRAG)
		drag_cancel(seat);
	else if (point->use == TOUCH_AS_POINTER)
		cancel_pointer(&seat->pointer, &point->surface->view);
	else
		touch_cancel_app(seat, point->surface);
	point->use = TOUCH_UNUSED;
}

void touch_cancel_all(struct seat *seat)
{
	for (int i = 0; i < MAX_TOUCHES; i++)
		if (seat->touches[i].use != TOUCH_UNUSED)
			touch_cancel(seat, seat->touches[i].id);
}

void touch_forget_surface(struct seat *seat, const struct surface *surface)
{
	for (int i = 0; i < MAX_TOUCHES; i++) {
		struct touch_point *point = &seat->touches[i];

		if (point->use == TOUCH_UNUSED || point->surface != surface)
			continue;
		if (point->use == TOUCH_AS_TOUCH)
			touch_up(seat, time_to_ms(clock_now()), point->id);
		point->use = TOUCH_UNUSED;
	}
}
