/* Tells a client of touches, keys, steps and the key focus. */
#pragma once

#include "server/client.h"
#include "server/input/sink.h"

struct touch_event {
	uint32_t layer;
	enum touch_phase phase;
	uint32_t id;
	struct position in_layer, on_canvas;
	int64_t time;
};

struct key_event {
	uint32_t layer, code;
	bool pressed, is_cancelled;
	int64_t time;
	/* May be NULL. */
	const char *input;
};

void event_touch(struct client *client, const struct touch_event *touch);
void event_raw_touch(struct client *client, enum touch_phase phase, struct position raw,
		     int64_t time);
void event_key(struct client *client, const struct key_event *key);
/* @input may be NULL. */
void event_step(struct client *client, uint32_t layer, int32_t steps, const char *input,
		int64_t time);
void event_focus(struct client *client, uint32_t layer, bool is_focused);
