/* wl_compositor, and the requests that change a surface's pending state. */
#include <stdlib.h>

#include "client/wayland/surface/globals.h"
#include "client/wayland/surface/surface.h"

static struct surface_state *pending_of(struct wl_resource *resource)
{
	return &surface_from_resource(resource)->pending;
}

static void handle_attach(struct wl_client *client, struct wl_resource *resource,
			  struct wl_resource *buffer, int32_t x, int32_t y)
{
	struct surface *surface = surface_from_resource(resource);
	struct surface_state *pending = &surface->pending;

	if ((x || y) && wl_resource_get_version(resource) >= WL_SURFACE_OFFSET_SINCE_VERSION) {
		wl_resource_post_error(resource, WL_SURFACE_ERROR_INVALID_OFFSET,
				       "attach takes no offset; use wl_surface.offset");
		return;
	}
	shm_buffer_unref(pending->buffer);
	pending->buffer = shm_buffer_ref(buffer ? wl_resource_get_user_data(buffer) : NULL);
	pending->fields |= SURFACE_BUFFER;
	if (buffer && surface->role_data && surface->role->attached)
		surface->role->attached(surface);
}

static void handle_damage(struct wl_client *client, struct wl_resource *resource, int32_t x,
			  int32_t y, int32_t width, int32_t height)
{
	damage_add(&pending_of(resource)->damage, rect_from_app(x, y, width, height));
}

static void handle_damage_buffer(struct wl_client *client, struct wl_resource *resource, int32_t x,
				 int32_t y, int32_t width, int32_t height)
{
	damage_add(&pending_of(resource)->buffer_damage, rect_from_app(x, y, width, height));
}

static void handle_frame(struct wl_client *client, struct wl_resource *resource, uint32_t id)
{
	struct wl_resource *callback = wl_resource_create(client, &wl_callback_interface, 1, id);

	if (callback)
		resource_add_to_list(callback, &pending_of(resource)->callbacks);
	else
		wl_client_post_no_memory(client);
}

static void handle_set_opaque_region(struct wl_client *client, struct wl_resource *resource,
				     struct wl_resource *region)
{
	struct surface *surface = surface_from_resource(resource);

	if (region)
		region_copy(&surface->pending.opaque, surface->app, region);
	else
		region_clear(&surface->pending.opaque, surface->app);
	surface->pending.fields |= SURFACE_OPAQUE;
}

static void handle_set_input_region(struct wl_client *client, struct wl_resource *resource,
				    struct wl_resource *region)
{
	struct surface *surface = surface_from_resource(resource);

	if (region)
		region_copy(&surface->pending.input, surface->app, region);
	else
		region_set_infinite(&surface->pending.input, surface->app);
	surface->pending.fields |= SURFACE_INPUT;
}

static void handle_commit(struct wl_client *client, struct wl_resource *resource)
{
	surface_commit(surface_from_resource(resource));
}

static void handle_set_buffer_transform(struct wl_client *client, struct wl_resource *resource,
					int32_t transform)
{
	if (transform < 0 || transform > WL_OUTPUT_TRANSFORM_FLIPPED_270)
		wl_resource_post_error(resource, WL_SURFACE_ERROR_INVALID_TRANSFORM,
				       "%d is not a transform", transform);
	else
		pending_of(resource)->settings.transform = transform_from_wayland(transform);
}

static void handle_set_buffer_scale(struct wl_client *client, struct wl_resource *resource,
				    int32_t scale)
{
	if (scale < 1)
		wl_resource_post_error(resource, WL_SURFACE_ERROR_INVALID_SCALE,
				       "the scale must be 1 or more, not %d", scale);
	else
		pending_of(resource)->settings.scale = scale;
}

/* An offset moves a window, and here only the window policy does that. */
static void handle_offset(struct wl_client *client, struct wl_resource *resource, int32_t x,
			  int32_t y)
{
}

