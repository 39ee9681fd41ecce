/* The first half of a commit: checks a change and allocates for it, without showing it. */
#include "server/requests/layer_state.h"

#include <stdlib.h>

#include "server/output/output.h"
#include "server/scene/buffer.h"
#include "server/scene/stream_binding.h"

static int read_size(struct request *request, const Displayd__Size *size, struct rect *box)
{
	if (size->width > IMAGE_MAX_SIDE || size->height > IMAGE_MAX_SIDE ||
	    !size->width != !size->height)
		return error_set(
			&request->error, -EINVAL,
			"a layer cannot be scaled to %ux%u. Give sides from 1 to %d, or 0x0 "
			"for no scaling.",
			size->width, size->height, IMAGE_MAX_SIDE);
	box->width = (int32_t)size->width;
	box->height = (int32_t)size->height;
	return 0;
}

static int read_geometry(struct request *request, const Displayd__LayerChange *change,
			 struct geometry *geometry)
{
	int result = request_check_range(request, change->transform, 0, N_TRANSFORMS - 1,
					 "the transform");

	if (result == 0)
		result = request_check_range(request, change->fit, 0, N_FITS - 1, "the fit");
	if (result == 0 && change->position)
		result = request_read_point(request, change->position, "the position",
					    &geometry->box);
	if (result == 0 && change->crop)
		result = request_read_rect(request, change->crop, "crop", &geometry->crop);
	if (result == 0 && change->size)
		result = read_size(request, change->size, &geometry->box);
	if (change->has_transform)
		geometry->transform = (enum transform)change->transform;
	if (change->has_fit)
		geometry->fit = (enum fit)change->fit;
	return result;
}

static int read_style(struct request *request, const Displayd__LayerChange *change,
		      struct layer_style *style)
{
	int result = read_geometry(request, change, &style->geometry);

	if (result == 0)
		result = request_check_range(request, change->opacity, 0, 255, "the opacity");
	if (result == 0)
		result = request_check_range(request, change->key, INT32_MIN, 0xffffff, "the key");
	if (result == 0 && change->z >= PROTOCOL_FIRST_ADMIN_Z)
		result = client_require_administrator(request->client, "use a z of 1000000 or more",
						      &request->error);
	if (change->has_z)
		style->z = change->z;
	if (change->has_visible)
		style->is_visible = change->visible;
	if (change->has_opacity)
		style->opacity = (uint8_t)change->opacity;
	if (change->has_key)
		style->key = MAX(change->key, NO_KEY);
	return result;
}

static int choose_buffer(struct request *request, uint32_t id, struct layer_content *content)
{
	struct buffer *buffer = buffer_find(request->client, id, &request->error);
	const struct image *image;

	if (!buffer)
		return -ENOENT;
	image = &buffer->pixels.image;
	if (!format_is(image->format, FORMAT_SOURCE | FORMAT_VIDEO) ||
	    image->format == FORMAT_MJPEG)
		return error_set(&request->error, -ENOTSUP,
				 "a layer cannot show a buffer of %s. Use a format that Welcome "
				 "lists, and a stream for MJPEG.",
				 format_info(image->format)->name);
	*content = (struct layer_content){ .buffer = buffer,
					   .format = image->format,
					   .width = image->width,
					   .height = image->height,
					   .color_space = buffer->pixels.color_space,
					   .straight_alpha = buffer->pixels.straight_alpha };
	return 0;
}

static int choose_stream(struct request *request, struct layer *layer, uint32_t id)
{
	struct stream_binding *binding = stream_binding_find(request->client, id, &request->error);
	int result =
		binding ? stream_binding_check_coupling(binding, layer, &request->error) : -ENOENT;
	const struct stream_info *info;

	if (result < 0 || binding->has_ended)
		return result;
	info = stream_info(binding->stream);
	layer->pending.content = (struct layer_content){ .binding = binding,
							 .format = info->format,
							 .width = info->width,
							 .height = info->height };
	return 0;
}

static int read_content(struct request *request, struct layer *layer,
			const Displayd__LayerChange *change)
{
	if (change->buffer && change->stream)
		return error_set(&request->error, -EINVAL,
				 "a layer shows a buffer or a stream. Give only one of them.");
	if (change->copy && !change->buffer)
		return error_set(&request->error, -EINVAL, "'copy' needs a buffer to copy from.");
	if (change->has_buffer || change->has_stream)
		layer->pending.content = (struct layer_content){ 0 };
	layer->pending.copies = change->copy;
	if (change->buffer)
		return choose_buffer(request, change->buffer, &layer->pending.content);
	return change->stream ? choose_stream(request, layer, change->stream) : 0;
}

