/* xdg_surface: what toplevels and popups share. */
#pragma once

#include "client/wayland/shell/positioner.h"
#include "client/wayland/window.h"
#include "xdg-shell-protocol.h"

struct xdg_surface;

struct xdg_role {
	struct window_ops window_ops;
	/* Runs at each commit, before the window is mapped. False after an error, or to ignore it.
	 */
	bool (*commit)(struct xdg_surface *xdg);
	/* Answers the commit that comes before the first buffer. */
	void (*configure_first)(struct xdg_surface *xdg);
	void (*mapped)(struct xdg_surface *xdg);
	/* Optional. After a commit without a buffer has taken the window off the screen. */
	void (*unmapped)(struct xdg_surface *xdg);
};

struct toplevel_state {
	int32_t width, height;
	bool is_maximized, is_fullscreen, is_activated;
};

/* 0 is no limit. */
struct size_limits {
	int32_t min_width, min_height, max_width, max_height;
};

struct toplevel {
	/* As last sent. */
	struct toplevel_state state;
	bool wants_fullscreen;
	struct size_limits limits, pending_limits;
};

struct popup {
	struct positioner positioner;
	/* Relative to the parent's geometry: as last sent, and as the app has last acknowledged. */
	struct rect sent, current;
	bool is_dismissed;
};

/* The user data of the xdg_surface resource, and of its role's resource until this is freed. */
struct xdg_surface {
	struct wl_resource *resource, *wm_base, *role_resource, *decoration;
	/* NULL once the app has destroyed it. */
	struct surface *surface;
	/* NULL without a role resource. `window` and the union are only valid with one. */
	const struct xdg_role *role;
	struct window window;
	union {
		struct toplevel toplevel;
		struct popup popup;
	};
	/* Empty if the app has not set one. */
	struct rect geometry;
	/* Each xdg_surface counts its own configure events. */
	uint32_t sent_serial, acked_serial;
	/* A serial that the app may still acknowledge after later ones. */
	uint32_t spare_serial;
	bool is_configured;
	/*
	 * It may have a buffer. Unmapping does not clear this: some compositors let a window come
	 * back without a new configure event, and an app that relies on it does no harm.
	 */
	bool has_acked;
};

static inline struct xdg_surface *xdg_from_window(struct window *window)
{
	return CONTAINER_OF(window, struct xdg_surface, window);
}

/* For a toplevel's or popup's resource. NULL if its surface is gone. */
static inline struct xdg_surface *xdg_from_role_resource(struct wl_resource *resource)
{
	struct xdg_surface *xdg = wl_resource_get_user_data(resource);

	return xdg && xdg->role ? xdg : NULL;
}

/* Makes the role's resource. False after an error. */
bool xdg_surface_set_role(struct xdg_surface *xdg, const struct xdg_role *role,
			  const struct wl_interface *interface, const void *implementation,
			  uint32_t id);
/* Ends a sequence of configure events. */
void xdg_surface_end_configure(struct xdg_surface *xdg);
/* Whether the app is so far behind that a configure event should wait for its next answer. */
bool xdg_surface_is_behind(const struct xdg_surface *xdg);

/* Makes an xdg_surface. @implementation holds the three handlers below, and those of the roles. */
void xdg_surface_create(struct wl_resource *wm_base, uint32_t id, struct surface *surface,
			const struct xdg_surface_interface *implementation);
void xdg_surface_handle_destroy(struct wl_client *client, struct wl_resource *resource);
void xdg_surface_handle_set_geometry(struct wl_client *client, struct wl_resource *resource,
				     int32_t x, int32_t y, int32_t width, int32_t height);
void xdg_surface_handle_ack_configure(struct wl_client *client, struct wl_resource *resource,
				      uint32_t serial);
