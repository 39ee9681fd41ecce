/* Shows the scene's views on layers of the daemon. */
#include "client/wayland/layers.h"

#include <stdlib.h>

/*
 * The daemon refuses a whole commit that passes one of its limits, which would freeze every app.
 * These keep us within its defaults: 8 megapixels scaled in a request, 256 MiB of buffers, and
 * 128 KiB in a message.
 */
#define MAX_CONVERTED_PIXELS (8 << 20)
#define MAX_SHOWN_PIXELS (16 << 20)
#define MAX_RECTS 2048

static bool reserve_rects(struct layers *layers, size_t count)
{
	if (count > layers->n_rects_left)
		return false;
	layers->n_rects_left -= count;
	return true;
}

static bool is_scaled(const struct surface *surface)
{
	const struct view *view = &surface->view;
	struct rect upright = rect_transform(view->crop, surface->mapping.settings.transform, 0, 0);

	return upright.width != view->bounds.width || upright.height != view->bounds.height;
}

/* Fills @shown from the top of the scene down, as far as the limits allow. */
static size_t pick_surfaces(struct server *server, struct surface *shown[MAX_LAYERS])
{
	int64_t converted_left = MAX_CONVERTED_PIXELS, pixels_left = MAX_SHOWN_PIXELS;
	size_t count = 0;

	list_for_each_reverse(struct view, view, &server->views, link) {
		struct surface *surface = CONTAINER_OF(view, struct surface, view);
		const struct picture_copy *copy = surface->picture.latest;
		int64_t converted = 0;

		if (view->is_covered || !copy)
			continue;
		if (is_scaled(surface) || format_is(copy->image.format, FORMAT_VIDEO))
			converted = MAX(rect_area(view->crop), rect_area(view->bounds));
		if (count == MAX_LAYERS || converted > converted_left ||
		    surface->charged_pixels > pixels_left)
			continue;
		converted_left -= converted;
		pixels_left -= surface->charged_pixels;
		shown[count++] = surface;
	}
	return count;
}

static struct display_rect to_display_rect(struct rect rect)
{
	return (struct display_rect){ rect.x, rect.y, rect.width, rect.height };
}

/*
 * The daemon stops a touch at an opaque layer, where Wayland lets it through to the surface below.
 * So such a layer takes all touches, and our own hit test decides. Any other one takes only those
 * of its input region, which leaves the rest to native layers below it.
 */
static void stage_input(struct layers *layers, struct slot *slot, const struct surface *surface)
{
	struct display_rect rects[DISPLAY_MAX_INPUT_RECTS];
	const struct region *region = &surface->input;
	size_t count = surface->view.window->rank == RANK_DRAG_ICON ? 0 : region->count;

	if (surface->view.is_opaque || count > ARRAY_SIZE(rects) || !reserve_rects(layers, count)) {
		display_layer_set_wants_touches(slot->layer, true);
		return;
	}
	for (size_t i = 0; i < count; i++)
		rects[i] = to_display_rect(
			mapping_to_buffer(&surface->mapping, box_from_rect(region->rects[i])));
	display_layer_set_input_region(slot->layer, rects, count);
}

static void stage_geometry(struct layers *layers, struct slot *slot, const struct surface *surface)
{
	const struct screen *screen = &layers->server->screen;
	struct rect bounds = slot->bounds;
	struct display_rect crop = to_display_rect(slot->crop);
	bool scales = is_scaled(surface);

	display_layer_set_z(slot->layer, layers->server->options.z);
	display_layer_set_position(slot->layer, screen->canvas_x + bounds.x,
				   screen->canvas_y + bounds.y);
	display_layer_set_crop(slot->layer, &crop);
	display_layer_set_transform(slot->layer, (enum display_transform)slot->transform);
	display_layer_set_size(slot->layer, scales ? bounds.width : 0, scales ? bounds.height : 0,
			       DISPLAY_FIT_STRETCH);
	if (display_has_capability(layers->display, "input"))
		stage_input(layers, slot, surface);
}

