/* The two roles of an xdg_surface. */
#pragma once

#include "client/wayland/shell/xdg_surface.h"

void toplevel_create(struct wl_client *client, struct wl_resource *xdg_surface, uint32_t id);
/* Sends its state even if that has not changed, as the answer to a request. */
void toplevel_configure_again(struct xdg_surface *xdg);

void popup_create(struct wl_client *client, struct wl_resource *xdg_surface, uint32_t id,
		  struct wl_resource *parent, struct wl_resource *positioner);
