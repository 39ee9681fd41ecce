/* The front end's shared state, and the helpers that every protocol file uses. */
#pragma once

#include <wayland-server.h>

#include "common/list.h"
#include "common/rect.h"

#define SERVER_MAX_GLOBALS 16

/* Positions and sizes from apps are cut to this, so that sums over a tree cannot overflow. */
#define POSITION_MAX (1 << 20)

struct server_options {
	/* The daemon's socket and output, or NULL for the defaults. */
	const char *socket, *output;
	/* The part of the output to use. Empty for all of it. */
	int32_t x, y, width, height;
	int32_t z;
	/* XKB names, or NULL for the defaults. */
	const char *layout, *variant, *xkb_options;
	/* For the conformance suite, whose windows draw before they answer a configure event. */
	bool allows_early_buffers;
};

struct global {
	struct server *server;
	const struct wl_interface *interface;
	int version;
	const void *implementation;
	/* Optional. */
	void (*bound)(struct server *server, struct wl_resource *resource);
};

/* Our part of the output. Apps see it as the whole output, with its corner at 0,0. */
struct screen {
	char name[128];
	/* On the daemon's canvas. */
	int32_t canvas_x, canvas_y;
	int32_t width, height, width_mm, height_mm;
	uint32_t refresh_millihz;
};

struct server {
	struct server_options options;
	struct wl_display *display;
	struct global globals[SERVER_MAX_GLOBALS];
	size_t n_globals;

	struct list apps;
	struct wl_listener client_created;

	struct screen screen;
	/* wl_output and zxdg_output_v1 resources. */
	struct wl_list outputs, xdg_outputs;
	/* The part of the screen that bars and keyboards leave. */
	struct rect work_area;

	struct list surfaces, layer_surfaces;
	/* All windows; the mapped ones, oldest first; and the views of the scene, bottom first. */
	struct list all_windows, windows, views;
	uint64_t last_id;
	/* The views must be built again. */
	bool is_scene_stale;
	/* The daemon has not been sent the latest views. */
	bool is_scene_unsent;
	/* Listeners get the struct surface. */
	struct wl_signal surface_destroyed;

	struct daemon *daemon;
	struct seat *seat;
};

/* The resources that it makes have the server as their user data. */
bool global_add(struct server *server, const struct wl_interface *interface, int version,
		const void *implementation, void (*bound)(struct server *, struct wl_resource *));

/* Makes a resource with the client and version of @parent. On failure the client gets an error. */
struct wl_resource *resource_create(struct wl_resource *parent,
				    const struct wl_interface *interface, uint32_t id,
				    const void *implementation, void *data,
				    wl_resource_destroy_func_t destroyed);

/* The same, with @size zeroed bytes as its user data. @destroyed must free them. */
void *resource_create_object(struct wl_resource *parent, const struct wl_interface *interface,
			     uint32_t id, const void *implementation, size_t size,
			     wl_resource_destroy_func_t destroyed, struct wl_resource **resource);

/* Keeps a resource that has no other destructor in @list until it is destroyed. */
void resource_add_to_list(struct wl_resource *resource, struct wl_list *list);
/* Appends all of @from to @to. */
void resources_move(struct wl_list *to, struct wl_list *from);

/* The handler of every plain `destroy` or `release` request. */
void resource_handle_destroy(struct wl_client *client, struct wl_resource *resource);

static inline int32_t clamp_position(int64_t value)
{
	return (int32_t)CLAMP(value, -POSITION_MAX, POSITION_MAX);
}

/* A rectangle from an app, with its edges cut to POSITION_MAX. */
struct rect rect_from_app(int32_t x, int32_t y, int32_t width, int32_t height);

static inline struct rect screen_rect(const struct server *server)
{
	return (struct rect){ 0, 0, server->screen.width, server->screen.height };
}

/* The time in the unit of Wayland's events. */
uint32_t time_to_ms(int64_t time);
