#include "server/recording.h"

#include <stdlib.h>
#include <string.h>

#include "server/buffer.h"
#include "server/events.h"
#include "server/output.h"
#include "server/selection.h"

#define MAX_BUFFERS 32
#define MAX_PROMPT_PIXELS (1 << 20)

struct recording {
	struct list link;
	struct client *client;
	uint32_t id;
	struct selection selection;
	struct chore chore;
	/* Oldest first. */
	struct buffer *queue[MAX_BUFFERS];
	size_t n_queued;
	/* Since the last event, in buffer coordinates. */
	struct damage damage;
	/* There is damage that no frame has been counted for. */
	bool has_news;
	uint32_t n_frames_due;
};

/* The output may have turned or grown since the buffer was found to have room. */
static void clip_damage(struct damage *damage, struct rect bounds)
{
	struct damage whole = *damage;

	damage->count = 0;
	for (int i = 0; i < whole.count; i++)
		damage_add(damage, rect_intersect(whole.rects[i], bounds));
}

static void record(void *data)
{
	struct recording *recording = data;
	struct buffer *buffer = recording->queue[0];

	/* Whatever stands in the way, the next frame tries again. */
	if (pixel_buffer_busy_fd(&buffer->pixels, true) >= 0 ||
	    selection_compose(&recording->selection, buffer, NULL) < 0)
		return;
	clip_damage(&recording->damage, image_rect(&buffer->pixels.image));
	event_recorded(recording->client, recording->id, buffer->id, recording->n_frames_due - 1,
		       &recording->damage);
	recording->damage.count = 0;
	recording->has_news = false;
	recording->n_frames_due = 0;
	memmove(recording->queue, recording->queue + 1, --recording->n_queued * sizeof(void *));
	buffer_unref(buffer);
}

static void record_if_due(struct recording *recording)
{
	if (recording->selection.output && recording->n_frames_due > 0 && recording->n_queued > 0)
		chore_queue(&recording->client->server->chores, &recording->chore);
}

static void add_damage(struct recording *recording, struct rect rect)
{
	const struct selection *selection = &recording->selection;
	struct rect roi = selection_roi(selection);

	rect = rect_intersect(rect, roi);
	if (rect_is_empty(rect))
		return;
	damage_add(&recording->damage,
		   rect_translate(rect, selection->at_x - roi.x, selection->at_y - roi.y));
	recording->has_news = true;
}

void recordings_note_damage(struct output *output, const struct layer *layer, struct rect rect)
{
	list_for_each(struct recording, recording, &output->recordings, link)
		if (!layer || selection_includes(&recording->selection, layer))
			add_damage(recording, layer ? rect : selection_roi(&recording->selection));
}

/* A chore may come after the next frame, so those that cannot be a flood do not queue. */
static bool is_prompt(const struct recording *recording)
{
	return recording->n_queued > 0 && recording->client->is_administrator &&
	       rect_area(selection_roi(&recording->selection)) <= MAX_PROMPT_PIXELS;
}

void recordings_note_frame(struct output *output)
{
	list_for_each(struct recording, recording, &output->recordings, link) {
		if (!recording->has_news)
			continue;
		recording->has_news = false;
		recording->n_frames_due++;
		if (is_prompt(recording)) {
			chore_cancel(&recording->chore);
			record(recording);
		} else {
			record_if_due(recording);
		}
	}
}

void recordings_forget_output(struct output *output)
{
	list_for_each_safe(struct recording, recording, &output->recordings, link) {
		list_remove(&recording->link);
		chore_cancel(&recording->chore);
		recording->selection.output = NULL;
	}
}

void recording_destroy(struct recording *recording)
{
	list_remove(&recording->link);
	chore_cancel(&recording->chore);
	for (size_t i = 0; i < recording->n_queued; i++)
		buffer_unref(recording->queue[i]);
	selection_finish(&recording->selection);
	account_refund(recording->client->account, RESOURCE_STREAMS, 1);
	free(recording);
}

static int queue_buffer(struct request *request, struct recording *recording, uint32_t id)
{
	struct buffer *buffer;
	int result;

	if (!recording->selection.output)
		return error_set(&request->error, -ENODEV,
				 "the recording's output is gone. Stop it.");
	result = selection_find_target(request, &recording->selection, id, &buffer);
	if (result < 0)
		return result;
	for (size_t i = 0; i < recording->n_queued; i++)
		if (recording->queue[i] == buffer)
			return error_set(&request->error, -EINVAL, "buffer %u is queued already.",
					 id);
	if (recording->n_queued == MAX_BUFFERS)
		return error_set(&request->error, -EDQUOT,
				 "limit reached: a recording queues %d buffers at most.",
				 MAX_BUFFERS);
	recording->queue[recording->n_queued++] = buffer_ref(buffer);
	record_if_due(recording);
	return 0;
}

static int start(struct request *request, struct recording *recording)
{
	const Displayd__StartRecording *message = request->message->start_recording;
	int result = selection_read(request, message->selection, &recording->selection);

	if (result == 0)
		result = selection_check_work(&recording->selection, &request->error);
	for (size_t i = 0; result == 0 && i < message->n_buffers; i++)
		result = queue_buffer(request, recording, message->buffers[i]);
	if (result < 0)
		return result;
	list_add(&recording->selection.output->recordings, &recording->link);
	add_damage(recording, selection_roi(&recording->selection));
	recording->has_news = false;
	recording->n_frames_due = 1;
	record_if_due(recording);
	return 0;
}

int handle_start_recording(struct request *request)
{
	uint32_t id = request->message->start_recording->id;
	struct client *client = request->client;
	int result = id_map_reserve(&client->recordings, "recording", id, &request->error);
	struct recording *recording;

	if (result == 0)
		result = account_charge(client->account, RESOURCE_STREAMS, 1, &request->error);
	if (result < 0)
		return result;
	recording = malloc(sizeof(*recording));
	if (!recording) {
		account_refund(client->account, RESOURCE_STREAMS, 1);
		return error_no_memory(&request->error);
	}
	*recording = (struct recording){ .client = client, .id = id };
	list_init(&recording->link);
	chore_init(&recording->chore, record, recording);
	result = start(request, recording);
	if (result < 0)
		recording_destroy(recording);
	else
		id_map_insert(&client->recordings, id, recording);
	return result;
}

static struct recording *find(struct request *request, uint32_t id)
{
	return id_map_find(&request->client->recordings, "recording", id, &request->error);
}

int handle_queue_recording_buffer(struct request *request)
{
	const Displayd__QueueRecordingBuffer *message = request->message->queue_recording_buffer;
	struct recording *recording = find(request, message->recording);

	return recording ? queue_buffer(request, recording, message->buffer) : -ENOENT;
}

int handle_stop_recording(struct request *request)
{
	struct recording *recording = find(request, request->message->stop_recording->id);

	if (!recording)
		return -ENOENT;
	id_map_remove(&request->client->recordings, recording->id);
	recording_destroy(recording);
	return 0;
}
