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

/* Part of a band that no opaque layer before `first` touches. */
struct area {
	struct rect rect;
	size_t first;
};

struct compositor {
	struct painter painter;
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
		.bytes = bytes,
		.transposed = swap,
	};
}

static struct rect canvas_rect(const struct painter *painter, struct rect rect)
{
	const struct compose_scene *scene = painter->scene;

	rect = rect_transform(rect, transform_invert(scene->transform), painter->target->width,
			      painter->target->height);
	return rect_translate(rect, scene->origin_x, scene->origin_y);
}

static struct placed_layer place(const struct compose_scene *scene, struct rect viewport,
				 const struct compose_layer *layer)
{
	struct rect bounds = rect_translate(compose_layer_bounds(layer), -viewport.x, -viewport.y);

	return (struct placed_layer){
		.layer = layer,
		.bounds = rect_transform(bounds, scene->transform, viewport.width, viewport.height),
		.view = view_image(&layer->image,
				   transform_combine(layer->transform, scene->transform)),
		.opaque = compose_layer_is_opaque(layer),
	};
}

static bool hides(const struct placed_layer *placed, struct rect rect)
{
	return placed->opaque && rect_contains(placed->bounds, rect);
}

static void place_layers(struct compositor *compositor, struct rect rect)
{
	const struct painter *painter = &compositor->painter;
	const struct compose_scene *scene = painter->scene;
	struct rect viewport = canvas_rect(painter, image_rect(painter->target));
	struct rect wanted = canvas_rect(painter, rect);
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

static void paint_rect(struct compositor *compositor, struct rect rect)
{
	struct rect band = { rect.x, rect.y, rect.width, BAND_ROWS };

	place_layers(compositor, rect);
	for (; band.y < rect.y + rect.height; band.y += BAND_ROWS)
		paint_band(compositor, rect_intersect(band, rect));
}

void compose(struct compositor *compositor, const struct compose_scene *scene,
	     const struct image *target, const struct rect *rects, size_t n_rects)
{
	/* Does nothing if the caller has reserved. If it fails, the lowest layers are left out. */
	compositor_reserve(compositor, scene->n_layers);
	compositor->painter.scene = scene;
	compositor->painter.target = target;
	for (size_t i = 0; i < n_rects; i++)
		if (!rect_is_empty(rects[i]))
			paint_rect(compositor, rects[i]);
}
