/* wl_surface: what a commit does. compositor.c takes the requests that lead up to it. */
#include "client/wayland/surface/surface.h"

#include <errno.h>
#include <string.h>

#include "common/clock.h"
#include "presentation-time-protocol.h"
#include "viewporter-protocol.h"

/*
 * An app can send some 80 commits in one turn of the event loop. Beyond so many pixels in a turn,
 * only the last buffer of each surface is copied, at the end of the turn.
 */
#define MAX_PIXELS_IN_TURN (4 << 20)
#define MAX_WAITING_CALLBACKS 256

void feedbacks_discard(struct wl_list *feedbacks)
{
	struct wl_resource *feedback, *next;

	wl_resource_for_each_safe(feedback, next, feedbacks) {
		wp_presentation_feedback_send_discarded(feedback);
		wl_resource_destroy(feedback);
	}
}

bool surface_has_buffer(const struct surface *surface)
{
	return surface->pending.buffer || surface->cached.buffer || surface_has_content(surface);
}

bool surface_check_role(struct surface *surface, const struct surface_role *role,
			struct wl_resource *error_resource, uint32_t error_code)
{
	if (!surface->role || (surface->role == role && !surface->role_data))
		return true;
	wl_resource_post_error(error_resource, error_code, "wl_surface@%u is already a %s",
			       wl_resource_get_id(surface->resource), surface->role->name);
	return false;
}

struct rect surface_tree_bounds(const struct surface *surface)
{
	struct rect bounds = surface_rect(surface);

	list_for_each(struct stack_entry, entry, &surface->stack, link) {
		const struct surface *child = entry->surface;

		if (child != surface && surface_has_content(child))
			bounds = rect_union(bounds, rect_translate(surface_tree_bounds(child),
								   child->x, child->y));
	}
	return bounds;
}

bool surface_is_synchronized(const struct surface *surface)
{
	for (; surface->parent; surface = surface->parent)
		if (surface->is_synchronized)
			return true;
	return false;
}

void surface_remove_from_parent(struct surface *surface)
{
	list_remove(&surface->entry_in_parent.link);
	list_remove(&surface->entry_in_parent.pending_link);
	surface->parent = NULL;
	surface->server->is_scene_stale = true;
}

void surface_read_buffer(struct surface *surface)
{
	int result;

	if (!surface->unread)
		return;
	result = picture_update(&surface->picture, surface->unread, &surface->unread_damage);
	if (result == -EBUSY)
		return;
	if (result < 0)
		wl_resource_post_no_memory(surface->resource);
	surface->app->copied_pixels += damage_area(&surface->unread_damage);
	shm_buffer_release(surface->unread);
	surface->unread = NULL;
	surface->unread_damage.count = 0;
	surface->is_unsent = surface->server->is_scene_stale = true;
}

/* Returns false after a protocol error. */
static bool check_mapping(struct surface *surface, struct mapping *mapping)
{
	enum mapping_fault fault = mapping_update(mapping);
	struct wl_resource *viewport = surface->viewport ? surface->viewport : surface->resource;

	if (fault == MAPPING_SIZE_NOT_MULTIPLE_OF_SCALE)
		wl_resource_post_error(surface->resource, WL_SURFACE_ERROR_INVALID_SIZE,
				       "the buffer's size is not a multiple of its scale");
	else if (fault == MAPPING_SOURCE_NOT_WHOLE)
		wl_resource_post_error(viewport, WP_VIEWPORT_ERROR_BAD_SIZE,
				       "without a destination, the source's size must be whole");
	else if (fault == MAPPING_SOURCE_OUTSIDE_BUFFER)
		wl_resource_post_error(viewport, WP_VIEWPORT_ERROR_OUT_OF_BUFFER,
				       "the source rectangle reaches outside the buffer");
	return fault == MAPPING_OK;
}

static bool charge_pixels(struct surface *surface, const struct mapping *mapping)
{
	int64_t pixels = (int64_t)mapping->buffer_width * mapping->buffer_height;

	if (!app_charge(surface->app, LIMIT_PIXELS, pixels - surface->charged_pixels))
		return false;
	surface->charged_pixels = pixels;
	return true;
}

