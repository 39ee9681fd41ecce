/* wl_keyboard: real and virtual keys go to the surface that has the focus. */
#pragma once

#include "client/wayland/seat/keymap.h"
#include "client/wayland/surface/surface.h"

#define MAX_KEYS_DOWN 32

struct modifiers {
	uint32_t depressed, latched, locked, group;
};

/* The real keyboard or a virtual one. Each has its own keymap. */
struct key_source {
	struct keymap_file keymap;
	struct modifiers modifiers;
	uint32_t keys_down[MAX_KEYS_DOWN];
	size_t n_keys_down;
};

struct keyboard {
	struct server *server;
	/* A resource's user data is the low bits of the id of the keymap that it has. */
	struct wl_list resources;
	/* `focus` stays NULL while the app of `wanted_focus` is not reading its events. */
	struct surface *focus, *wanted_focus;
	struct key_source real;
	struct xkb_state *state;
	/* What the focus has been told. */
	struct modifiers sent_modifiers;
};

bool keyboard_init(struct keyboard *keyboard, struct server *server, struct error *error);
void keyboard_finish(struct keyboard *keyboard);
void keyboard_add_resource(struct keyboard *keyboard, struct wl_resource *resource);
void keyboard_set_focus(struct keyboard *keyboard, struct surface *surface);

/* A key of the real keyboard, as an evdev code. */
void keyboard_take_key(struct keyboard *keyboard, uint32_t time, uint32_t key, bool is_pressed);

/* Returns false if the key was dropped, or was in that state already. */
bool keyboard_send_key(struct keyboard *keyboard, struct key_source *source, uint32_t time,
		       uint32_t key, bool is_pressed);
void keyboard_send_modifiers(struct keyboard *keyboard, const struct key_source *source);
