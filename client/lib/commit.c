/* Builds and sends commits, and reports the outcome of each. */
#include "client/lib/commit.h"

#include <stdlib.h>
#include <string.h>

#include "client/lib/event_queue.h"
#include "client/lib/output.h"
#include "client/lib/replay_log.h"
#include "client/lib/session.h"

/* More than the largest message takes when it is unpacked. */
#define SCRATCH_SIZE (16 * PROTOCOL_MAX_MESSAGE_SIZE)

struct commit_waiter {
	bool is_done;
	int result;
	struct display_feedback feedback;
};

/* The outcome goes to the waiter if there is one, or else to an event if makes_event is set. */
struct pending_commit {
	uint64_t number;
	struct commit_waiter *waiter;
	bool makes_event;
};

struct removal {
	struct list link;
	Displayd__KeptLayer message;
	char name[];
};

/* An app may copy an event's feedback and pass the copy back, so it claims the smallest size. */
static const struct display_feedback not_shown = { FIRST_SIZE_display_feedback,
						   DISPLAY_OUTCOME_NOT_SHOWN };

bool commits_init(struct display *display)
{
	return arena_init(&display->commits.scratch, SCRATCH_SIZE) == 0;
}

static void unstage_all(struct commits *commits)
{
	list_for_each_safe(struct display_layer, layer, &commits->staged, staged_link)
		layer_unstage(layer);
	list_for_each_safe(struct removal, removal, &commits->removals, link)
		free(removal);
	list_init(&commits->removals);
}

void commits_finish(struct display *display)
{
	unstage_all(&display->commits);
	arena_finish(&display->commits.scratch);
	free(display->commits.pending);
}

int display_remove_kept_layer(struct display *display, uint32_t output_id, const char *name,
			      uint32_t uid)
{
	struct output *output = output_find(display, output_id);
	size_t size = strlen(name) + 1;
	struct removal *removal;

	if (!output)
		return output_failure(display);
	removal = malloc(sizeof(*removal) + size);
	if (!removal)
		return out_of_memory(display);
	displayd__kept_layer__init(&removal->message);
	WIRE_SET(removal->message, output, output->info.id);
	removal->message.name = memcpy(removal->name, name, size);
	removal->message.has_uid = uid != DISPLAY_OWN_UID;
	removal->message.uid = uid;
	list_add(&display->commits.removals, &removal->link);
	return 0;
}

static size_t count_items(const struct list *list)
{
	size_t count = 0;

	for (const struct list *item = list->next; item != list; item = item->next)
		count++;
	return count;
}

/* Makes an empty message with room for @n_changes, a frame on each output, and the removals. */
static int begin_message(struct display *display, Displayd__Commit *message, size_t n_changes)
{
	struct commits *commits = &display->commits;
	size_t n_removals = count_items(&commits->removals);

	commits->scratch.used = 0;
	displayd__commit__init(message);
	message->changes = scratch_allocate(display, n_changes * sizeof(Displayd__LayerChange *));
	message->remove_kept =
		scratch_allocate(display, n_removals * sizeof(Displayd__KeptLayer *));
	message->want_frame =
		scratch_allocate(display, count_items(&display->outputs) * sizeof(uint32_t));
	if (commits->n_pending == commits->capacity) {
		size_t capacity = MAX(2 * commits->capacity, 16);
		void *pending = reallocarray(commits->pending, capacity, sizeof(*commits->pending));

		if (!pending)
			return out_of_memory(display);
		commits->pending = pending;
		commits->capacity = capacity;
	}
	if (!message->changes || !message->remove_kept || !message->want_frame)
		return out_of_memory(display);
	return 0;
}

static int add_change(Displayd__Commit *message, struct display_layer *layer,
		      struct layer_state *state, const struct damage *rois)
{
	Displayd__LayerChange *encoded = layer_state_encode(layer->display, layer->id, state, rois);

	if (!encoded)
		return failure(layer->display, -EDQUOT, "the commit is too large. Split it up.");
	message->changes[message->n_changes++] = encoded;
	return 0;
}

static void add_frame_request(Displayd__Commit *message, const struct output *output)
{
	for (size_t i = 0; i < message->n_want_frame; i++)
		if (message->want_frame[i] == output->wire_id)
			return;
	if (output->wire_id)
		message->want_frame[message->n_want_frame++] = output->wire_id;
}

