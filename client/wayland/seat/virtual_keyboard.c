/* virtual-keyboard: on-screen keyboards such as wvkbd type with a keymap of their own. */
#include <stdlib.h>
#include <unistd.h>

#include "client/wayland/seat/seat.h"
#include "common/clock.h"
#include "virtual-keyboard-unstable-v1-protocol.h"

struct virtual_keyboard {
	struct app *app;
	struct keyboard *keyboard;
	struct key_source source;
};

/* The keymap is compiled here first, so that a broken one never reaches another app. */
static void handle_keymap(struct wl_client *client, struct wl_resource *resource, uint32_t format,
			  int32_t fd, uint32_t size)
{
	struct virtual_keyboard *virtual = wl_resource_get_user_data(resource);
	struct xkb_keymap *keymap = NULL;

	if (format == WL_KEYBOARD_KEYMAP_FORMAT_XKB_V1 &&
	    app_charge(virtual->app, LIMIT_KEYMAPS_IN_TURN, 1))
		keymap = keymap_from_fd(fd, size);
	close(fd);
	if (!keymap)
		wl_resource_post_error(resource, ZWP_VIRTUAL_KEYBOARD_V1_ERROR_NO_KEYMAP,
				       "the file is not an XKB keymap of at most 256 KiB");
	else if (!keymap_file_set(&virtual->source.keymap, keymap, ++virtual->app->server->last_id))
		wl_client_post_no_memory(client);
	xkb_keymap_unref(keymap);
}

static struct virtual_keyboard *check_has_keymap(struct wl_resource *resource)
{
	struct virtual_keyboard *virtual = wl_resource_get_user_data(resource);

	if (virtual->source.keymap.size)
		return virtual;
	wl_resource_post_error(resource, ZWP_VIRTUAL_KEYBOARD_V1_ERROR_NO_KEYMAP,
			       "send a keymap first");
	return NULL;
}

/* The app's clock may have any base, so the key gets ours. */
static void handle_key(struct wl_client *client, struct wl_resource *resource, uint32_t time,
		       uint32_t key, uint32_t state)
{
	struct virtual_keyboard *virtual = check_has_keymap(resource);

	if (virtual)
		keyboard_send_key(virtual->keyboard, &virtual->source, time_to_ms(clock_now()), key,
				  state == WL_KEYBOARD_KEY_STATE_PRESSED);
}

static void handle_modifiers(struct wl_client *client, struct wl_resource *resource,
			     uint32_t depressed, uint32_t latched, uint32_t locked, uint32_t group)
{
	struct virtual_keyboard *virtual = check_has_keymap(resource);

	if (!virtual)
		return;
	virtual->source.modifiers = (struct modifiers){ depressed, latched, locked, group };
	keyboard_send_modifiers(virtual->keyboard, &virtual->source);
}

static const struct zwp_virtual_keyboard_v1_interface keyboard_implementation = {
	.keymap = handle_keymap,
	.key = handle_key,
	.modifiers = handle_modifiers,
	.destroy = resource_handle_destroy,
};

static void virtual_keyboard_destroyed(struct wl_resource *resource)
{
	struct virtual_keyboard *virtual = wl_resource_get_user_data(resource);
	struct key_source *source = &virtual->source;

	source->modifiers = (struct modifiers){ 0 };
	while (source->n_keys_down > 0)
		keyboard_send_key(virtual->keyboard, source, time_to_ms(clock_now()),
				  source->keys_down[0], false);
	if (source->keymap.size)
		keyboard_send_modifiers(virtual->keyboard, source);
	keymap_file_clear(&source->keymap);
	app_refund(virtual->app, LIMIT_VIRTUAL_KEYBOARDS, 1);
	free(virtual);
}

static void handle_create(struct wl_client *client, struct wl_resource *manager,
			  struct wl_resource *seat, uint32_t id)
{
	struct app *app = app_from_resource(manager);
	struct virtual_keyboard *virtual;
	struct wl_resource *resource;

	if (!app_charge(app, LIMIT_VIRTUAL_KEYBOARDS, 1))
		return;
	virtual = resource_create_object(manager, &zwp_virtual_keyboard_v1_interface, id,
					 &keyboard_implementation, sizeof(*virtual),
					 virtual_keyboard_destroyed, &resource);
	if (virtual)
		*virtual = (struct virtual_keyboard){ app, &app->server->seat->keyboard };
}

static const struct zwp_virtual_keyboard_manager_v1_interface implementation = {
	.create_virtual_keyboard = handle_create,
};

bool virtual_keyboard_init(struct server *server)
{
	return global_add(server, &zwp_virtual_keyboard_manager_v1_interface, 1, &implementation,
			  NULL);
}
