/* A surface of the layer shell: a wallpaper, a bar, an on-screen keyboard or an overlay. */
#pragma once

#include "client/wayland/window.h"
#include "wlr-layer-shell-unstable-v1-protocol.h"

/* The rules along x or along y. The start is the left or the top. */
struct layer_axis {
	/* 0 to span the screen. */
	int32_t size;
	int32_t margin_start, margin_end;
	bool anchors_start, anchors_end;
};

struct layer_state {
	struct layer_axis x, y;
	int32_t exclusive_zone;
	uint32_t layer, keyboard_interactivity;
};

struct layer_surface {
	/* In the server's layer surfaces, from its first commit until it is unmapped. */
	struct list link;
	struct wl_resource *resource;
	struct window window;
	struct layer_state pending, current;
	/* The part of the screen that its anchors refer to. */
	struct rect bounds;
	int32_t sent_width, sent_height;
	/* Each one counts its own configure events. */
	uint32_t sent_serial;
	bool needs_configure;
	/* It may have a buffer. As with an xdg_surface, unmapping does not clear this. */
	bool has_acked;
};

extern const struct window_ops layer_window_ops;
