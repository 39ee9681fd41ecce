/* wl_seat: the one set of input devices, with its clipboard and drag-and-drop. */
#pragma once

#include "client/wayland/seat/keyboard.h"
#include "client/wayland/seat/pointer.h"

#define MAX_TOUCHES 16

enum touch_use {
	TOUCH_UNUSED,
	TOUCH_AS_TOUCH,
	/* For an app that has no wl_touch. */
	TOUCH_AS_POINTER,
	TOUCH_AS_DRAG,
};

struct touch_point {
	enum touch_use use;
	uint32_t id, serial;
	/* The surface that it began on. NULL during a drag. */
	struct surface *surface;
	double x, y;
};

struct seat {
	struct server *server;
	struct keyboard keyboard;
	struct pointer pointer;
	struct wl_list touch_resources;
	struct touch_point touches[MAX_TOUCHES];

	struct wl_list data_devices;
	struct data_source *selection;
	/* The app with the keyboard has not been told of `selection`. */
	bool is_selection_unsent;
	/* NULL unless something is being dragged. */
	struct drag *drag;

	struct wl_listener surface_destroyed;
};

/* For the resource of any global. */
static inline struct seat *seat_from_global(struct wl_resource *resource)
{
	struct server *server = wl_resource_get_user_data(resource);

	return server->seat;
}

/* Sets the server's `seat`, and adds the globals. */
bool seat_init(struct server *server, struct error *error);
void seat_finish(struct server *server);
/* Gives the keyboard to @surface, which may be NULL. */
void seat_set_focus(struct seat *seat, struct surface *surface);

bool virtual_keyboard_init(struct server *server);
