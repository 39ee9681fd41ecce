/*
 * Sends one output's touches, keys and steps to the right client, and sees to it that every
 * press gets its release or a cancel. Devices and injected events both come in here.
 */
#pragma once

#include "server/input/sink.h"

/* Presses beyond these are ignored, together with their releases. */
#define ROUTER_MAX_TOUCHES 32
#define ROUTER_MAX_KEYS 64

struct client;
struct output;

/* Names a layer that may be destroyed at any time. No layer if `client` is NULL. */
struct recipient {
	struct client *client;
	uint32_t layer_id;
	uint64_t layer_handle;
};

struct held_touch {
	const void *source;
	uint32_t finger;
	/* No layer for a touch that hit none, was cancelled, or woke the output. */
	struct recipient recipient;
	bool has_woken;
	uint32_t id;
	/* As they were at the press. */
	enum transform layer_transform, output_transform;
	struct position in_layer, on_canvas;
};

struct held_key {
	const void *source;
	uint32_t code;
	/* The layer with the focus has heard the press. */
	bool is_delivered;
};

/* All zeros is an empty one. */
struct router {
	struct held_touch touches[ROUTER_MAX_TOUCHES];
	struct held_key keys[ROUTER_MAX_KEYS];
	size_t n_touches, n_keys;
	struct recipient focus;
};

/* Where events come from. */
struct input_source {
	/* Tells a device or an injecting client from the others. */
	const void *identity;
	/* Of its [input NAME] section, or NULL. */
	const char *name;
};

/* The position is on the screen as clients see it, and is clamped to the screen. */
void router_touch(struct output *output, struct input_source source,
		  const struct touch_report *report);
void router_key(struct output *output, struct input_source source, uint32_t code, bool pressed,
		int64_t time);
void router_steps(struct output *output, struct input_source source, int32_t steps, int64_t time);

/* Cancels what the source with this @identity holds. NULL means every source. */
void router_cancel(struct output *output, const void *identity, int64_t time);
/* After the scene or the power mode may have changed: cancels touches, and moves the focus. */
void router_review(struct output *output, int64_t time);
/* Sends @client nothing more. */
void router_forget_client(struct router *router, const struct client *client);

static inline bool router_is_held(const struct router *router)
{
	return router->n_touches + router->n_keys > 0;
}