static bool stage_surface(struct layers *layers, struct slot *slot, struct surface *surface)
{
	const struct view *view = &surface->view;
	struct picture *picture = &surface->picture;
	enum transform transform = surface->mapping.settings.transform;
	bool is_new = layers->is_all_stale || slot->surface_id != surface->id ||
		      slot->is_opaque != view->is_opaque;

	if (is_new || picture->unsent.count > 0) {
		struct picture_import *import =
			picture_import(picture, layers->display, view->is_opaque);
		bool has_rois = !is_new && reserve_rects(layers, (size_t)picture->unsent.count);

		if (!import)
			return false;
		display_layer_set_buffer(slot->layer, import->buffer);
		for (int i = 0; has_rois && i < picture->unsent.count; i++) {
			struct display_rect roi = to_display_rect(picture->unsent.rects[i]);

			display_layer_add_roi(slot->layer, &roi);
		}
		picture->unsent.count = 0;
		import->is_busy = surface->is_throttled = layers->has_changes = true;
	}
	if (is_new || slot->input_id != surface->input_id || slot->transform != transform ||
	    !rect_equal(slot->bounds, view->bounds) || !rect_equal(slot->crop, view->crop)) {
		slot->surface_id = surface->id;
		slot->input_id = surface->input_id;
		slot->bounds = view->bounds;
		slot->crop = view->crop;
		slot->transform = transform;
		slot->is_opaque = view->is_opaque;
		stage_geometry(layers, slot, surface);
		layers->has_changes = true;
	}
	return true;
}

static void stage_empty(struct layers *layers, struct slot *slot)
{
	if (!slot->surface_id && !layers->is_all_stale)
		return;
	display_layer_set_buffer(slot->layer, NULL);
	slot->surface_id = 0;
	layers->has_changes = true;
}

static void empty_slots_between(struct layers *layers, struct list *after, struct list *before)
{
	for (struct list *link = after->next; link != before; link = link->next)
		stage_empty(layers, CONTAINER_OF(link, struct slot, link));
}

static bool add_slot(struct layers *layers)
{
	struct display_layer_options options = { sizeof(options), .output = layers->output,
						 .name = "wayland-surface" };
	struct slot *slot = calloc(1, sizeof(*slot));

	if (!slot || display_layer_create(layers->display, &options, &slot->layer) < 0) {
		free(slot);
		return false;
	}
	list_add(&layers->slots, &slot->link);
	return true;
}

/* Of the slots after @last: the one that already shows @surface, or else the first. */
static struct slot *choose_slot(struct layers *layers, struct list *last,
				const struct surface *surface)
{
	for (struct list *link = last->next; link != &layers->slots; link = link->next)
		if (CONTAINER_OF(link, struct slot, link)->surface_id == surface->id)
			return CONTAINER_OF(link, struct slot, link);
	return CONTAINER_OF(last->next, struct slot, link);
}

bool layers_stage(struct layers *layers)
{
	struct surface *shown[MAX_LAYERS];
	struct list *last = &layers->slots;
	bool is_complete = true;

	layers->n_rects_left = MAX_RECTS;
	for (size_t i = pick_surfaces(layers->server, shown); i-- > 0;) {
		struct slot *slot;

		if (last->next == &layers->slots && !add_slot(layers)) {
			is_complete = false;
			break;
		}
		slot = choose_slot(layers, last, shown[i]);
		empty_slots_between(layers, last, &slot->link);
		last = &slot->link;
		if (!stage_surface(layers, slot, shown[i])) {
			stage_empty(layers, slot);
			is_complete = false;
		}
	}
	empty_slots_between(layers, last, &layers->slots);
	layers->is_all_stale = false;
	return is_complete;
}

static void destroy_slot(struct slot *slot)
{
	display_layer_destroy(slot->layer);
	list_remove(&slot->link);
	free(slot);
}

static bool has_slot(const struct layers *layers, const struct surface *surface)
{
	list_for_each(struct slot, slot, &layers->slots, link)
		if (slot->surface_id == surface->id)
			return true;
	return false;
}

void layers_trim(struct layers *layers)
{
	list_for_each_safe(struct slot, slot, &layers->slots, link)
		if (!slot->surface_id)
			destroy_slot(slot);
	list_for_each(struct surface, surface, &layers->server->surfaces, link)
		if (!has_slot(layers, surface))
			picture_trim(&surface->picture, false);
}

void layers_clear(struct layers *layers)
{
	list_for_each_safe(struct slot, slot, &layers->slots, link)
		destroy_slot(slot);
	list_for_each(struct surface, surface, &layers->server->surfaces, link)
		picture_trim(&surface->picture, true);
}
