/*
 * Finds what shows. Each rectangle is cut into bands, so that few layers matter at a time, and
 * each band along the edges of opaque layers into cells, so that nothing hidden is read.
 */
#include "server/compose/compose.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "server/compose/tile.h"

#define BAND_ROWS 64
/* A block that is painted upright and then turned. Its columns fill a cache line or more. */
#define BLOCK_BYTES 32768
#define BLOCK_ROWS(pixel_bytes) ((pixel_bytes) == 1 ? 64 : 32)

/* Part of a band that no opaque layer before `first` touches. */
struct area {
	struct rect rect;
	size_t first;
};

struct compositor {
	struct painter painter;
	_Alignas(64) uint8_t block[BLOCK_BYTES];
	const struct image *target;
	size_t capacity;
	/* The layers that touch the current rectangle, band and cell, top first. */
	struct placed_layer *placed;
	const struct placed_layer **in_band, **in_cell;
	size_t n_placed, n_in_band;
	/* A stack. Each opaque layer replaces an area with up to four. */
	struct area *areas;
};

struct compositor *compositor_create(void)
{
	struct compositor *compositor =
		aligned_alloc(_Alignof(struct compositor), sizeof(*compositor));

	if (!compositor)
		return NULL;
	memset(compositor, 0, sizeof(*compositor));
	compositor->painter.kernels = kernels_supported(0);
	if (compositor_reserve(compositor, 8) < 0) {
		compositor_destroy(compositor);
		return NULL;
	}
	return compositor;
}

void compositor_destroy(struct compositor *compositor)
{
	if (!compositor)
		return;
	free(compositor->placed);
	free(compositor);
}

void compositor_use_kernels(struct compositor *compositor, const struct kernels *kernels)
{
	compositor->painter.kernels = kernels;
}

int compositor_reserve(struct compositor *compositor, size_t n_layers)
{
	size_t capacity = MAX(n_layers, 2 * compositor->capacity);
	struct placed_layer *placed;

	if (n_layers <= compositor->capacity)
		return 0;
	/* One block holds all four arrays. */
	placed = calloc(capacity, sizeof(*placed) + 2 * sizeof(void *) + 4 * sizeof(struct area));
	if (!placed)
		return -ENOMEM;
	free(compositor->placed);
	compositor->capacity = capacity;
	compositor->placed = placed;
	compositor->in_band = (const struct placed_layer **)(placed + capacity);
	compositor->in_cell = compositor->in_band + capacity;
	compositor->areas = (struct area *)(compositor->in_cell + capacity);
	return 0;
}

static struct view view_image(const struct image *image, enum transform transform)
{
	bool swap = transform_swaps_axes(transform);
	int bytes = format_info(image->format)->bytes;
	int32_t width = swap ? image->height : image->width;
	int32_t height = swap ? image->width : image->height;
	/* The corner that comes to lie at the top left; both steps lead away from it. */
	struct rect corner = rect_transform((struct rect){ 0, 0, 1, 1 },
					    transform_invert(transform), width, height);
	ptrdiff_t along = corner.x > 0 ? -bytes : bytes;
	ptrdiff_t across = (corner.y > 0 ? -1 : 1) * (ptrdiff_t)image->strides[0];

	return (struct view){
		.start = image_pixel(image, corner.x, corner.y),
		.step_x = swap ? across : along,
		.step_y = swap ? along : across,
		.width = width,
		.height = height,
		.bytes = bytes,
		.transposed = swap,
	};
}

/* Where @rect of the target was before @transform. */
static struct rect turn_back(const struct compositor *compositor, struct rect rect,
			     enum transform transform)
{
	return rect_transform(rect, transform_invert(transform), compositor->target->width,
			      compositor->target->height);
}

static struct rect canvas_rect(const struct compositor *compositor, struct rect rect)
{
	const struct compose_scene *scene = compositor->painter.scene;

	rect = turn_back(compositor, rect, scene->transform);
	return rect_translate(rect, scene->origin_x, scene->origin_y);
}

static struct placed_layer place(const struct compose_scene *scene, struct rect viewport,
				 const struct compose_layer *layer)
{
	struct rect bounds = rect_translate(compose_layer_bounds(layer), -viewport.x, -viewport.y);
	enum transform transform = transform_combine(layer->transform, scene->transform);

	return (struct placed_layer){
		.layer = layer,
		.bounds = rect_transform(bounds, scene->transform, viewport.width, viewport.height),
		.transform = transform,
		.view = view_image(&layer->image, transform),
		.opaque = compose_layer_is_opaque(layer),
	};
}

static bool hides(const struct placed_layer *placed, struct rect rect)
{
	return placed->opaque && rect_contains(placed->bounds, rect);
}

static void place_layers(struct compositor *compositor, struct rect rect)
{
	const struct compose_scene *scene = compositor->painter.scene;
	struct rect viewport = canvas_rect(compositor, image_rect(compositor->target));
	struct rect wanted = canvas_rect(compositor, rect);
	size_t count = 0;

	for (size_t i = scene->n_layers; i-- > 0 && count < compositor->capacity;) {
		const struct compose_layer *layer = scene->layers[i];

		if (!rect_overlaps(compose_layer_bounds(layer), wanted) || layer->opacity == 0)
			continue;
		compositor->placed[count] = place(scene, viewport, layer);
		if (hides(&compositor->placed[count++], rect))
			break;
	}
	compositor->n_placed = count;
}