static void take_buffer(struct surface *surface, struct surface_state *state, bool is_all_new)
{
	struct damage *damage = &surface->unread_damage;
	struct rect whole;

	shm_buffer_release(surface->unread);
	surface->unread = state->buffer;
	state->buffer = NULL;
	if (!surface->unread) {
		picture_clear(&surface->picture);
		return;
	}
	whole = image_rect(&surface->unread->image);
	if (is_all_new) {
		*damage = (struct damage){ 1, { whole } };
	} else {
		for (int i = 0; i < state->buffer_damage.count; i++)
			damage_add(damage, rect_intersect(state->buffer_damage.rects[i], whole));
		for (int i = 0; i < state->damage.count; i++)
			damage_add(damage,
				   mapping_to_buffer(&surface->mapping,
						     box_from_rect(state->damage.rects[i])));
	}
	if (surface->app->copied_pixels < MAX_PIXELS_IN_TURN)
		surface_read_buffer(surface);
}

/* A hidden app that asks for callbacks without waiting would otherwise reach the object limit. */
static void answer_oldest_callbacks(struct wl_list *callbacks)
{
	for (int count = wl_list_length(callbacks); count > MAX_WAITING_CALLBACKS; count--) {
		struct wl_resource *oldest = wl_resource_from_link(callbacks->next);

		wl_callback_send_done(oldest, time_to_ms(clock_now()));
		wl_resource_destroy(oldest);
	}
}

static bool apply_state(struct surface *surface, struct surface_state *state)
{
	struct mapping mapping = surface->mapping;
	bool is_remapped;

	mapping.settings = state->settings;
	if (state->fields & SURFACE_BUFFER) {
		mapping.buffer_width = state->buffer ? state->buffer->image.width : 0;
		mapping.buffer_height = state->buffer ? state->buffer->image.height : 0;
	}
	if (!check_mapping(surface, &mapping) || !charge_pixels(surface, &mapping))
		return false;
	is_remapped = memcmp(&mapping, &surface->mapping, sizeof(mapping)) != 0;
	surface->mapping = mapping;
	if (state->fields & SURFACE_BUFFER)
		take_buffer(surface, state, is_remapped);
	if (state->fields & SURFACE_OPAQUE)
		region_move(&surface->opaque, &state->opaque, surface->app);
	if (state->fields & SURFACE_INPUT) {
		region_move(&surface->input, &state->input, surface->app);
		surface->input_id = ++surface->server->last_id;
	}
	if (state->fields & SURFACE_BUFFER || !wl_list_empty(&state->feedbacks))
		feedbacks_discard(&surface->feedbacks);
	resources_move(&surface->feedbacks, &state->feedbacks);
	resources_move(&surface->callbacks, &state->callbacks);
	answer_oldest_callbacks(&surface->callbacks);
	state->fields = 0;
	state->damage.count = state->buffer_damage.count = 0;
	return true;
}

static void apply_tree(struct surface *surface, bool is_synchronized)
{
	if (!surface->has_cached || !apply_state(surface, &surface->cached))
		return;
	surface->has_cached = false;
	surface->is_unsent = surface->server->is_scene_stale = true;
	list_for_each(struct stack_entry, entry, &surface->pending_stack, pending_link) {
		struct surface *child = entry->surface;

		list_remove(&entry->link);
		list_add(&surface->stack, &entry->link);
		if (child == surface)
			continue;
		child->x = child->pending_x;
		child->y = child->pending_y;
		if (is_synchronized || child->is_synchronized)
			apply_tree(child, true);
	}
	if (surface->role_data && surface->role->committed)
		surface->role->committed(surface);
}

void surface_apply_cached(struct surface *surface)
{
	apply_tree(surface, false);
}

void surface_commit(struct surface *surface)
{
	struct surface_state *pending = &surface->pending, *cached = &surface->cached;

	if (pending->fields & SURFACE_BUFFER) {
		if (pending->buffer)
			pending->buffer->n_committed++;
		shm_buffer_release(cached->buffer);
		cached->buffer = pending->buffer;
		pending->buffer = NULL;
		feedbacks_discard(&cached->feedbacks);
	}
	if (pending->fields & SURFACE_OPAQUE)
		region_move(&cached->opaque, &pending->opaque, surface->app);
	if (pending->fields & SURFACE_INPUT)
		region_move(&cached->input, &pending->input, surface->app);
	damage_add_all(&cached->damage, &pending->damage);
	damage_add_all(&cached->buffer_damage, &pending->buffer_damage);
	resources_move(&cached->callbacks, &pending->callbacks);
	resources_move(&cached->feedbacks, &pending->feedbacks);
	cached->settings = pending->settings;
	cached->fields |= pending->fields;
	pending->fields = 0;
	pending->damage.count = pending->buffer_damage.count = 0;
	surface->has_cached = true;
	if (!surface_is_synchronized(surface))
		surface_apply_cached(surface);
}
