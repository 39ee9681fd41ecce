#include "client/lib/change.h"

#include <string.h>

#include "client/lib/stream.h"

void change_set_content(struct change *change, struct display_buffer *buffer, bool copies,
			uint32_t stream_id)
{
	buffer_ref(buffer);
	buffer_unref(change->buffer);
	change->fields |= CHANGE_CONTENT;
	change->buffer = buffer;
	change->copies = copies && buffer;
	change->stream_id = stream_id;
}

static bool has_color(const struct change *change, size_t index)
{
	return index < PALETTE_SIZE && change->has_color[index / 8] >> index % 8 & 1;
}

void change_set_color(struct change *change, size_t index, uint32_t color)
{
	change->fields |= CHANGE_PALETTE;
	change->has_color[index / 8] |= 1u << index % 8;
	change->palette[index] = color;
}

#define MERGE(FIELD, member) \
	(change->member = later->fields & (FIELD) ? later->member : change->member)

void change_merge(struct change *change, const struct change *later)
{
	if (later->fields & CHANGE_CONTENT)
		change_set_content(change, later->buffer, later->copies, later->stream_id);
	MERGE(CHANGE_POSITION, x);
	MERGE(CHANGE_POSITION, y);
	MERGE(CHANGE_Z, z);
	MERGE(CHANGE_VISIBLE, visible);
	MERGE(CHANGE_OPACITY, opacity);
	MERGE(CHANGE_TRANSFORM, transform);
	MERGE(CHANGE_CROP, crop);
	MERGE(CHANGE_SIZE, width);
	MERGE(CHANGE_SIZE, height);
	MERGE(CHANGE_SIZE, fit);
	MERGE(CHANGE_KEY, key);
	for (size_t i = 0; (later->fields & CHANGE_PALETTE) && i < PALETTE_SIZE; i++)
		if (has_color(later, i))
			change_set_color(change, i, later->palette[i]);
	change->fields |= later->fields;
}

void change_clear(struct change *change)
{
	buffer_unref(change->buffer);
	memset(change, 0, offsetof(struct change, palette));
}

void *scratch_allocate(struct display *display, size_t size)
{
	ProtobufCAllocator *allocator = &display->commits.scratch.allocator;

	return allocator->alloc(allocator->allocator_data, size);
}

struct encoded_change {
	Displayd__LayerChange message;
	Displayd__Point position;
	Displayd__Rect crop;
	Displayd__Size size;
};

#define ENCODE(FIELD, member) \
	(message->has_##member = !!(change->fields & (FIELD)), message->member = change->member)

static void encode_style(struct encoded_change *encoded, const struct change *change)
{
	Displayd__LayerChange *message = &encoded->message;
	const struct display_rect *crop = &change->crop;

	ENCODE(CHANGE_Z, z);
	ENCODE(CHANGE_VISIBLE, visible);
	ENCODE(CHANGE_OPACITY, opacity);
	ENCODE(CHANGE_TRANSFORM, transform);
	ENCODE(CHANGE_SIZE, fit);
	ENCODE(CHANGE_KEY, key);
	encoded->position = wire_point(change->x, change->y);
	encoded->crop = wire_rect(crop->x, crop->y, crop->width, crop->height);
	displayd__size__init(&encoded->size);
	WIRE_SET(encoded->size, width, change->width);
	WIRE_SET(encoded->size, height, change->height);
	message->position = change->fields & CHANGE_POSITION ? &encoded->position : NULL;
	message->crop = change->fields & CHANGE_CROP ? &encoded->crop : NULL;
	message->size = change->fields & CHANGE_SIZE ? &encoded->size : NULL;
}

static void encode_content(struct display *display, Displayd__LayerChange *message,
			   const struct change *change)
{
	if (change->stream_id && stream_is_registered(display, change->stream_id))
		WIRE_SET(*message, stream, change->stream_id);
	else
		WIRE_SET(*message, buffer, change->buffer ? change->buffer->id : 0);
	message->has_copy = message->copy = change->copies;
}

static bool encode_rois(struct display *display, Displayd__LayerChange *message,
			const struct damage *rois)
{
	/* With none, all would have changed; an empty one says that nothing has. */
	size_t count = MAX(rois->count, 1);
	Displayd__Rect *rects = scratch_allocate(display, count * sizeof(*rects));

	message->roi = scratch_allocate(display, count * sizeof(Displayd__Rect *));
	if (!rects || !message->roi)
		return false;
	for (size_t i = 0; i < count; i++) {
		struct rect roi = rois->count ? rois->rects[i] : (struct rect){ 0 };

		rects[i] = wire_rect(roi.x, roi.y, roi.width, roi.height);
		message->roi[message->n_roi++] = &rects[i];
	}
	return true;
}

static bool encode_palette(struct display *display, Displayd__LayerChange *message,
			   struct change *change)
{
	message->palette =
		scratch_allocate(display, PALETTE_SIZE / 2 * sizeof(Displayd__PaletteRange *));
	for (size_t i = 0; message->palette && i < PALETTE_SIZE; i++) {
		Displayd__PaletteRange *range;

		if (!has_color(change, i))
			continue;
		range = scratch_allocate(display, sizeof(*range));
		if (!range)
			return false;
		displayd__palette_range__init(range);
		WIRE_SET(*range, first, i);
		range->colors = &change->palette[i];
		for (; has_color(change, i); i++)
			range->n_colors++;
		message->palette[message->n_palette++] = range;
	}
	return message->palette;
}

Displayd__LayerChange *change_encode(struct display *display, uint32_t layer_id,
				     struct change *change, const struct damage *rois)
{
	struct encoded_change *encoded = scratch_allocate(display, sizeof(*encoded));

	if (!encoded)
		return NULL;
	displayd__layer_change__init(&encoded->message);
	WIRE_SET(encoded->message, layer, layer_id);
	encode_style(encoded, change);
	if (change->fields & CHANGE_CONTENT)
		encode_content(display, &encoded->message, change);
	if (rois && !encode_rois(display, &encoded->message, rois))
		return NULL;
	if ((change->fields & CHANGE_PALETTE) &&
	    !encode_palette(display, &encoded->message, change))
		return NULL;
	return &encoded->message;
}
