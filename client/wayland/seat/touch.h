/* wl_touch. Points are on the screen, and each stays with the surface that it began on. */
#pragma once

#include "client/wayland/seat/seat.h"

void touch_down(struct seat *seat, uint32_t time, uint32_t id, double x, double y);
void touch_motion(struct seat *seat, uint32_t time, uint32_t id, double x, double y);
void touch_up(struct seat *seat, uint32_t time, uint32_t id);
/* Wayland can only cancel all of an app's touches, so its other ones end too. */
void touch_cancel(struct seat *seat, uint32_t id);
/* Ends every wl_touch point of the app that owns @surface. */
void touch_cancel_app(struct seat *seat, const struct surface *surface);
void touch_cancel_all(struct seat *seat);

bool touch_is_any_down(const struct seat *seat);
void touch_forget_surface(struct seat *seat, const struct surface *surface);
