/* Records the committed state of each layer, for replay after a reconnect. */
#include "client/lib/replay_log.h"

#include <stdlib.h>
#include <string.h>

struct record {
	struct list link;
	struct display_layer *layer;
	uint32_t serial;
	struct layer_state state;
};

static void recycle(struct commits *commits, struct record *record)
{
	layer_state_clear(&record->state);
	list_remove(&record->link);
	list_add(&commits->free_records, &record->link);
	commits->n_free_records++;
}

bool replay_log_add_layer(struct display_layer *layer)
{
	if (!layer->display->session.reconnects)
		return true;
	layer->log = calloc(1, sizeof(*layer->log));
	return layer->log;
}

void replay_log_forget_layer(struct display_layer *layer)
{
	struct commits *commits = &layer->display->commits;

	if (!layer->log)
		return;
	list_for_each_safe(struct record, record, &commits->unconfirmed, link)
		if (record->layer == layer)
			recycle(commits, record);
	layer_state_clear(&layer->log->accepted);
	layer_state_clear(&layer->log->unsent);
	buffer_unref(layer->log->shadow);
	free(layer->log);
}

void replay_log_finish(struct display *display)
{
	list_for_each_safe(struct record, record, &display->commits.free_records, link)
		free(record);
}

/* An imported buffer is not mapped here, so a new daemon gets whatever it holds by then. */
static bool needs_shadow(const struct layer_state *state)
{
	return state->copies && state->buffer->memory;
}

static int reserve_shadow(struct display_layer *layer)
{
	struct display_buffer *source = layer->staged.buffer, *shadow = layer->log->shadow;
	int result;

	if (shadow && memcmp(&shadow->info, &source->info, sizeof(source->info)) == 0)
		return 0;
	result = buffer_allocate(layer->display, &source->info, &shadow);
	if (result < 0)
		return result;
	shadow->is_hidden = shadow->is_shadow = true;
	buffer_copy(shadow, source, NULL);
	buffer_unref(layer->log->shadow);
	layer->log->shadow = shadow;
	return 0;
}

int replay_log_reserve(struct display *display)
{
	struct commits *commits = &display->commits;
	size_t needed = 0;

	if (!display->session.reconnects)
		return 0;
	list_for_each(struct display_layer, layer, &commits->staged, staged_link) {
		int result = needs_shadow(&layer->staged) ? reserve_shadow(layer) : 0;

		if (result < 0)
			return result;
		needed++;
	}
	for (; commits->n_free_records < needed; commits->n_free_records++) {
		struct record *record = calloc(1, sizeof(*record));

		if (!record)
			return out_of_memory(display);
		list_add(&commits->free_records, &record->link);
	}
	return 0;
}

static struct layer_state *add_record(struct display_layer *layer, uint32_t serial)
{
	struct commits *commits = &layer->display->commits;
	struct record *record = CONTAINER_OF(commits->free_records.prev, struct record, link);

	list_remove(&record->link);
	commits->n_free_records--;
	list_add(&commits->unconfirmed, &record->link);
	record->layer = layer;
	record->serial = serial;
	return &record->state;
}

void replay_log_record(struct display_layer *layer, uint32_t serial)
{
	struct replay_log *log = layer->log;
	struct layer_state *state;

	if (!log)
		return;
	state = serial ? add_record(layer, serial) : &log->unsent;
	layer_state_merge(state, &layer->staged);
	if (needs_shadow(&layer->staged)) {
		buffer_copy(log->shadow, layer->staged.buffer, layer_clip_rois(layer));
		layer_state_set_content(state, log->shadow, true, 0);
	} else if (layer->staged.fields & LAYER_STATE_CONTENT) {
		buffer_unref(log->shadow);
		log->shadow = NULL;
	}
}

void replay_log_handle_reply(struct display *display, uint32_t serial, bool succeeded)
{
	list_for_each_safe(struct record, record, &display->commits.unconfirmed, link) {
		if ((int32_t)(record->serial - serial) > 0)
			return;
		if (succeeded || record->serial != serial)
			layer_state_merge(&record->layer->log->accepted, &record->state);
		recycle(&display->commits, record);
	}
}

void replay_log_handle_disconnect(struct display *display)
{
	list_for_each_safe(struct record, record, &display->commits.unconfirmed, link) {
		layer_state_merge(&record->layer->log->unsent, &record->state);
		recycle(&display->commits, record);
	}
}

static bool is_shown(const struct display_buffer *buffer)
{
	list_for_each(struct display_layer, layer, &buffer->display->layers, link) {
		const struct replay_log *log = layer->log;
		const struct layer_state *latest =
			log->unsent.fields & LAYER_STATE_CONTENT ? &log->unsent : &log->accepted;

		if (latest->buffer == buffer && !latest->copies)
			return true;
	}
	return false;
}

void replay_log_release_unshown(struct display *display)
{
	list_for_each(struct display_buffer, buffer, &display->buffers, link)
		if (buffer->is_busy && !is_shown(buffer))
			buffer_release(buffer);
}
