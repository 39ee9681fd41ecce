/* Composes each frame into the buffers that a recording client has queued. */
#include "server/output/recording.h"

#include <stdlib.h>
#include <string.h>

#include "server/ipc/events.h"
#include "server/output/capture_region.h"
#include "server/output/output.h"
#include "server/scene/buffer.h"

#define MAX_BUFFERS 32
#define MAX_PROMPT_PIXELS (1 << 20)

struct recording {
	struct list link;
	struct client *client;
	uint32_t id;
	struct capture_region region;
	struct throttled_task task;
	/* Oldest first. */
	struct buffer *queue[MAX_BUFFERS];
	size_t n_queued;
	/* Since the last event, in buffer coordinates. */
	struct damage damage;
	/* There is damage that no frame has been counted for. */
	bool has_new_damage;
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

	/* After any failure, the next frame tries again. */
	if (pixel_buffer_busy_fd(&buffer->pixels, true) >= 0 ||
	    capture_region_compose(&recording->region, buffer, NULL) < 0)
		return;
	clip_damage(&recording->damage, image_rect(&buffer->pixels.image));
	event_recorded(recording->client, recording->id, buffer->id, recording->n_frames_due - 1,
		       &recording->damage);
	recording->damage.count = 0;
	recording->has_new_damage = false;
	recording->n_frames_due = 0;
	memmove(recording->queue, recording->queue + 1, --recording->n_queued * sizeof(void *));
	buffer_unref(buffer);
}

static void record_if_due(struct recording *recording)
{
	if (recording->region.output && recording->n_frames_due > 0 && recording->n_queued > 0)
		throttle_queue(&recording->client->server->throttle, &recording->task);
}

static void add_damage(struct recording *recording, struct rect rect)
{
	const struct capture_region *region = &recording->region;
	struct rect roi = capture_region_roi(region);

	rect = rect_intersect(rect, roi);
	if (rect_is_empty(rect))
		return;
	damage_add(&recording->damage,
		   rect_translate(rect, region->at_x - roi.x, region->at_y - roi.y));
	recording->has_new_damage = true;
}

void recordings_note_damage(struct output *output, const struct layer *layer, struct rect rect)
{
	list_for_each(struct recording, recording, &output->recordings, link)
		if (!layer || capture_region_includes(&recording->region, layer))
			add_damage(recording,
				   layer ? rect : capture_region_roi(&recording->region));
}

/* A throttled task may run after the next frame, so small, trusted recordings skip the queue. */
static bool skips_queue(const struct recording *recording)
{
	return recording->n_queued > 0 && recording->client->is_administrator &&
	       rect_area(capture_region_roi(&recording->region)) <= MAX_PROMPT_PIXELS;
}

void recordings_note_frame(struct output *output)
{
	list_for_each(struct recording, recording, &output->recordings, link) {
		if (!recording->has_new_damage)
			continue;
		recording->has_new_damage = false;
		recording->n_frames_due++;
		if (skips_queue(recording)) {
			throttled_task_cancel(&recording->task);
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
		throttled_task_cancel(&recording->task);
		recording->region.output = NULL;
	}
}

void recording_destroy(struct recording *recording)
{
	list_remove(&recording->link);
	throttled_task_cancel(&recording->task);
	for (size_t i = 0; i < recording->n_queued; i++)
		buffer_unref(recording->queue[i]);
	capture_region_finish(&recording->region);
	account_refund(recording->client->account, RESOURCE_STREAMS, 1);
	free(recording);
}

int recording_queue_buffer(struct recording *recording, uint32_t id, struct error *error)
{
	struct buffer *buffer;
	int result;

	if (!recording->region.output)
		return error_set(error, -ENODEV, "the recording's output is gone. Stop it.");
	result = capture_region_find_target(&recording->region, recording->client, id, &buffer,
					    error);
	if (result < 0)
		return result;
	for (size_t i = 0; i < recording->n_queued; i++)
		if (recording->queue[i] == buffer)
			return error_set(error, -EINVAL, "buffer %u is queued already.", id);
	if (recording->n_queued == MAX_BUFFERS)
		return error_set(error, -EDQUOT,
				 "limit reached: a recording queues %d buffers at most.",
				 MAX_BUFFERS);
	recording->queue[recording->n_queued++] = buffer_ref(buffer);
	record_if_due(recording);
	return 0;
}

int recording_create(struct client *client, uint32_t id, struct recording **recording,
		     struct error *error)
{
	int result = account_charge(client->account, RESOURCE_STREAMS, 1, error);

	if (result < 0)
		return result;
	*recording = malloc(sizeof(**recording));
	if (!*recording) {
		account_refund(client->account, RESOURCE_STREAMS, 1);
		return error_no_memory(error);
	}
	**recording = (struct recording){ .client = client, .id = id };
	list_init(&(*recording)->link);
	throttled_task_init(&(*recording)->task, record, *recording);
	return 0;
}

struct capture_region *recording_region(struct recording *recording)
{
	return &recording->region;
}

void recording_start(struct recording *recording)
{
	list_add(&recording->region.output->recordings, &recording->link);
	add_damage(recording, capture_region_roi(&recording->region));
	recording->has_new_damage = false;
	recording->n_frames_due = 1;
	record_if_due(recording);
}
