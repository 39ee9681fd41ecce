/* Touch grabs, key focus, and waking. */
#include "server/input/router.h"

#include "server/input/hit_test.h"
#include "server/ipc/input_events.h"
#include "server/output/output.h"
#include "server/scene/layer.h"

#define MAX_TOUCH_IDS 64
/* The screen's right and bottom edges belong to no pixel, so touches stop this far short. */
#define EDGE_MARGIN (1.0 / 256)

static struct recipient recipient_of(const struct layer *layer)
{
	return layer ? (struct recipient){ layer->client, layer->id, layer->handle }
		     : (struct recipient){ 0 };
}

/* Returns whether this woke the output, in which case the user could not see what they did. */
static bool note_activity(struct output *output)
{
	bool was_idle = output->power.sleeps_for_idle;

	power_note_activity(output);
	if (was_idle)
		output_update(output);
	return was_idle;
}

static struct position to_canvas(const struct output *output, struct position on_screen)
{
	struct rect viewport = output_viewport(output);

	return (struct position){
		viewport.x + CLAMP(on_screen.x, 0, viewport.width - EDGE_MARGIN),
		viewport.y + CLAMP(on_screen.y, 0, viewport.height - EDGE_MARGIN),
	};
}

static void send_touch(struct held_touch *touch, enum touch_phase phase, int64_t time)
{
	struct client *client = touch->recipient.client;

	if (!client)
		return;
	event_touch(client, &(struct touch_event){ touch->recipient.layer_id, phase, touch->id,
						   touch->in_layer, touch->on_canvas, time });
	if (phase == TOUCH_UP || phase == TOUCH_CANCEL) {
		client->touch_ids &= ~(UINT64_C(1) << touch->id);
		touch->recipient = (struct recipient){ 0 };
	}
}

/* The layer that has @touch. Cancels the touch and returns NULL if it cannot go on. */
static const struct layer *check_touch(const struct output *output, struct held_touch *touch,
				       int64_t time)
{
	const struct recipient *recipient = &touch->recipient;
	const struct layer *layer =
		recipient->client ? layer_find(recipient->client, recipient->layer_id, NULL) : NULL;

	if (layer && layer->handle == recipient->layer_handle && layer->is_in_scene &&
	    layer_is_shown(layer) && layer->style.geometry.transform == touch->layer_transform &&
	    output_transform(output) == touch->output_transform && output->power.wanted == POWER_ON)
		return layer;
	send_touch(touch, TOUCH_CANCEL, time);
	return NULL;
}

static void begin_touch(struct output *output, struct held_touch *touch, int64_t time)
{
	const struct router *router = &output->router;
	const struct layer *layer = hit_test(&output->scene, touch->on_canvas);

	/* A hand that wakes the screen may land with several fingers. */
	for (size_t i = 0; i < router->n_touches; i++)
		touch->has_woken |= router->touches[i].has_woken;
	if (!layer || touch->has_woken || output->power.wanted != POWER_ON)
		return;
	while (touch->id < MAX_TOUCH_IDS && (layer->client->touch_ids >> touch->id & 1))
		touch->id++;
	if (touch->id == MAX_TOUCH_IDS)
		return;
	layer->client->touch_ids |= UINT64_C(1) << touch->id;
	touch->recipient = recipient_of(layer);
	touch->layer_transform = layer->style.geometry.transform;
	touch->output_transform = output_transform(output);
	touch->in_layer = layer_from_canvas(layer, touch->on_canvas);
	send_touch(touch, TOUCH_DOWN, time);
}

static void end_touch(struct router *router, struct held_touch *touch, enum touch_phase phase,
		      int64_t time)
{
	send_touch(touch, phase, time);
	*touch = router->touches[--router->n_touches];
}

static struct held_touch *find_touch(struct router *router, const void *identity, uint32_t finger)
{
	for (size_t i = 0; i < router->n_touches; i++)
		if (router->touches[i].source == identity && router->touches[i].finger == finger)
			return &router->touches[i];
	return NULL;
}

