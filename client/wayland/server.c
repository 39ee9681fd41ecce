/* Globals and resources, without the steps that libwayland makes every caller repeat. */
#include "client/wayland/server.h"

#include <assert.h>
#include <stdlib.h>

#include "common/clock.h"

static void bind_global(struct wl_client *client, void *data, uint32_t version, uint32_t id)
{
	struct global *global = data;
	struct wl_resource *resource =
		wl_resource_create(client, global->interface, (int)version, id);

	if (!resource) {
		wl_client_post_no_memory(client);
		return;
	}
	wl_resource_set_implementation(resource, global->implementation, global->server, NULL);
	if (global->bound)
		global->bound(global->server, resource);
}

bool global_add(struct server *server, const struct wl_interface *interface, int version,
		const void *implementation, void (*bound)(struct server *, struct wl_resource *))
{
	struct global *global = &server->globals[server->n_globals];

	assert(server->n_globals < SERVER_MAX_GLOBALS);
	server->n_globals++;
	*global = (struct global){ server, interface, version, implementation, bound };
	return wl_global_create(server->display, interface, version, global, bind_global);
}

struct wl_resource *resource_create(struct wl_resource *parent,
				    const struct wl_interface *interface, uint32_t id,
				    const void *implementation, void *data,
				    wl_resource_destroy_func_t destroyed)
{
	struct wl_resource *resource = wl_resource_create(wl_resource_get_client(parent), interface,
							  wl_resource_get_version(parent), id);

	if (resource)
		wl_resource_set_implementation(resource, implementation, data, destroyed);
	else
		wl_resource_post_no_memory(parent);
	return resource;
}

void *resource_create_object(struct wl_resource *parent, const struct wl_interface *interface,
			     uint32_t id, const void *implementation, size_t size,
			     wl_resource_destroy_func_t destroyed, struct wl_resource **resource)
{
	void *object = calloc(1, size);

	if (!object) {
		wl_resource_post_no_memory(parent);
		return NULL;
	}
	*resource = resource_create(parent, interface, id, implementation, object, destroyed);
	if (*resource)
		return object;
	free(object);
	return NULL;
}

static void remove_from_list(struct wl_resource *resource)
{
	wl_list_remove(wl_resource_get_link(resource));
}

void resource_add_to_list(struct wl_resource *resource, struct wl_list *list)
{
	wl_list_insert(list->prev, wl_resource_get_link(resource));
	wl_resource_set_destructor(resource, remove_from_list);
}

void resources_move(struct wl_list *to, struct wl_list *from)
{
	wl_list_insert_list(to->prev, from);
	wl_list_init(from);
}

void resource_handle_destroy(struct wl_client *client, struct wl_resource *resource)
{
	wl_resource_destroy(resource);
}

struct rect rect_from_app(int32_t x, int32_t y, int32_t width, int32_t height)
{
	int32_t left = clamp_position(x), top = clamp_position(y);

	return (struct rect){ left, top, clamp_position((int64_t)x + width) - left,
			      clamp_position((int64_t)y + height) - top };
}

uint32_t time_to_ms(int64_t time)
{
	return (uint32_t)(time / NS_PER_MS);
}
