#include "client/lib/history.h"

#include <stdlib.h>
#include <string.h>

struct record {
	struct list link;
	struct display_layer *layer;
	uint32_t serial;
	struct change change;
};

static void recycle(struct commits *commits, struct record *record)
{
	change_clear(&record->change);
	list_remove(&record->link);
	list_add(&commits->spares, &record->link);
	commits->n_spares++;
}

bool history_add_layer(struct display_layer *layer)
{
	if (!layer->display->session.reconnects)
		return true;
	layer->history = calloc(1, sizeof(*layer->history));
	return layer->history;
}

void history_forget_layer(struct display_layer *layer)
{
	struct commits *commits = &layer->display->commits;

	if (!layer->history)
		return;
	list_for_each_safe(struct record, record, &commits->unconfirmed, link)
		if (record->layer == layer)
			recycle(commits, record);
	change_clear(&layer->history->accepted);
	change_clear(&layer->history->untried);
	buffer_unref(layer->history->shadow);
	free(layer->history);
}

void history_finish(struct display *display)
{
	list_for_each_safe(struct record, record, &display->commits.spares, link)
		free(record);
}

/* An imported buffer is not mapped here, so a new daemon gets whatever it holds by then. */
static bool needs_shadow(const struct change *change)
{
	return change->copies && change->buffer->memory;
}

static int reserve_shadow(struct display_layer *layer)
{
	struct display_buffer *source = layer->staged.buffer, *shadow = layer->history->shadow;
	int result;

	if (shadow && memcmp(&shadow->info, &source->info, sizeof(source->info)) == 0)
		return 0;
	result = buffer_allocate(layer->display, &source->info, &shadow);
	if (result < 0)
		return result;
	shadow->is_hidden = shadow->is_shadow = true;
	buffer_copy(shadow, source, NULL);
	buffer_unref(layer->history->shadow);
	layer->history->shadow = shadow;
	return 0;
}

int history_reserve(struct display *display)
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
	for (; commits->n_spares < needed; commits->n_spares++) {
		struct record *record = calloc(1, sizeof(*record));

		if (!record)
			return out_of_memory(display);
		list_add(&commits->spares, &record->link);
	}
	return 0;
}

static struct change *add_record(struct display_layer *layer, uint32_t serial)
{
	struct commits *commits = &layer->display->commits;
	struct record *record = CONTAINER_OF(commits->spares.prev, struct record, link);

	list_remove(&record->link);
	commits->n_spares--;
	list_add(&commits->unconfirmed, &record->link);
	record->layer = layer;
	record->serial = serial;
	return &record->change;
}

void history_record(struct display_layer *layer, uint32_t serial)
{
	struct layer_history *history = layer->history;
	struct change *change;

	if (!history)
		return;
	change = serial ? add_record(layer, serial) : &history->untried;
	change_merge(change, &layer->staged);
	if (needs_shadow(&layer->staged)) {
		buffer_copy(history->shadow, layer->staged.buffer, layer_settle_rois(layer));
		change_set_content(change, history->shadow, true, 0);
	} else if (layer->staged.fields & CHANGE_CONTENT) {
		buffer_unref(history->shadow);
		history->shadow = NULL;
	}
}

void history_take_reply(struct display *display, uint32_t serial, bool succeeded)
{
	list_for_each_safe(struct record, record, &display->commits.unconfirmed, link) {
		if ((int32_t)(record->serial - serial) > 0)
			return;
		if (succeeded || record->serial != serial)
			change_merge(&record->layer->history->accepted, &record->change);
		recycle(&display->commits, record);
	}
}

void history_lose_daemon(struct display *display)
{
	list_for_each_safe(struct record, record, &display->commits.unconfirmed, link) {
		change_merge(&record->layer->history->untried, &record->change);
		recycle(&display->commits, record);
	}
}

static bool is_shown(const struct display_buffer *buffer)
{
	list_for_each(struct display_layer, layer, &buffer->display->layers, link) {
		const struct layer_history *history = layer->history;
		const struct change *latest = history->untried.fields & CHANGE_CONTENT
						      ? &history->untried
						      : &history->accepted;

		if (latest->buffer == buffer && !latest->copies)
			return true;
	}
	return false;
}

void history_release_unshown(struct display *display)
{
	list_for_each(struct display_buffer, buffer, &display->buffers, link)
		if (buffer->is_busy && !is_shown(buffer))
			buffer_release(buffer);
}
