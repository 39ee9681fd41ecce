/* Builds the input messages, and merges them with those that a slow client has yet to get. */
#include "server/ipc/input_events.h"

#include "server/ipc/reply.h"

/* No touch id is this large. */
#define RAW_SUBJECT UINT32_MAX

#define EVENT(CASE, field, body) \
	(&(Displayd__Event){ PROTOBUF_C_MESSAGE_INIT(&displayd__event__descriptor), \
			     .body_case = DISPLAYD__EVENT__BODY_##CASE, .field = (body) })

static void send_event(struct client *client, const Displayd__Event *event, struct event_tag tag)
{
	struct packet packet = { .data = client->server->event_bytes };

	packet.size = displayd__event__pack(event, packet.data);
	connection_send_tagged(&client->connection, &packet, tag);
}

static struct event_tag tag_touch(struct client *client, enum touch_phase phase, uint32_t subject)
{
	struct event_tag tag = { phase == TOUCH_MOTION ? EVENT_MOTION : EVENT_TRANSITION, subject };

	if (phase == TOUCH_MOTION)
		event_queue_withdraw(&client->connection.queue, &tag);
	return tag;
}

void event_touch(struct client *client, const struct touch_event *touch)
{
	Displayd__Touch message = DISPLAYD__TOUCH__INIT;

	PROTO_SET(message, layer, touch->layer);
	PROTO_SET(message, phase, (Displayd__TouchPhase)touch->phase);
	PROTO_SET(message, id, touch->id);
	PROTO_SET(message, x, touch->in_layer.x);
	PROTO_SET(message, y, touch->in_layer.y);
	PROTO_SET(message, time, touch->time);
	PROTO_SET(message, canvas_x, touch->on_canvas.x);
	PROTO_SET(message, canvas_y, touch->on_canvas.y);
	send_event(client, EVENT(TOUCH, touch, &message),
		   tag_touch(client, touch->phase, touch->id));
}

void event_raw_touch(struct client *client, enum touch_phase phase, struct position raw,
		     int64_t time)
{
	Displayd__RawTouch message = DISPLAYD__RAW_TOUCH__INIT;

	PROTO_SET(message, phase, (Displayd__TouchPhase)phase);
	PROTO_SET(message, x, raw.x);
	PROTO_SET(message, y, raw.y);
	PROTO_SET(message, time, time);
	send_event(client, EVENT(RAW_TOUCH, raw_touch, &message),
		   tag_touch(client, phase, RAW_SUBJECT));
}

void event_key(struct client *client, const struct key_event *key)
{
	Displayd__Key message = DISPLAYD__KEY__INIT;

	PROTO_SET(message, layer, key->layer);
	PROTO_SET(message, code, key->code);
	PROTO_SET(message, pressed, key->pressed);
	PROTO_SET(message, time, key->time);
	PROTO_SET(message, cancelled, key->is_cancelled);
	message.input = (char *)key->input;
	send_event(client, EVENT(KEY, key, &message), (struct event_tag){ EVENT_TRANSITION });
}

/* FNV-1a. It keeps the steps of different knobs apart without a pointer into the config. */
static uint32_t hash_name(const char *name)
{
	uint32_t hash = 2166136261U;

	for (; name && *name; name++)
		hash = (hash ^ (uint8_t)*name) * 16777619U;
	return hash;
}

void event_step(struct client *client, uint32_t layer, int32_t steps, const char *input,
		int64_t time)
{
	struct event_tag tag = { EVENT_STEPS, (uint64_t)layer << 32 | hash_name(input) };
	Displayd__Step message = DISPLAYD__STEP__INIT;
	int64_t sum;

	event_queue_withdraw(&client->connection.queue, &tag);
	sum = (int64_t)tag.steps + steps;
	if (sum == 0)
		return;
	tag.steps = (int32_t)CLAMP(sum, -INT32_MAX, INT32_MAX);
	PROTO_SET(message, layer, layer);
	PROTO_SET(message, steps, tag.steps);
	PROTO_SET(message, time, time);
	message.input = (char *)input;
	send_event(client, EVENT(STEP, step, &message), tag);
}

void event_focus(struct client *client, uint32_t layer, bool is_focused)
{
	struct event_tag tag = { EVENT_FOCUS, layer };
	Displayd__Focus message = DISPLAYD__FOCUS__INIT;

	/* Any other client can move the focus, and must not be able to fill this one's queue. */
	if (event_queue_withdraw(&client->connection.queue, &tag))
		return;
	PROTO_SET(message, layer, layer);
	PROTO_SET(message, focused, is_focused);
	send_event(client, EVENT(FOCUS, focus, &message), tag);
}
