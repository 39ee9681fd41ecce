/* Builds and sends the protocol messages from the daemon to its clients. */
#include "server/ipc/events.h"

#include "common/clock.h"
#include "server/ipc/reply.h"
#include "server/output/output.h"

#define SEND(client, CASE, field, body) \
	do { \
		Displayd__Event event = DISPLAYD__EVENT__INIT; \
		event.body_case = DISPLAYD__EVENT__BODY_##CASE; \
		event.field = (body); \
		event_send(client, &event); \
	} while (0)

static void send_packet(struct client *client, const Displayd__Event *event)
{
	struct packet packet = { .data = client->server->event_bytes };

	packet.size = displayd__event__pack(event, packet.data);
	connection_send(&client->connection, &packet);
}

static void build_release(Displayd__BufferReleased *message, struct batched_release release)
{
	displayd__buffer_released__init(message);
	PROTO_SET(*message, buffer, release.buffer);
	PROTO_SET(*message, attach_count, release.attach_count);
}

struct feedback_reply {
	Displayd__Reply reply;
	Displayd__Feedback feedback;
};

static void build_feedback(struct feedback_reply *built, struct batched_feedback feedback)
{
	static const Displayd__Outcome outcomes[] = {
		[OUTCOME_NONE] = DISPLAYD__OUTCOME__OUTCOME_PRESENTED,
		[OUTCOME_SUPERSEDED] = DISPLAYD__OUTCOME__OUTCOME_SUPERSEDED,
		[OUTCOME_PRESENTED] = DISPLAYD__OUTCOME__OUTCOME_PRESENTED,
		[OUTCOME_NOT_SHOWN] = DISPLAYD__OUTCOME__OUTCOME_NOT_SHOWN,
	};

	*built = (struct feedback_reply){ DISPLAYD__REPLY__INIT, DISPLAYD__FEEDBACK__INIT };
	PROTO_SET(built->feedback, outcome, outcomes[feedback.outcome]);
	PROTO_SET(built->feedback, time, feedback.time);
	PROTO_SET(built->feedback, sequence, feedback.sequence);
	PROTO_SET(built->reply, serial, feedback.serial);
	built->reply.result_case = DISPLAYD__REPLY__RESULT_FEEDBACK;
	built->reply.feedback = &built->feedback;
}

static bool has_batched_events(const struct client *client)
{
	return client->batch.n_releases > 0 || client->batch.n_feedbacks > 0;
}

/* @frame may be NULL. */
static void send_batch(struct client *client, Displayd__Frame *frame)
{
	Displayd__BufferReleased releases[BATCH_MAX_EVENTS], *release_list[BATCH_MAX_EVENTS];
	struct feedback_reply replies[BATCH_MAX_EVENTS];
	Displayd__Reply *reply_list[BATCH_MAX_EVENTS];
	Displayd__Batch message = DISPLAYD__BATCH__INIT;
	Displayd__Event event = DISPLAYD__EVENT__INIT;
	struct event_batch *batch = &client->batch;

	for (size_t i = 0; i < batch->n_releases; i++)
		build_release(release_list[i] = &releases[i], batch->releases[i]);
	for (size_t i = 0; i < batch->n_feedbacks; i++) {
		build_feedback(&replies[i], batch->feedbacks[i]);
		reply_list[i] = &replies[i].reply;
	}
	message.n_buffers_released = batch->n_releases;
	message.buffers_released = release_list;
	message.n_replies = batch->n_feedbacks;
	message.replies = reply_list;
	message.frame = frame;
	event.body_case = DISPLAYD__EVENT__BODY_BATCH;
	event.batch = &message;
	batch->n_releases = batch->n_feedbacks = 0;
	batch->is_open = false;
	send_packet(client, &event);
}

void event_end_batch(struct client *client)
{
	if (has_batched_events(client))
		send_batch(client, NULL);
	client->batch.is_open = false;
}

void event_send(struct client *client, const Displayd__Event *event)
{
	event_end_batch(client);
	send_packet(client, event);
}

