/* The second half of a commit: applies the pending state of a layer. This cannot fail. */
#include "server/output/output.h"
#include "server/requests/layer_state.h"
#include "server/scene/buffer.h"
#include "server/scene/stream_binding.h"

static bool same_style(const struct layer_style *a, const struct layer_style *b)
{
	return rect_equal(a->geometry.box, b->geometry.box) &&
	       rect_equal(a->geometry.crop, b->geometry.crop) &&
	       a->geometry.transform == b->geometry.transform &&
	       a->geometry.fit == b->geometry.fit && a->z == b->z && a->key == b->key &&
	       a->opacity == b->opacity && a->is_visible == b->is_visible;
}

static bool same_kind(const struct layer_content *a, const struct layer_content *b)
{
	return a->binding == b->binding && a->format == b->format && a->width == b->width &&
	       a->height == b->height && a->straight_alpha == b->straight_alpha &&
	       a->color_space.bt709 == b->color_space.bt709 &&
	       a->color_space.full_range == b->color_space.full_range;
}

static bool same_sampling(const struct placement *a, const struct placement *b)
{
	return rect_equal(a->crop, b->crop) && a->width == b->width && a->height == b->height;
}

static void set_palette(struct layer *layer, const Displayd__LayerChange *change)
{
	for (size_t i = 0; i < change->n_palette; i++) {
		const Displayd__PaletteRange *range = change->palette[i];

		for (size_t j = 0; j < range->n_colors; j++)
			layer->palette[range->first + j] = color_premultiply(range->colors[j]);
	}
}

static struct image take(struct image *image)
{
	struct image taken = *image;

	*image = (struct image){ 0 };
	return taken;
}

static void copy_buffer(struct layer *layer, const struct damage *rois)
{
	struct layer_state *pending = &layer->pending;
	const struct image *from = &pending->content.buffer->pixels.image;
	bool is_new = pending->new_copy.format != FORMAT_NONE;
	struct image copy = take(is_new ? &pending->new_copy : &layer->content.copy);

	if (is_new || format_is(from->format, FORMAT_VIDEO))
		image_copy_whole(&copy, from);
	else
		for (int i = 0; i < rois->count; i++)
			image_copy(&copy, from, rois->rects[i]);
	pending->content.buffer = NULL;
	pending->content.copy = copy;
}

static void replace_content(struct layer *layer, const struct damage *rois)
{
	struct layer_content *content = &layer->pending.content;

	if (content->binding && content->binding == layer->content.binding)
		return;
	if (content->buffer)
		buffer_begin_reading(content->buffer);
	if (content->buffer && layer->pending.copies)
		copy_buffer(layer, rois);
	if (content->buffer)
		buffer_hold(content->buffer);
	layer_clear_content(layer);
	layer->content = *content;
	if (content->binding)
		stream_binding_couple(content->binding, layer);
}

static void gather_rois(const struct layer *layer, const Displayd__LayerChange *change,
			struct damage *rois)
{
	const struct layer_content *content = &layer->pending.content;

	rois->count = 0;
	for (size_t i = 0; i < change->n_roi; i++)
		damage_add(rois, roi_to_rect(change->roi[i]));
	if (change->buffer && change->n_roi == 0)
		damage_add(rois, (struct rect){ 0, 0, content->width, content->height });
}

void layer_state_apply(struct layer *layer, const Displayd__LayerChange *change)
{
	struct layer_state *pending = &layer->pending;
	bool only_pixels = layer->is_in_scene && !change->n_palette &&
			   same_style(&layer->style, &pending->style) &&
			   same_kind(&layer->content, &pending->content);
	bool was_converted = layer->converted.format != FORMAT_NONE && !layer->needs_converting;
	bool has_new_pixels = change->has_buffer || change->has_stream || change->n_roi;
	struct placement before = layer->placement;
	struct damage rois;

	gather_rois(layer, change, &rois);
	if (!only_pixels) {
		scene_remove(layer);
		layer->is_refused_plane = false;
	}
	layer->style = pending->style;
	set_palette(layer, change);
	if (change->has_buffer || change->has_stream)
		replace_content(layer, &rois);
	else if (rois.count > 0 && layer->content.buffer)
		buffer_begin_reading(layer->content.buffer);
	if (pending->new_converted.format != FORMAT_NONE) {
		layer_release(layer, &layer->converted);
		layer->converted = take(&pending->new_converted);
	}
	layer_refresh(layer);
	if (was_converted && !has_new_pixels && same_sampling(&before, &layer->placement))
		layer->needs_converting = false;
	if (layer->content.binding) {
		layer->content.binding->needed_pixels = layer->content.binding->charged_pixels;
		stream_binding_set_target(layer->content.binding, layer->content.binding->is_raw);
	}
	if (only_pixels)
		layer_update_pixels(layer, &rois, was_converted);
	/* Converting now puts the cost on this client's turn rather than on the frame. */
	if (!layer->is_on_plane)
		layer_prepare(layer);
	if (!only_pixels)
		scene_insert(layer);
}
