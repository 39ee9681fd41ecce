/* wl_surface: its pending, cached and current state, and its place in a tree of subsurfaces. */
#pragma once

#include "client/wayland/surface/mapping.h"
#include "client/wayland/surface/picture.h"
#include "client/wayland/surface/region.h"

struct surface;

/* Each function is optional, and is only called while the surface has `role_data`. */
struct surface_role {
	const char *name;
	/* After the surface's state has been applied. */
	void (*committed)(struct surface *surface);
	void (*surface_destroyed)(struct surface *surface);
	/* When a buffer is attached, before any commit. */
	void (*attached)(struct surface *surface);
};

enum surface_field {
	SURFACE_BUFFER = 1 << 0,
	SURFACE_OPAQUE = 1 << 1,
	SURFACE_INPUT = 1 << 2,
};

struct surface_state {
	/* Which of the next three are set. */
	unsigned int fields;
	struct shm_buffer *buffer;
	struct region opaque, input;
	/* In surface coordinates, and in buffer pixels. */
	struct damage damage, buffer_damage;
	struct mapping_settings settings;
	/* wl_callback and wp_presentation_feedback resources. */
	struct wl_list callbacks, feedbacks;
};

/* A surface's place among its siblings, or among its own children. */
struct stack_entry {
	struct list link, pending_link;
	struct surface *surface;
};

/* Where a surface is on the screen. scene.c sets it. */
struct view {
	/* In the server's views, or empty if the surface is not in the scene. */
	struct list link;
	struct window *window;
	/* Screen position = x + scale * surface position. */
	double x, y, scale;
	/* The part that is on the screen, and the buffer pixels that fill it. */
	struct rect bounds, crop;
	bool is_opaque, is_covered;
	/* Also while its window is hidden behind a newer one. */
	bool is_on_screen;
	/* The app has been told that the surface is on the output. */
	bool has_entered;
};

struct surface {
	struct list link;
	struct server *server;
	struct app *app;
	struct wl_resource *resource, *viewport;
	/* Unique for the life of the process, whereas an address can be reused. */
	uint64_t id;

	/* A role never changes once it is set. Its data is NULL while there is no role object. */
	const struct surface_role *role;
	void *role_data;
	/* For a role with several kinds of role object: the kind, which never changes either. */
	const struct wl_interface *role_interface;

	struct surface_state pending, cached;
	bool has_cached;

	struct mapping mapping;
	struct region opaque, input;
	/* Changes whenever `input` does. */
	uint64_t input_id;
	struct picture picture;
	/* A committed buffer that could not be copied at once, and its damage. */
	struct shm_buffer *unread;
	struct damage unread_damage;
	int64_t charged_pixels;

	/* Committed by the app, and not yet sent to the daemon. */
	struct wl_list callbacks, feedbacks;
	/* The daemon's next frame event answers these. */
	struct wl_list sent_callbacks;
	/* It has a commit that the daemon has not been sent. */
	bool is_unsent;
	/*
	 * Since the last frame event, the daemon has been sent its pixels, or two of its commits.
	 * Newer commits then wait for the next frame event.
	 */
	bool is_throttled, was_sent;

	struct surface *parent;
	bool is_synchronized;
	int32_t x, y, pending_x, pending_y;
	/* The children and the surface itself, bottom first. */
	struct list stack, pending_stack;
	struct stack_entry own_entry, entry_in_parent;

	struct view view;
};

static inline struct surface *surface_from_resource(struct wl_resource *resource)
{
	return wl_resource_get_user_data(resource);
}

static inline struct wl_client *surface_client(const struct surface *surface)
{
	return wl_resource_get_client(surface->resource);
}

/* Whether @resource is of the app that owns @surface, which may be NULL. */
static inline bool resource_belongs_to(struct wl_resource *resource, const struct surface *surface)
{
	return surface && wl_resource_get_client(resource) == surface_client(surface);
}

static inline bool surface_has_content(const struct surface *surface)
{
	return surface->mapping.buffer_width > 0;
}

static inline struct rect surface_rect(const struct surface *surface)
{
	return (struct rect){ 0, 0, surface->mapping.width, surface->mapping.height };
}

/* Whether a buffer is attached or committed. */
bool surface_has_buffer(const struct surface *surface);

/* False, after @error_code on @error_resource, if it has another role or a role object. */
bool surface_check_role(struct surface *surface, const struct surface_role *role,
			struct wl_resource *error_resource, uint32_t error_code);

/* The rectangle around the surface and its mapped subsurfaces. */
struct rect surface_tree_bounds(const struct surface *surface);

void surface_commit(struct surface *surface);
/* Whether its commits wait for its parent's. */
bool surface_is_synchronized(const struct surface *surface);
/* Applies the cached state, and that of the subsurfaces that waited for it. */
void surface_apply_cached(struct surface *surface);
void surface_remove_from_parent(struct surface *surface);

/* Copies the buffer that is still unread, if the daemon has released a copy by now. */
void surface_read_buffer(struct surface *surface);

/* Destroys wp_presentation_feedback resources, and tells their apps that nothing was shown. */
void feedbacks_discard(struct wl_list *feedbacks);