static const struct wl_surface_interface surface_implementation = {
	.destroy = resource_handle_destroy,
	.attach = handle_attach,
	.damage = handle_damage,
	.frame = handle_frame,
	.set_opaque_region = handle_set_opaque_region,
	.set_input_region = handle_set_input_region,
	.commit = handle_commit,
	.set_buffer_transform = handle_set_buffer_transform,
	.set_buffer_scale = handle_set_buffer_scale,
	.damage_buffer = handle_damage_buffer,
	.offset = handle_offset,
};

static void destroy_resources(struct wl_list *list)
{
	struct wl_resource *resource, *next;

	wl_resource_for_each_safe(resource, next, list)
		wl_resource_destroy(resource);
}

static void init_state(struct surface_state *state)
{
	state->settings.scale = 1;
	wl_list_init(&state->callbacks);
	wl_list_init(&state->feedbacks);
}

static void finish_state(struct surface_state *state, struct app *app)
{
	region_clear(&state->opaque, app);
	region_clear(&state->input, app);
	destroy_resources(&state->callbacks);
	feedbacks_discard(&state->feedbacks);
}

static void surface_destroyed(struct wl_resource *resource)
{
	struct surface *surface = surface_from_resource(resource);
	struct app *app = surface->app;

	wl_signal_emit(&surface->server->surface_destroyed, surface);
	if (surface->role_data && surface->role->surface_destroyed)
		surface->role->surface_destroyed(surface);
	if (surface->viewport)
		wl_resource_set_user_data(surface->viewport, NULL);
	surface_remove_from_parent(surface);
	list_for_each_safe(struct stack_entry, entry, &surface->pending_stack, pending_link)
		if (entry->surface != surface)
			surface_remove_from_parent(entry->surface);

	shm_buffer_unref(surface->pending.buffer);
	shm_buffer_release(surface->cached.buffer);
	shm_buffer_release(surface->unread);
	finish_state(&surface->pending, app);
	finish_state(&surface->cached, app);
	region_clear(&surface->opaque, app);
	region_clear(&surface->input, app);
	destroy_resources(&surface->callbacks);
	destroy_resources(&surface->sent_callbacks);
	feedbacks_discard(&surface->feedbacks);
	picture_clear(&surface->picture);
	app_refund(app, LIMIT_PIXELS, surface->charged_pixels);
	app_refund(app, LIMIT_SURFACES, 1);
	list_remove(&surface->view.link);
	list_remove(&surface->link);
	free(surface);
}

static void init_entry(struct stack_entry *entry, struct surface *surface)
{
	entry->surface = surface;
	list_init(&entry->link);
	list_init(&entry->pending_link);
}

static void handle_create_surface(struct wl_client *client, struct wl_resource *compositor,
				  uint32_t id)
{
	struct app *app = app_from_resource(compositor);
	struct wl_resource *resource;
	struct surface *surface;

	if (!app_charge(app, LIMIT_SURFACES, 1))
		return;
	surface = resource_create_object(compositor, &wl_surface_interface, id,
					 &surface_implementation, sizeof(*surface),
					 surface_destroyed, &resource);
	if (!surface)
		return;
	surface->server = app->server;
	surface->app = app;
	surface->resource = resource;
	surface->id = ++app->server->last_id;
	surface->mapping.settings.scale = 1;
	surface->view.scale = 1;
	init_state(&surface->pending);
	init_state(&surface->cached);
	wl_list_init(&surface->callbacks);
	wl_list_init(&surface->sent_callbacks);
	wl_list_init(&surface->feedbacks);
	region_set_infinite(&surface->input, app);

	init_entry(&surface->own_entry, surface);
	init_entry(&surface->entry_in_parent, surface);
	list_init(&surface->stack);
	list_init(&surface->pending_stack);
	list_add(&surface->stack, &surface->own_entry.link);
	list_add(&surface->pending_stack, &surface->own_entry.pending_link);
	list_init(&surface->view.link);
	list_add(&app->server->surfaces, &surface->link);
}

static const struct wl_compositor_interface compositor_implementation = {
	.create_surface = handle_create_surface,
	.create_region = region_create_resource,
};

bool compositor_init(struct server *server)
{
	return global_add(server, &wl_compositor_interface, 5, &compositor_implementation, NULL);
}