static Displayd__ErrorCode error_code(int code)
{
	switch (-code) {
	case EBADMSG:
		return DISPLAYD__ERROR_CODE__ERROR_CODE_MALFORMED;
	case EINVAL:
	case ERANGE:
		return DISPLAYD__ERROR_CODE__ERROR_CODE_INVALID;
	case ENOENT:
		return DISPLAYD__ERROR_CODE__ERROR_CODE_NOT_FOUND;
	case EEXIST:
		return DISPLAYD__ERROR_CODE__ERROR_CODE_EXISTS;
	case EACCES:
	case EPERM:
		return DISPLAYD__ERROR_CODE__ERROR_CODE_DENIED;
	case EDQUOT:
	case EMFILE:
	case ENFILE:
		return DISPLAYD__ERROR_CODE__ERROR_CODE_LIMIT;
	case ENOMEM:
		return DISPLAYD__ERROR_CODE__ERROR_CODE_NO_MEMORY;
	case ENOTSUP:
		return DISPLAYD__ERROR_CODE__ERROR_CODE_UNSUPPORTED;
	case EBUSY:
	case EAGAIN:
		return DISPLAYD__ERROR_CODE__ERROR_CODE_BUSY;
	case ENODEV:
		return DISPLAYD__ERROR_CODE__ERROR_CODE_NO_DEVICE;
	default:
		return DISPLAYD__ERROR_CODE__ERROR_CODE_FAILED;
	}
}

struct error_event {
	Displayd__Event event;
	Displayd__Reply reply;
	Displayd__Error error;
};

static void build_error(struct error_event *built, uint32_t serial, int code,
			const struct error *error)
{
	*built = (struct error_event){ DISPLAYD__EVENT__INIT, DISPLAYD__REPLY__INIT,
				       DISPLAYD__ERROR__INIT };
	PROTO_SET(built->error, code, error_code(code));
	built->error.message = (char *)error->text;
	PROTO_SET(built->reply, serial, serial);
	built->reply.result_case = DISPLAYD__REPLY__RESULT_ERROR;
	built->reply.error = &built->error;
	built->event.body_case = DISPLAYD__EVENT__BODY_REPLY;
	built->event.reply = &built->reply;
}

void event_error(struct client *client, uint32_t serial, int code, const struct error *error)
{
	struct error_event built;

	build_error(&built, serial, code, error);
	event_send(client, &built.event);
}

size_t event_pack_fatal_error(uint32_t serial, int code, const struct error *error, uint8_t *bytes)
{
	struct error_event built;

	build_error(&built, serial, code, error);
	PROTO_SET(built.error, fatal, true);
	return displayd__event__pack(&built.event, bytes);
}

void event_reply(struct client *client, uint32_t serial, Displayd__Reply *reply)
{
	Displayd__Reply plain = DISPLAYD__REPLY__INIT;

	if (!serial)
		return;
	if (!reply)
		reply = &plain;
	PROTO_SET(*reply, serial, serial);
	SEND(client, REPLY, reply, reply);
}

void event_feedback(struct client *client, uint32_t serial, enum outcome outcome, int64_t time,
		    uint64_t sequence)
{
	struct batched_feedback feedback = { serial, outcome, time, sequence };
	struct event_batch *batch = &client->batch;
	struct feedback_reply built;

	if (!serial)
		return;
	/* An output that shows nothing sends no Frame event either. */
	if (batch->is_open && batch->n_feedbacks < BATCH_MAX_EVENTS &&
	    outcome != OUTCOME_NOT_SHOWN) {
		batch->feedbacks[batch->n_feedbacks++] = feedback;
		return;
	}
	build_feedback(&built, feedback);
	SEND(client, REPLY, reply, &built.reply);
}

static uint32_t preferred_fourcc(enum pixel_format glass)
{
	bool is_deep = format_info(glass)->bytes > 2;

	return format_info(is_deep ? FORMAT_XRGB8888 : FORMAT_RGB565)->fourcc;
}

static void event_output(struct client *client, const struct output *output)
{
	Displayd__OutputInfo info = DISPLAYD__OUTPUT_INFO__INIT;
	Displayd__Size alignment = DISPLAYD__SIZE__INIT, size_mm = DISPLAYD__SIZE__INIT;
	Displayd__Point pan = DISPLAYD__POINT__INIT;
	struct rect viewport = output_viewport(output), glass = output_size_mm(output);

	PROTO_SET(info, id, output->id);
	info.name = (char *)output->name;
	PROTO_SET(info, width, viewport.width);
	PROTO_SET(info, height, viewport.height);
	PROTO_SET(info, rotation, (output_transform(output) & 3) * 90);
	PROTO_SET(info, refresh_millihz, (uint32_t)(output->info.refresh_hz * 1000 + 0.5));
	PROTO_SET(info, preferred_format, preferred_fourcc(output->info.format));
	PROTO_SET(pan, x, viewport.x);
	PROTO_SET(pan, y, viewport.y);
	info.pan = &pan;
	PROTO_SET(alignment, width, MAX(output->info.align_x, 1));
	PROTO_SET(alignment, height, output_row_alignment(output));
	info.alignment = &alignment;
	PROTO_SET(info, partial_first_row, output->panel_queue.partial_rows.y);
	PROTO_SET(info, partial_row_count, output->panel_queue.partial_rows.height);
	PROTO_SET(size_mm, width, glass.width);
	PROTO_SET(size_mm, height, glass.height);
	info.size_mm = rect_is_empty(glass) ? NULL : &size_mm;
	SEND(client, OUTPUT, output, &info);
}