static int check_inside(struct request *request, const struct layer_content *content,
			struct rect rect, const char *what)
{
	if (rect_is_empty(rect) ||
	    rect_contains((struct rect){ 0, 0, content->width, content->height }, rect))
		return 0;
	return error_set(
		&request->error, -EINVAL,
		"the %s rectangle %dx%d at %d,%d reaches outside the layer's source, which "
		"is %dx%d.",
		what, rect.width, rect.height, rect.x, rect.y, content->width, content->height);
}

static int check_rois(struct request *request, const struct layer_content *content,
		      const Displayd__LayerChange *change)
{
	int result = request_check_range(request, (int64_t)change->n_roi, 0, PROTOCOL_MAX_ROI_RECTS,
					 "the number of ROI rectangles");

	for (size_t i = 0; result == 0 && i < change->n_roi; i++) {
		struct rect roi;

		result = request_read_rect(request, change->roi[i], "ROI", &roi);
		if (result == 0)
			result = check_inside(request, content, roi, "ROI");
	}
	return result;
}

static int reserve_palette(struct request *request, struct layer *layer,
			   const Displayd__LayerChange *change)
{
	for (size_t i = 0; i < change->n_palette; i++) {
		const Displayd__PaletteRange *range = change->palette[i];

		if ((uint64_t)range->first + range->n_colors > PALETTE_SIZE)
			return error_set(&request->error, -EINVAL,
					 "%zu colours from index %u overflow the palette of %d.",
					 range->n_colors, range->first, PALETTE_SIZE);
	}
	if (layer->palette || (!change->n_palette && layer->pending.content.format != FORMAT_C8))
		return 0;
	layer->palette = malloc(PALETTE_SIZE * sizeof(*layer->palette));
	if (!layer->palette)
		return error_no_memory(&request->error);
	for (uint32_t grey = 0; grey < PALETTE_SIZE; grey++)
		layer->palette[grey] = 0xff000000 | grey * 0x010101;
	return 0;
}

static int reserve_image(struct request *request, struct layer *layer, const struct image *present,
			 struct image *spare, enum pixel_format format, struct rect size)
{
	if (image_matches(present, format, size))
		return 0;
	return layer_allocate(layer, spare, format, size, &request->error);
}

static int reserve_pixels(struct request *request, struct layer *layer, int64_t *work)
{
	struct layer_state *pending = &layer->pending;
	const struct layer_content *content = &pending->content;
	struct rect whole = { 0, 0, content->width, content->height };
	struct placement placement =
		placement_compute(&pending->style.geometry, content->width, content->height);
	struct rect scaled = { 0, 0, placement.width, placement.height };
	bool converts = placement_scales(&placement) || format_is(content->format, FORMAT_VIDEO);
	int result;

	if (converts && content->format == FORMAT_C8)
		return error_set(&request->error, -ENOTSUP,
				 "indexed colour cannot be scaled. Use an RGB format, or no size.");
	/* A copy moves each pixel through memory twice. */
	*work += (pending->copies ? 2 * rect_area(whole) : 0) +
		 (converts ? MAX(rect_area(scaled), rect_area(placement.crop)) : 0);
	result = limits_check_pixels(&layer->server->quotas.limits, *work, &request->error);
	if (result == 0 && pending->copies)
		result = reserve_image(request, layer, &layer->content.copy, &pending->new_copy,
				       content->format, whole);
	if (result == 0 && converts && content->binding)
		result = stream_binding_reserve_pictures(content->binding, rect_area(scaled),
							 &request->error);
	else if (result == 0 && converts)
		result = reserve_image(request, layer, &layer->converted, &pending->new_converted,
				       convert_target_format(content->format), scaled);
	return result;
}

int layer_state_read(struct request *request, struct layer *layer,
		     const Displayd__LayerChange *change, int64_t *work)
{
	struct layer_state *pending = &layer->pending;
	int result;

	pending->style = layer->style;
	pending->content = layer->content;
	result = read_style(request, change, &pending->style);
	if (result == 0)
		result = read_content(request, layer, change);
	if (result == 0)
		result = check_rois(request, &pending->content, change);
	if (result == 0)
		result = reserve_palette(request, layer, change);
	if (result == 0)
		result = layer_input_read(request, layer, change);
	if (result < 0 || pending->content.format == FORMAT_NONE)
		return result;
	result = check_inside(request, &pending->content, pending->style.geometry.crop, "crop");
	return result < 0 ? result : reserve_pixels(request, layer, work);
}

void layer_state_discard(struct layer *layer)
{
	layer_input_discard(layer);
	layer_release(layer, &layer->pending.new_copy);
	layer_release(layer, &layer->pending.new_converted);
	if (layer->pending.content.binding)
		stream_binding_refund_unneeded(layer->pending.content.binding);
	layer->pending.content.binding = NULL;
}
