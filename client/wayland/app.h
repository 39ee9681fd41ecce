/* One app's connection, and the limits that keep it from harming the others. */
#pragma once

#include <sys/types.h>

#include "client/wayland/server.h"

enum app_limit {
	LIMIT_SURFACES,
	/* Of all surfaces together. */
	LIMIT_PIXELS,
	LIMIT_POOLS,
	LIMIT_BUFFERS,
	LIMIT_MAPPED_BYTES,
	LIMIT_RECTANGLES,
	LIMIT_MIME_TYPES,
	LIMIT_VIRTUAL_KEYBOARDS,
	/* Each takes milliseconds to compile. It is refunded at the end of the turn. */
	LIMIT_KEYMAPS_IN_TURN,
	N_LIMITS,
};

struct app {
	struct list link;
	struct server *server;
	/* NULL once it has gone. The struct outlasts all of its resources. */
	struct wl_client *client;
	pid_t pid;
	struct wl_listener destroyed, resource_created;
	int64_t used[N_LIMITS];
	/* Copied since the event loop last slept. */
	int64_t copied_pixels;
	bool is_refused;
};

void apps_init(struct server *server);
/* Call it once in each turn of the event loop. It disconnects apps that passed a limit. */
void apps_end_turn(struct server *server);

/* Only valid inside a request handler. */
struct app *app_from_resource(struct wl_resource *resource);

/* Beyond the limit it returns false, and the app is disconnected with a message. */
bool app_charge(struct app *app, enum app_limit limit, int64_t amount);
void app_refund(struct app *app, enum app_limit limit, int64_t amount);

/*
 * Whether the app has left so many events unread that its socket is nearly full. libwayland
 * disconnects an app whose socket overflows, so events that can be left out then are left out.
 */
bool client_is_congested(struct wl_client *client);