void router_touch(struct output *output, struct input_source source,
		  const struct touch_report *report)
{
	struct router *router = &output->router;
	struct held_touch *touch = find_touch(router, source.identity, report->finger);
	const struct layer *layer;
	bool has_woken;

	if (report->phase == TOUCH_DOWN ? touch || router->n_touches == ROUTER_MAX_TOUCHES : !touch)
		return;
	has_woken = note_activity(output);
	if (!touch) {
		touch = &router->touches[router->n_touches++];
		*touch = (struct held_touch){ .source = source.identity,
					      .finger = report->finger,
					      .has_woken = has_woken,
					      .on_canvas = to_canvas(output, report->position) };
		begin_touch(output, touch, report->time);
		return;
	}
	layer = check_touch(output, touch, report->time);
	if (report->phase != TOUCH_MOTION) {
		end_touch(router, touch, report->phase, report->time);
	} else if (layer) {
		touch->on_canvas = to_canvas(output, report->position);
		touch->in_layer = layer_from_canvas(layer, touch->on_canvas);
		send_touch(touch, TOUCH_MOTION, report->time);
	}
}

static bool is_delivered(const struct router *router, uint32_t code)
{
	for (size_t i = 0; i < router->n_keys; i++)
		if (router->keys[i].code == code && router->keys[i].is_delivered)
			return true;
	return false;
}

/* A key that two devices hold is pressed by the first and released by the last. */
static void release_key(struct router *router, struct held_key *key, struct key_event event)
{
	if (!key->is_delivered)
		return;
	key->is_delivered = false;
	event.layer = router->focus.layer_id;
	event.code = key->code;
	if (router->focus.client && !is_delivered(router, key->code))
		event_key(router->focus.client, &event);
}

void router_key(struct output *output, struct input_source source, uint32_t code, bool pressed,
		int64_t time)
{
	struct key_event event = {
		.code = code, .pressed = pressed, .time = time, .input = source.name
	};
	struct router *router = &output->router;
	struct held_key *key = NULL;
	bool is_heard;

	for (size_t i = 0; i < router->n_keys; i++)
		if (router->keys[i].source == source.identity && router->keys[i].code == code)
			key = &router->keys[i];
	if (pressed ? key || router->n_keys == ROUTER_MAX_KEYS : !key)
		return;
	is_heard = !note_activity(output) && router->focus.client;
	if (key) {
		release_key(router, key, event);
		*key = router->keys[--router->n_keys];
		return;
	}
	event.layer = router->focus.layer_id;
	if (is_heard && !is_delivered(router, code))
		event_key(router->focus.client, &event);
	router->keys[router->n_keys++] = (struct held_key){ source.identity, code, is_heard };
}

void router_steps(struct output *output, struct input_source source, int32_t steps, int64_t time)
{
	const struct recipient *focus = &output->router.focus;

	if (steps != 0 && !note_activity(output) && focus->client)
		event_step(focus->client, focus->layer_id, steps, source.name, time);
}

void router_cancel(struct output *output, const void *identity, int64_t time)
{
	struct router *router = &output->router;

	for (size_t i = router->n_touches; i-- > 0;)
		if (!identity || router->touches[i].source == identity)
			end_touch(router, &router->touches[i], TOUCH_CANCEL, time);
	for (size_t i = router->n_keys; i-- > 0;) {
		if (identity && router->keys[i].source != identity)
			continue;
		release_key(router, &router->keys[i],
			    (struct key_event){ .time = time, .is_cancelled = true });
		router->keys[i] = router->keys[--router->n_keys];
	}
}

void router_review(struct output *output, int64_t time)
{
	struct recipient focus =
		recipient_of(find_key_layer(&output->scene, output_viewport(output)));
	struct router *router = &output->router;

	for (size_t i = 0; i < router->n_touches; i++)
		check_touch(output, &router->touches[i], time);
	if (focus.layer_handle == router->focus.layer_handle)
		return;
	for (size_t i = 0; i < router->n_keys; i++)
		release_key(router, &router->keys[i],
			    (struct key_event){ .time = time, .is_cancelled = true });
	if (router->focus.client)
		event_focus(router->focus.client, router->focus.layer_id, false);
	router->focus = focus;
	if (focus.client)
		event_focus(focus.client, focus.layer_id, true);
}

void router_forget_client(struct router *router, const struct client *client)
{
	for (size_t i = 0; i < router->n_touches; i++)
		if (router->touches[i].recipient.client == client)
			router->touches[i].recipient = (struct recipient){ 0 };
	/* Its handle stays, so that the next review sees that the focus has moved. */
	if (router->focus.client == client)
		router->focus.client = NULL;
}