/* @depth is the base's place among the band's layers; past them all lies the background. */
static void paint_down_to(struct compositor *compositor, struct rect rect, size_t depth)
{
	struct cell cell = { .rect = rect, .above = compositor->in_cell };

	if (depth < compositor->n_in_band)
		cell.base = compositor->in_band[depth];
	for (size_t i = 0; i < depth; i++) {
		const struct placed_layer *placed = compositor->in_band[i];

		if (!placed->opaque && rect_overlaps(placed->bounds, rect))
			cell.above[cell.n_above++] = placed;
	}
	paint_cell(&compositor->painter, &cell);
}

static size_t find_opaque(const struct compositor *compositor, struct area area)
{
	const struct placed_layer **layers = compositor->in_band;
	size_t i = area.first;

	while (i < compositor->n_in_band &&
	       !(layers[i]->opaque && rect_overlaps(layers[i]->bounds, area.rect)))
		i++;
	return i;
}

static void paint_band(struct compositor *compositor, struct rect band)
{
	size_t n_areas = 0;

	compositor->n_in_band = 0;
	for (size_t i = 0; i < compositor->n_placed; i++)
		if (rect_overlaps(compositor->placed[i].bounds, band))
			compositor->in_band[compositor->n_in_band++] = &compositor->placed[i];

	compositor->areas[n_areas++] = (struct area){ band, 0 };
	while (n_areas > 0) {
		struct area area = compositor->areas[--n_areas];
		size_t depth = find_opaque(compositor, area);
		struct rect cell = area.rect, rest[4];

		if (depth < compositor->n_in_band)
			cell = rect_intersect(cell, compositor->in_band[depth]->bounds);
		paint_down_to(compositor, cell, depth);
		for (int i = rect_subtract(area.rect, cell, rest); i-- > 0;)
			compositor->areas[n_areas++] = (struct area){ rest[i], depth + 1 };
	}
}

static void aim(struct painter *painter, const struct image *image, int32_t left, int32_t top)
{
	painter->target = image_rows(image);
	painter->left = left;
	painter->top = top;
}

static void paint_in_place(struct compositor *compositor, struct rect rect)
{
	struct rect band = { rect.x, rect.y, rect.width, BAND_ROWS };

	for (; band.y < rect.y + rect.height; band.y += BAND_ROWS)
		paint_band(compositor, rect_intersect(band, rect));
}

/* When all layers turn alike, as on a rotated output, turning their sum moves fewer bytes. */
static bool should_turn_last(const struct compositor *compositor)
{
	const struct placed_layer *placed = compositor->placed;
	int target_bytes = format_info(compositor->target->format)->bytes, source_bytes = 0;

	/* Gathering widens pixels of three bytes, and would turn the dither pattern. */
	if (compositor->n_placed == 0 || target_bytes == 3 || compositor->painter.scene->dither)
		return false;
	for (size_t i = 0; i < compositor->n_placed; i++) {
		if (placed[i].transform != placed[0].transform)
			return false;
		source_bytes += placed[i].view.bytes;
	}
	return !view_has_plain_rows(&placed[0].view) && source_bytes >= target_bytes;
}

static void stand_layers_upright(struct compositor *compositor)
{
	for (size_t i = 0; i < compositor->n_placed; i++) {
		struct placed_layer *placed = &compositor->placed[i];

		placed->bounds = turn_back(compositor, placed->bounds, placed->transform);
		placed->view = view_image(&placed->layer->image, TRANSFORM_NORMAL);
	}
}

/* @rect is part of @whole, the target as it would be upright. */
static void paint_block(struct compositor *compositor, struct rect rect, struct rect whole,
			enum transform transform)
{
	enum pixel_format format = compositor->target->format;
	uint32_t stride = ROUND_UP(format_row_bytes(format, 0, rect.width), 64);
	struct image block = { format, rect.width, rect.height, { compositor->block }, { stride } };
	struct image part = image_view(compositor->target,
				       rect_transform(rect, transform, whole.width, whole.height));
	struct view turned = view_image(&block, transform);

	aim(&compositor->painter, &block, rect.x, rect.y);
	paint_band(compositor, rect);
	compositor->painter.kernels->gather(&turned, image_rows(&part));
}

static void paint_then_turn(struct compositor *compositor, struct rect rect)
{
	enum transform transform = compositor->placed[0].transform;
	struct rect whole = turn_back(compositor, image_rect(compositor->target), transform);
	struct rect all = turn_back(compositor, rect, transform), next;
	int bytes = format_info(compositor->target->format)->bytes;

	stand_layers_upright(compositor);
	next.width = share_evenly(all.width, BLOCK_BYTES / BLOCK_ROWS(bytes) / bytes);
	next.height = share_evenly(all.height, BLOCK_ROWS(bytes));
	for (next.y = all.y; next.y < all.y + all.height; next.y += next.height)
		for (next.x = all.x; next.x < all.x + all.width; next.x += next.width)
			paint_block(compositor, rect_intersect(next, all), whole, transform);
}

static void paint_rect(struct compositor *compositor, struct rect rect)
{
	place_layers(compositor, rect);
	aim(&compositor->painter, compositor->target, 0, 0);
	if (compositor->n_placed == 1 && hides(compositor->placed, rect) &&
	    paint_turned(&compositor->painter, compositor->placed, rect))
		return;
	if (should_turn_last(compositor))
		paint_then_turn(compositor, rect);
	else
		paint_in_place(compositor, rect);
}

void compose(struct compositor *compositor, const struct compose_scene *scene,
	     const struct image *target, const struct rect *rects, size_t n_rects)
{
	/* Does nothing if the caller has reserved. If it fails, the lowest layers are left out. */
	compositor_reserve(compositor, scene->n_layers);
	compositor->painter.scene = scene;
	compositor->painter.format = target->format;
	compositor->target = target;
	for (size_t i = 0; i < n_rects; i++)
		if (!rect_is_empty(rects[i]))
			paint_rect(compositor, rects[i]);
}
