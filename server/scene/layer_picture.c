/* From a layer's content and style to what the compositor reads. */
#include "server/output/output.h"
#include "server/scene/buffer.h"
#include "server/scene/layer.h"
#include "server/scene/stream_binding.h"

struct picture_source {
	struct convert_source pixels;
	/* A stream's buffer that was meant for a plane, and is not open to the CPU. */
	const struct pixel_buffer *raw;
};

/* Prefers what the stream's worker made, unless that was for an earlier geometry. */
static void read_frame(const struct layer *layer, const struct stream_frame *frame,
		       struct picture_source *source)
{
	const struct placement *placement = &layer->placement;
	bool fits = rect_equal(frame->target.crop, placement->crop) &&
		    frame->image.width == placement->width &&
		    frame->image.height == placement->height;

	if (frame->image.format != FORMAT_NONE && (fits || !frame->buffer)) {
		source->pixels.image = frame->image;
		source->pixels.crop = image_rect(&frame->image);
		source->pixels.straight_alpha = frame->straight_alpha;
		return;
	}
	source->pixels.image = frame->buffer->image;
	source->pixels.color_space = frame->buffer->color_space;
	source->pixels.straight_alpha = frame->buffer->straight_alpha;
	source->raw = frame->image.format == FORMAT_NONE ? frame->buffer : NULL;
}

static struct picture_source find_source(const struct layer *layer)
{
	const struct layer_content *content = &layer->content;
	struct picture_source source = { .pixels = { .image = content->copy,
						     .color_space = content->color_space,
						     .straight_alpha = content->straight_alpha,
						     .crop = layer->placement.crop } };

	if (content->buffer)
		source.pixels.image = content->buffer->pixels.image;
	else if (content->binding && content->binding->current)
		read_frame(layer, content->binding->current->frame, &source);
	return source;
}

static bool can_draw_directly(const struct layer *layer, const struct picture_source *source)
{
	return format_is(source->pixels.image.format, FORMAT_SOURCE) &&
	       source->pixels.crop.width == layer->placement.width &&
	       source->pixels.crop.height == layer->placement.height &&
	       (!source->raw || source->pixels.image.format == FORMAT_C8);
}

/* Leaves `converted` empty if there is no room for it. */
static void reserve_conversion(struct layer *layer, enum pixel_format source_format)
{
	struct rect size = { 0, 0, layer->placement.width, layer->placement.height };
	enum pixel_format format = convert_target_format(source_format);

	if (image_matches(&layer->converted, format, size))
		return;
	layer_release(layer, &layer->converted);
	layer_allocate(layer, &layer->converted, format, size, NULL);
}

static bool palette_has_alpha(const uint32_t *palette)
{
	uint32_t all = UINT32_MAX;

	for (int i = 0; i < PALETTE_SIZE; i++)
		all &= palette[i];
	return all >> 24 != 255;
}

void layer_refresh(struct layer *layer)
{
	const struct layer_style *style = &layer->style;
	struct compose_layer *drawn = &layer->drawn;
	struct picture_source source;
	enum pixel_format format;

	layer->placement = (struct placement){ 0 };
	if (layer->content.format != FORMAT_NONE)
		layer->placement = placement_compute(&style->geometry, layer->content.width,
						     layer->content.height);
	source = find_source(layer);
	format = source.pixels.image.format;
	*drawn = (struct compose_layer){ .transform = style->geometry.transform,
					 .x = layer->placement.bounds.x,
					 .y = layer->placement.bounds.y,
					 .opacity = style->opacity,
					 .keyed = style->key != NO_KEY,
					 .key = (uint32_t)style->key,
					 .palette = layer->palette };
	layer->needs_converting = false;
	if (can_draw_directly(layer, &source)) {
		drawn->image = image_view(&source.pixels.image, source.pixels.crop);
		drawn->straight_alpha = source.pixels.straight_alpha;
		drawn->palette_has_alpha = format == FORMAT_C8 && palette_has_alpha(layer->palette);
	} else if (format != FORMAT_NONE && format != FORMAT_C8) {
		reserve_conversion(layer, format);
		drawn->image = layer->converted;
		layer->needs_converting = layer->converted.format != FORMAT_NONE;
		return;
	}
	layer_release(layer, &layer->converted);
}

void layer_prepare(struct layer *layer)
{
	struct picture_source source;

	if (!layer->needs_converting)
		return;
	source = find_source(layer);
	if (source.raw && pixel_buffer_busy_fd(source.raw, false) >= 0)
		return;
	if (source.raw)
		pixel_buffer_begin(source.raw, false);
	/* A failure leaves the previous picture, which is the best there is. */
	convert(layer->server->converter, &source.pixels, &layer->converted);
	if (source.raw)
		pixel_buffer_end(source.raw, false);
	layer->needs_converting = false;
}

bool layer_is_shown(const struct layer *layer)
{
	const struct client *owner = layer->output->exclusive_owner;

	return layer->drawn.image.format != FORMAT_NONE && layer->style.is_visible &&
	       layer->style.opacity > 0 && (!owner || owner == layer->client);
}

/* @rect is a part of `drawn`. */
static void damage_drawn(struct layer *layer, struct rect rect)
{
	const struct placement *placement = &layer->placement;

	rect = rect_intersect(rect, (struct rect){ 0, 0, placement->width, placement->height });
	if (rect_is_empty(rect))
		return;
	rect = rect_transform(rect, layer->drawn.transform, placement->width, placement->height);
	scene_damage(layer, rect_translate(rect, placement->bounds.x, placement->bounds.y));
}

void layer_update_pixels(struct layer *layer, const struct damage *rois, bool was_converted)
{
	struct rect crop = layer->placement.crop;
	struct picture_source source;
	struct damage affected;

	if (layer->converted.format == FORMAT_NONE) {
		for (int i = 0; i < rois->count; i++)
			damage_drawn(layer, rect_translate(rois->rects[i], -crop.x, -crop.y));
		return;
	}
	if (!was_converted || layer->is_on_plane || layer->content.binding) {
		if (rois->count > 0)
			scene_damage(layer, layer->placement.bounds);
		return;
	}
	source = find_source(layer);
	layer->needs_converting = convert_changes(layer->server->converter, &source.pixels,
						  &layer->converted, rois, &affected) < 0;
	for (int i = 0; i < affected.count; i++)
		damage_drawn(layer, affected.rects[i]);
}