static int add_staged(struct display *display, Displayd__Commit *message)
{
	list_for_each(struct display_layer, layer, &display->commits.staged, staged_link) {
		int result = layer->is_rejected ? 0
						: add_change(message, layer, &layer->staged,
							     layer_clip_rois(layer));

		if (result < 0)
			return result;
		if (layer->wants_frame)
			add_frame_request(message, layer->output);
	}
	list_for_each(struct removal, removal, &display->commits.removals, link) {
		const struct output *output = output_find(display, removal->message.output);

		if (!output)
			return -ENOENT;
		removal->message.output = output->wire_id;
		message->remove_kept[message->n_remove_kept++] = &removal->message;
	}
	return 0;
}

static void end_commit(struct display *display, const struct pending_commit *commit,
		       const struct display_feedback *feedback, int result,
		       const struct error *error)
{
	if (commit->waiter) {
		*commit->waiter = (struct commit_waiter){ true, result, *feedback };
		if (result < 0)
			display->error = *error;
	} else if (commit->makes_event && display->events.on_event.function) {
		event_queue_add(display,
				(struct display_event){ .type = DISPLAY_EVENT_COMMIT,
							.commit = commit->number,
							.feedback = result < 0 ? NULL : feedback,
							.error = result,
							.text = result < 0 ? error->text : NULL });
	} else if (commit->makes_event && result < 0 && !display->commits.refusal_code) {
		display->commits.refusal_code = result;
		display->commits.refusal = *error;
	}
}

static void end_without_daemon(struct display *display, const struct pending_commit *commit)
{
	struct display_feedback feedback = not_shown;

	end_commit(display, commit, &feedback, display->session.reconnects ? 0 : -ENOTCONN,
		   &display->connection.close_reason);
}

static void note_refusal(struct display *display)
{
	list_for_each(struct display_layer, layer, &display->layers, link) {
		layer->needs_all_pixels = true;
		display->has_lost_frame_requests |= layer->awaits_frame;
	}
}

void commits_handle_reply(struct display *display, const Displayd__Reply *reply)
{
	struct display_feedback feedback = not_shown;
	struct commits *commits = &display->commits;
	struct error error;
	int result = reply_get_error(reply, &error);
	size_t index = 0;

	while (index < commits->n_pending &&
	       (uint32_t)commits->pending[index].number != reply->serial)
		index++;
	if (index == commits->n_pending)
		return;
	if (reply->result_case == DISPLAYD__REPLY__RESULT_FEEDBACK) {
		feedback.outcome = (enum display_outcome)reply->feedback->outcome;
		feedback.time = reply->feedback->time;
		feedback.sequence = reply->feedback->sequence;
	}
	if (result < 0)
		note_refusal(display);
	end_commit(display, &commits->pending[index], &feedback, result, &error);
	memmove(&commits->pending[index], &commits->pending[index + 1],
		(--commits->n_pending - index) * sizeof(*commits->pending));
}

void commits_handle_disconnect(struct display *display)
{
	for (size_t i = 0; i < display->commits.n_pending; i++)
		end_without_daemon(display, &display->commits.pending[i]);
	display->commits.n_pending = 0;
	display->has_lost_frame_requests = true;
}

int commits_report_refusal(struct display *display)
{
	int result = display->commits.refusal_code;

	if (result < 0)
		display->error = display->commits.refusal;
	display->commits.refusal_code = 0;
	return result;
}

static int send_commit(struct display *display, Displayd__Commit *message,
		       struct pending_commit *commit)
{
	struct outgoing outgoing = { REQUEST(COMMIT, commit, message) };
	int result;

	commit->number = connection_assign_serial(display, &outgoing.request);
	if (display->connection.state != CONNECTION_UP)
		return connection_failure(display);
	result = connection_send(display, &outgoing, session_deadline(display));
	if (result == 0)
		display->commits.pending[display->commits.n_pending++] = *commit;
	return result;
}

static void note_committed(struct display_layer *layer, uint32_t serial)
{
	struct display_buffer *buffer = layer->staged.buffer;

	replay_log_record(layer, serial);
	layer->awaits_frame |= layer->wants_frame;
	if (layer->staged.fields & LAYER_STATE_CONTENT) {
		layer->source = buffer ? buffer_rect(buffer) : (struct rect){ 0 };
		layer->held_id = buffer && !layer->staged.copies ? buffer->id : 0;
		layer->needs_all_pixels = false;
	}
	if (buffer && serial)
		buffer_note_attached(buffer);
	else if (buffer && !layer->is_rejected)
		buffer->is_busy = true;
}