void event_broadcast_output(const struct output *output)
{
	list_for_each(struct client, client, &output->server->clients, link)
		if (client->has_greeted &&
		    !connection_skips(&client->connection, BROADCAST_OUTPUTS))
			event_output(client, output);
}

void event_all_outputs(struct client *client)
{
	list_for_each(struct output, output, &client->server->outputs, link)
		event_output(client, output);
}

void event_output_removed(struct client *client, const struct output *output)
{
	Displayd__OutputRemoved removed = DISPLAYD__OUTPUT_REMOVED__INIT;

	PROTO_SET(removed, output, output->id);
	SEND(client, OUTPUT_REMOVED, output_removed, &removed);
}

static void event_state_changed(struct client *client, const struct output *output)
{
	Displayd__StateChanged changed = DISPLAYD__STATE_CHANGED__INIT;

	PROTO_SET(changed, output, output->id);
	changed.state = (char *)state_name(output->state);
	PROTO_SET(changed, time, clock_now());
	SEND(client, STATE_CHANGED, state_changed, &changed);
}

void event_broadcast_state(const struct output *output)
{
	list_for_each(struct client, client, &output->server->subscribers, subscriber_link)
		if (!connection_skips(&client->connection, BROADCAST_STATES))
			event_state_changed(client, output);
}

void event_all_states(struct client *client)
{
	list_for_each(struct output, output, &client->server->outputs, link)
		event_state_changed(client, output);
}

void event_buffer_released(struct client *client, uint32_t buffer, uint32_t attach_count)
{
	struct batched_release release = { buffer, attach_count };
	struct event_batch *batch = &client->batch;
	Displayd__BufferReleased released;

	if (batch->is_open && batch->n_releases < BATCH_MAX_EVENTS) {
		batch->releases[batch->n_releases++] = release;
		return;
	}
	build_release(&released, release);
	SEND(client, BUFFER_RELEASED, buffer_released, &released);
}

void event_frame(struct client *client, const struct output *output, int64_t present_time)
{
	Displayd__Frame frame = DISPLAYD__FRAME__INIT;

	PROTO_SET(frame, output, output->id);
	PROTO_SET(frame, present_time, present_time);
	if (has_batched_events(client))
		send_batch(client, &frame);
	else
		SEND(client, FRAME, frame, &frame);
}

void event_recorded(struct client *client, uint32_t recording, uint32_t buffer, uint32_t dropped,
		    const struct damage *damage)
{
	Displayd__Recorded recorded = DISPLAYD__RECORDED__INIT;
	Displayd__Rect rects[DAMAGE_MAX_RECTS], *pointers[DAMAGE_MAX_RECTS];

	for (int i = 0; i < damage->count; i++) {
		pointers[i] = &rects[i];
		displayd__rect__init(&rects[i]);
		PROTO_SET(rects[i], x, damage->rects[i].x);
		PROTO_SET(rects[i], y, damage->rects[i].y);
		PROTO_SET(rects[i], width, damage->rects[i].width);
		PROTO_SET(rects[i], height, damage->rects[i].height);
	}
	PROTO_SET(recorded, recording, recording);
	PROTO_SET(recorded, buffer, buffer);
	PROTO_SET(recorded, time, clock_now());
	PROTO_SET(recorded, dropped, dropped);
	recorded.n_damage = damage->count;
	recorded.damage = pointers;
	SEND(client, RECORDED, recorded, &recorded);
}

void event_slot_freed(struct client *client, uint32_t stream)
{
	Displayd__SlotFreed freed = DISPLAYD__SLOT_FREED__INIT;

	PROTO_SET(freed, stream, stream);
	SEND(client, SLOT_FREED, slot_freed, &freed);
}

void event_stream_ended(struct client *client, uint32_t stream, const char *reason)
{
	Displayd__StreamEnded ended = DISPLAYD__STREAM_ENDED__INIT;
	struct error printable;

	error_format(&printable, "%s", reason);
	PROTO_SET(ended, stream, stream);
	ended.reason = printable.text;
	SEND(client, STREAM_ENDED, stream_ended, &ended);
}
