/* wl_keyboard. Apps repeat keys themselves, at the rate that we announce. */
#include "client/wayland/seat/keyboard.h"

#include <string.h>

#define REPEATS_PER_S 25
#define REPEAT_DELAY_MS 500
#define EVDEV_TO_XKB 8

static void send_keymap(struct wl_resource *resource, const struct keymap_file *keymap)
{
	wl_keyboard_send_keymap(resource, WL_KEYBOARD_KEYMAP_FORMAT_XKB_V1, keymap->fd,
				keymap->size);
	wl_resource_set_user_data(resource, (void *)(uintptr_t)keymap->id);
}

/* Sends @source's keymap and modifiers, unless the app has them and @is_forced is false. */
static void update_resource(struct keyboard *keyboard, struct wl_resource *resource,
			    const struct key_source *source, bool is_forced)
{
	const struct modifiers *modifiers = &source->modifiers;

	if ((uintptr_t)wl_resource_get_user_data(resource) != (uintptr_t)source->keymap.id)
		send_keymap(resource, &source->keymap);
	else if (!is_forced)
		return;
	wl_keyboard_send_modifiers(resource, wl_display_next_serial(keyboard->server->display),
				   modifiers->depressed, modifiers->latched, modifiers->locked,
				   modifiers->group);
}

static void send_enter(struct keyboard *keyboard, struct wl_resource *resource)
{
	struct key_source *real = &keyboard->real;

	wl_keyboard_send_enter(resource, wl_display_next_serial(keyboard->server->display),
			       keyboard->focus->resource,
			       &(struct wl_array){ .size = real->n_keys_down * sizeof(uint32_t),
						   .data = real->keys_down });
	update_resource(keyboard, resource, real, true);
	keyboard->sent_modifiers = real->modifiers;
}

void keyboard_add_resource(struct keyboard *keyboard, struct wl_resource *resource)
{
	resource_add_to_list(resource, &keyboard->resources);
	send_keymap(resource, &keyboard->real.keymap);
	if (wl_resource_get_version(resource) >= WL_KEYBOARD_REPEAT_INFO_SINCE_VERSION)
		wl_keyboard_send_repeat_info(resource, REPEATS_PER_S, REPEAT_DELAY_MS);
	if (resource_belongs_to(resource, keyboard->focus))
		send_enter(keyboard, resource);
}

static bool can_take_more(const struct surface *surface)
{
	return !surface || !client_is_congested(surface_client(surface));
}

void keyboard_set_focus(struct keyboard *keyboard, struct surface *surface)
{
	struct wl_resource *resource;

	keyboard->wanted_focus = surface;
	if (surface == keyboard->focus)
		return;
	wl_resource_for_each(resource, &keyboard->resources)
		if (resource_belongs_to(resource, keyboard->focus))
			wl_keyboard_send_leave(resource,
					       wl_display_next_serial(keyboard->server->display),
					       keyboard->focus->resource);
	keyboard->focus = can_take_more(surface) ? surface : NULL;
	wl_resource_for_each(resource, &keyboard->resources)
		if (resource_belongs_to(resource, keyboard->focus))
			send_enter(keyboard, resource);
}

void keyboard_send_modifiers(struct keyboard *keyboard, const struct key_source *source)
{
	bool has_changed =
		memcmp(&source->modifiers, &keyboard->sent_modifiers, sizeof(source->modifiers));
	struct wl_resource *resource;

	if (!can_take_more(keyboard->focus))
		return;
	wl_resource_for_each(resource, &keyboard->resources)
		if (resource_belongs_to(resource, keyboard->focus))
			update_resource(keyboard, resource, source, has_changed);
	keyboard->sent_modifiers = source->modifiers;
}

/* Returns false if this changes nothing. A press that is dropped here has its release dropped. */
static bool note_key(struct keyboard *keyboard, struct key_source *source, uint32_t key,
		     bool is_pressed)
{
	for (size_t i = 0; i < source->n_keys_down; i++) {
		if (source->keys_down[i] != key)
			continue;
		if (!is_pressed)
			source->keys_down[i] = source->keys_down[--source->n_keys_down];
		return !is_pressed;
	}
	if (!is_pressed || source->n_keys_down == MAX_KEYS_DOWN || !can_take_more(keyboard->focus))
		return false;
	source->keys_down[source->n_keys_down++] = key;
	return true;
}

bool keyboard_send_key(struct keyboard *keyboard, struct key_source *source, uint32_t time,
		       uint32_t key, bool is_pressed)
{
	struct wl_resource *resource;

	keyboard_set_focus(keyboard, keyboard->wanted_focus);
	if (!note_key(keyboard, source, key, is_pressed))
		return false;
	keyboard_send_modifiers(keyboard, source);
	wl_resource_for_each(resource, &keyboard->resources)
		if (resource_belongs_to(resource, keyboard->focus))
			wl_keyboard_send_key(resource,
					     wl_display_next_serial(keyboard->server->display),
					     time, key, is_pressed);
	return true;
}

void keyboard_take_key(struct keyboard *keyboard, uint32_t time, uint32_t key, bool is_pressed)
{
	struct xkb_state *state = keyboard->state;

	if (!keyboard_send_key(keyboard, &keyboard->real, time, key, is_pressed))
		return;
	xkb_state_update_key(state, key + EVDEV_TO_XKB, is_pressed ? XKB_KEY_DOWN : XKB_KEY_UP);
	keyboard->real.modifiers = (struct modifiers){
		xkb_state_serialize_mods(state, XKB_STATE_MODS_DEPRESSED),
		xkb_state_serialize_mods(state, XKB_STATE_MODS_LATCHED),
		xkb_state_serialize_mods(state, XKB_STATE_MODS_LOCKED),
		xkb_state_serialize_layout(state, XKB_STATE_LAYOUT_EFFECTIVE),
	};
	keyboard_send_modifiers(keyboard, &keyboard->real);
}

bool keyboard_init(struct keyboard *keyboard, struct server *server, struct error *error)
{
	struct xkb_keymap *keymap = keymap_from_options(&server->options, error);

	keyboard->server = server;
	wl_list_init(&keyboard->resources);
	if (!keymap)
		return false;
	if (keymap_file_set(&keyboard->real.keymap, keymap, ++server->last_id))
		keyboard->state = xkb_state_new(keymap);
	xkb_keymap_unref(keymap);
	return keyboard->state;
}

void keyboard_finish(struct keyboard *keyboard)
{
	xkb_state_unref(keyboard->state);
	keymap_file_clear(&keyboard->real.keymap);
}