static int commit_staged(struct display *display, struct pending_commit *commit)
{
	struct list *staged = &display->commits.staged;
	Displayd__Commit message;
	int result = replay_log_reserve(display);
	bool is_deferred;

	if (result == 0)
		result = begin_message(display, &message, count_items(staged));
	if (result == 0)
		result = add_staged(display, &message);
	if (result == 0 && !commit->waiter && display->session.flags & DISPLAY_CONNECT_BATCH_EVENTS)
		WIRE_SET(message, batch_events, true);
	if (result == 0)
		result = send_commit(display, &message, commit);
	is_deferred = result == -ENOTCONN && display->session.reconnects;
	if (result < 0 && !is_deferred) {
		note_refusal(display);
		return result;
	}
	list_for_each(struct display_layer, layer, staged, staged_link)
		note_committed(layer,
			       is_deferred || layer->is_rejected ? 0 : (uint32_t)commit->number);
	if (is_deferred) {
		replay_log_release_unshown(display);
		end_without_daemon(display, commit);
	}
	return 0;
}

/* Reading first keeps the daemon's queue short for a client that never dispatches. */
static int commit_all(struct display *display, struct pending_commit *commit)
{
	int result;

	session_process(display);
	result = commit_staged(display, commit);
	unstage_all(&display->commits);
	session_flush(display);
	return result;
}

int display_commit(struct display *display, uint64_t *number)
{
	struct pending_commit commit = { .makes_event = true };
	int result = commit_all(display, &commit);

	if (number)
		*number = commit.number;
	return result;
}

static void stop_waiting(struct commits *commits, const struct commit_waiter *waiter)
{
	for (size_t i = 0; i < commits->n_pending; i++)
		if (commits->pending[i].waiter == waiter)
			commits->pending[i].waiter = NULL;
}

int display_commit_and_wait(struct display *display, struct display_feedback *feedback)
{
	struct commit_waiter waiter = { 0 };
	int64_t deadline = session_deadline(display);
	int result;

	if (feedback && feedback->struct_size < FIRST_SIZE_display_feedback)
		return failure(display, -EINVAL,
			       "struct_size is %u. Set it to sizeof(struct display_feedback).",
			       feedback->struct_size);
	result = commit_all(display, &(struct pending_commit){ .waiter = &waiter });
	while (result == 0 && !waiter.is_done)
		result = session_wait(display, deadline, "the commit to be shown");
	stop_waiting(&display->commits, &waiter);
	if (result == 0 && feedback) {
		waiter.feedback.struct_size = feedback->struct_size;
		memcpy(feedback, &waiter.feedback, MIN(feedback->struct_size, sizeof(*feedback)));
	}
	return result < 0 ? result : waiter.result;
}

int commit_try_state(struct display_layer *layer, struct layer_state *state)
{
	struct display *display = layer->display;
	struct commit_waiter waiter = { 0 };
	Displayd__Commit message;
	int result = begin_message(display, &message, 1);

	if (result == 0)
		result = add_change(&message, layer, state, NULL);
	if (result == 0)
		result = send_commit(display, &message,
				     &(struct pending_commit){ .waiter = &waiter });
	if (result == 0 && state->buffer)
		buffer_note_attached(state->buffer);
	if (result == 0)
		result = session_ping(display);
	stop_waiting(&display->commits, &waiter);
	return result < 0 ? result : waiter.result;
}

void commits_request_frames_again(struct display *display)
{
	Displayd__Commit message;
	Displayd__Request request = REQUEST(COMMIT, commit, &message);
	struct pending_commit commit = { 0 };

	if (display->connection.state != CONNECTION_UP || begin_message(display, &message, 0) < 0)
		return;
	list_for_each(struct display_layer, layer, &display->layers, link)
		if (layer->awaits_frame)
			add_frame_request(&message, layer->output);
	if (message.n_want_frame > 0) {
		commit.number = connection_assign_serial(display, &request);
		if (!connection_try_send(display, &request))
			return;
		display->commits.pending[display->commits.n_pending++] = commit;
	}
	display->has_lost_frame_requests = false;
}
