/* Drag-and-drop with a finger. Each function does nothing if there is no drag. */
#pragma once

#include "client/wayland/seat/seat.h"

void drag_handle_start(struct wl_client *client, struct wl_resource *device,
		       struct wl_resource *source, struct wl_resource *origin,
		       struct wl_resource *icon, uint32_t serial);

void drag_move(struct seat *seat, uint32_t time, double x, double y);
void drag_drop(struct seat *seat);
void drag_cancel(struct seat *seat);
void drag_forget_surface(struct seat *seat, const struct surface *surface);
