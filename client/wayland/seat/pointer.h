/* wl_pointer. A finger moves it in apps that do not take touches, and an encoder is its wheel. */
#pragma once

#include "client/wayland/scene.h"

struct pointer {
	struct server *server;
	struct wl_list resources;
	struct surface *focus;
	/* On the focus, as last sent. */
	struct fixed_point position;
	int n_buttons_down;
	uint32_t press_serial;
};

void pointer_add_resource(struct pointer *pointer, struct wl_resource *resource);

/* To a point of the screen. While a button is down, the pointer stays with its surface. */
void pointer_move(struct pointer *pointer, uint32_t time, double x, double y);
void pointer_button(struct pointer *pointer, uint32_t time, uint32_t button, bool is_pressed);
/* Leaves the surface, and forgets the buttons. */
void pointer_leave(struct pointer *pointer);
/* Turns the wheel over @surface. Positive @steps scroll down. */
void pointer_scroll(struct pointer *pointer, struct surface *surface, uint32_t time, int32_t steps);
