/* Paints one cell, with a single kernel if possible, and otherwise tile by tile. */
#include "server/compose/tile.h"

#include "server/compose/arrangement.h"

/* A turned layer is read in columns. This many rows use a whole cache line of each. */
#define TURNED_TILE_ROWS 16
#define MAX_ROWS_AHEAD 4

struct tile {
	struct painter *painter;
	const struct kernels *kernels;
	struct rect rect;
	struct planes planes;
	struct arrangement target;
	/* The alpha plane is kept only where the result can be other than opaque. */
	bool has_alpha;
};

static int32_t padded(int32_t width)
{
	return ROUND_UP(width, MAX_LANES);
}

static struct planes planes_at(const struct tile *tile, struct rect rect, bool swapped)
{
	const struct planes *all = &tile->planes;
	ptrdiff_t offset = (rect.y - tile->rect.y) * all->stride +
			   (rect.x - tile->rect.x) * tile->kernels->lane_bytes;

	return (struct planes){ (swapped ? all->blue : all->red) + offset, all->green + offset,
				(swapped ? all->red : all->blue) + offset, all->alpha + offset,
				all->stride };
}

static ptrdiff_t rows_ahead(ptrdiff_t stride, int32_t height)
{
	return stride * MIN(height, MAX_ROWS_AHEAD);
}

static struct view view_of(const struct placed_layer *placed, struct rect rect)
{
	struct view view = placed->view;

	view.start += (rect.x - placed->bounds.x) * view.step_x +
		      (rect.y - placed->bounds.y) * view.step_y;
	view.width = rect.width;
	view.height = rect.height;
	return view;
}

static void look_up_row(uint32_t *colors, const uint8_t *indexes, int32_t width,
			const struct compose_layer *layer)
{
	const uint32_t *palette = layer->palette, key = layer->key;

	if (layer->keyed) {
#pragma GCC unroll 4
		for (int32_t x = 0; x < width; x++) {
			uint32_t index = indexes[x];

			colors[x] = palette[index] & -(uint32_t)(index != key);
		}
	} else {
#pragma GCC unroll 8
		for (int32_t x = 0; x < width; x++)
			colors[x] = palette[indexes[x]];
	}
}

static void apply_palette(struct painter *painter, const struct compose_layer *layer,
			  struct job *job)
{
	int32_t stride = padded(job->width);

	for (int32_t y = 0; y < job->height; y++)
		look_up_row(painter->colors + y * stride, row_at(job->source, y), job->width,
			    layer);
	job->source = (struct rows){ (uint8_t *)painter->colors, stride * 4 };
	job->source_ahead = 0;
	job->keyed = false;
}

static bool needs_gathering(const struct tile *tile, const struct view *view, int32_t width)
{
	return !view_has_plain_rows(view) || width < tile->kernels->lanes;
}

/* Sets up @job to read @rect of a layer, from rows that a kernel can take. Says what they hold. */
static struct arrangement fetch(const struct tile *tile, const struct placed_layer *placed,
				struct rect rect, struct job *job)
{
	const struct compose_layer *layer = placed->layer;
	struct arrangement from = arrangement_of(layer);
	struct view view = view_of(placed, rect);

	job->width = rect.width;
	job->height = rect.height;
	job->source = (struct rows){ (uint8_t *)view.start, view.step_y };
	job->source_ahead = rows_ahead(view.step_y, rect.height);
	job->planes = planes_at(tile, rect, from.swapped);
	job->opacity = layer->opacity;
	job->keyed = layer->keyed;
	job->key = arrange_color(layer->key, from);
	if (needs_gathering(tile, &view, rect.width)) {
		from.layout = from.layout == LAYOUT_888 ? LAYOUT_X888 : from.layout;
		job->source_ahead = 0;
		job->source.start = tile->painter->gathered;
		job->source.stride = padded(rect.width) * MAX(layout_bytes(from.layout), 1);
		tile->kernels->gather(&view, job->source);
	}
	if (layer->image.format == FORMAT_C8) {
		apply_palette(tile->painter, layer, job);
		from.layout = placed->opaque ? LAYOUT_X888 : LAYOUT_A888;
	}
	return from;
}

static void blend_layer(const struct tile *tile, const struct placed_layer *placed, struct job *job)
{
	struct rect rect = rect_intersect(tile->rect, placed->bounds);
	enum layout layout;

	if (rect_is_empty(rect))
		return;
	layout = fetch(tile, placed, rect, job).layout;
	tile->kernels->blend[layout][job->opacity < 255][job->keyed](job);
	if (tile->has_alpha)
		tile->kernels->cover[layout](job);
}

static void aim_at_whole_tile(const struct tile *tile, struct job *job)
{
	job->width = tile->rect.width;
	job->height = tile->rect.height;
	job->planes = planes_at(tile, tile->rect, tile->target.swapped);
}

static void fill_background(const struct tile *tile, struct job *job)
{
	uint32_t color = tile->painter->scene->background;

	aim_at_whole_tile(tile, job);
	tile->kernels->fill(job, tile->planes.red, color >> 16);
	tile->kernels->fill(job, tile->planes.green, color >> 8);
	tile->kernels->fill(job, tile->planes.blue, color);
	if (tile->has_alpha)
		tile->kernels->fill(job, tile->planes.alpha, color >> 24);
}

static struct rows target_rows(const struct tile *tile)
{
	const struct painter *painter = tile->painter;
	uint8_t *row = row_at(painter->target, tile->rect.y - painter->top);

	return (struct rows){ row + (tile->rect.x - painter->left) *
					      layout_bytes(tile->target.layout),
			      painter->target.stride };
}

static void write_target(const struct tile *tile, kernel_fn *kernel, struct job *job)
{
	bool narrow = job->width < tile->kernels->lanes;

	job->x = tile->rect.x;
	job->y = tile->rect.y;
	job->target =
		narrow ? (struct rows){ tile->painter->narrow, MAX_LANES * 4 } : target_rows(tile);
	job->target_ahead = rows_ahead(job->target.stride, job->height);
	kernel(job);
	if (narrow)
		tile->kernels->copy(target_rows(tile), job->target,
				    job->width * layout_bytes(tile->target.layout), job->height);
}

static kernel_fn *dither_kernel(const struct tile *tile)
{
	return tile->painter->scene->dither ? tile->kernels->dither[tile->target.layout] : NULL;
}

static void write_planes(const struct tile *tile, struct job *job)
{
	const struct gamma_tables *gamma = tile->painter->scene->gamma;
	const struct kernels *kernels = tile->kernels;
	kernel_fn *dither = dither_kernel(tile);

	aim_at_whole_tile(tile, job);
	if (gamma) {
		kernels->look_up(job, tile->planes.red, gamma->red);
		kernels->look_up(job, tile->planes.green, gamma->green);
		kernels->look_up(job, tile->planes.blue, gamma->blue);
	}
	write_target(tile, dither ? dither : kernels->move[LAYOUT_PLANES][tile->target.layout],
		     job);
}

/* Writes a fetched base that nothing lies over. */
static bool write_base(const struct tile *tile, struct arrangement from, struct job *job)
{
	kernel_fn *kernel = tile->kernels->move[from.layout][tile->target.layout];

	if (kernel && !dither_kernel(tile))
		write_target(tile, kernel, job);
	else if (from.layout == tile->target.layout)
		tile->kernels->copy(target_rows(tile), job->source,
				    job->width * layout_bytes(from.layout), job->height);
	else
		return false;
	return true;
}

/* Adds a layer to @stack, and returns the kernel that it needs; NULL if there is none. */
static stack_fn *push_layer(const struct tile *tile, const struct placed_layer *placed,
			    struct stack *stack)
{
	const struct compose_layer *layer = placed->layer;
	struct arrangement from = arrangement_of(layer);
	struct view view = view_of(placed, tile->rect);

	if (stack->n_layers == MAX_STACKED || from.swapped != tile->target.swapped ||
	    needs_gathering(tile, &view, tile->rect.width))
		return NULL;
	stack->layers[stack->n_layers++] =
		(struct stacked_layer){ { (uint8_t *)view.start, view.step_y },
					layer->opacity,
					arrange_color(layer->key, from) };
	return tile->kernels
		->stack[from.layout][layer->opacity < 255][layer->keyed][tile->target.layout];
}

/* Fails unless one kernel takes all the layers that touch the tile. With none, that is NULL. */
static bool push_layers(const struct tile *tile, const struct cell *cell, struct stack *stack,
			stack_fn **kernel)
{
	*kernel = NULL;
	stack->n_layers = 0;
	for (size_t i = cell->n_above; i-- > 0;) {
		const struct placed_layer *placed = cell->above[i];
		stack_fn *needed;

		if (!rect_overlaps(placed->bounds, tile->rect))
			continue;
		if (!rect_contains(placed->bounds, tile->rect))
			return false;
		needed = push_layer(tile, placed, stack);
		if (!needed || (*kernel && needed != *kernel))
			return false;
		*kernel = needed;
	}
	return true;
}

/* Paints without the planes, if there is a way to. @job has fetched the base, if there is one. */
static bool take_shortcut(const struct tile *tile, const struct cell *cell, struct arrangement from,
			  struct job *job)
{
	const struct compose_scene *scene = tile->painter->scene;
	struct stack stack;
	stack_fn *kernel;

	if (scene->gamma || from.swapped != tile->target.swapped ||
	    !push_layers(tile, cell, &stack, &kernel))
		return false;
	if (!kernel)
		return cell->base && write_base(tile, from, job);
	if (dither_kernel(tile) || from.layout == LAYOUT_332 || from.layout == LAYOUT_888)
		return false;
	stack.width = tile->rect.width;
	stack.height = tile->rect.height;
	stack.base_layout = from.layout;
	stack.base = job->source;
	stack.background = arrange_color(scene->background, from);
	stack.target = target_rows(tile);
	kernel(&stack);
	return true;
}

static struct arrangement fetch_base(const struct tile *tile, const struct cell *cell,
				     struct job *job)
{
	if (cell->base)
		return fetch(tile, cell->base, tile->rect, job);
	return (struct arrangement){ LAYOUT_PLANES, tile->target.swapped };
}

static void paint_tile(const struct tile *tile, const struct cell *cell, struct job *job)
{
	struct arrangement from = fetch_base(tile, cell, job);

	if (take_shortcut(tile, cell, from, job))
		return;
	if (cell->base)
		tile->kernels->move[from.layout][LAYOUT_PLANES](job);
	else
		fill_background(tile, job);
	for (size_t i = cell->n_above; i-- > 0;)
		blend_layer(tile, cell->above[i], job);
	write_planes(tile, job);
}

static bool has_turned_layer(const struct cell *cell)
{
	for (size_t i = 0; i < cell->n_above; i++)
		if (cell->above[i]->view.transposed)
			return true;
	return cell->base && cell->base->view.transposed;
}

/* Long rows suit memory best. */
static int32_t tile_width(const struct cell *cell)
{
	int32_t most = has_turned_layer(cell) ? TILE_PIXELS / TURNED_TILE_ROWS : TILE_PIXELS;

	return padded(share_evenly(cell->rect.width, most));
}

static struct tile first_tile(struct painter *painter, const struct cell *cell)
{
	int32_t width = tile_width(cell), lane_bytes = painter->kernels->lane_bytes;
	int32_t height = TILE_PIXELS / width;
	ptrdiff_t size = (TILE_PIXELS + TILE_SLACK) * lane_bytes;
	uint8_t *planes = painter->planes;
	struct tile tile = {
		.painter = painter,
		.kernels = painter->kernels,
		.rect = { cell->rect.x, cell->rect.y, width,
			  height > TURNED_TILE_ROWS ? height & -TURNED_TILE_ROWS : height },
		.planes = { planes, planes + size, planes + 2 * size, planes + 3 * size,
			    width * lane_bytes },
		.target = arrangements[painter->format],
	};

	if (tile.target.layout == LAYOUT_A888) {
		tile.has_alpha = !cell->base && painter->scene->background >> 24 != 255;
		tile.target.layout = tile.has_alpha ? LAYOUT_A888 : LAYOUT_X888;
	}
	return tile;
}

/* A shortcut from a base that is read where it lies needs no buffer, and so no tiles. */
static bool paint_untiled(struct tile *tile, const struct cell *cell, struct job *job)
{
	const struct placed_layer *base = cell->base;

	if (base && (base->layer->image.format == FORMAT_C8 ||
		     needs_gathering(tile, &base->view, cell->rect.width)))
		return false;
	tile->rect = cell->rect;
	return take_shortcut(tile, cell, fetch_base(tile, cell, job), job);
}

void paint_cell(struct painter *painter, const struct cell *cell)
{
	struct tile tile = first_tile(painter, cell);
	struct rect all = cell->rect, next = tile.rect;
	struct job job = { 0 };

	if (paint_untiled(&tile, cell, &job))
		return;
	for (next.y = all.y; next.y < all.y + all.height; next.y += next.height) {
		for (next.x = all.x; next.x < all.x + all.width; next.x += next.width) {
			tile.rect = rect_intersect(next, all);
			paint_tile(&tile, cell, &job);
		}
	}
}

bool paint_turned(struct painter *painter, const struct placed_layer *placed, struct rect rect)
{
	struct tile tile = first_tile(painter, &(struct cell){ rect, placed });
	struct arrangement from = arrangement_of(placed->layer);
	struct view view = view_of(placed, rect);

	if (!view.transposed || from.layout != LAYOUT_X888 || from.swapped != tile.target.swapped ||
	    painter->scene->gamma || dither_kernel(&tile) ||
	    !tile.kernels->turn[tile.target.layout] ||
	    MIN(rect.width, rect.height) < tile.kernels->lanes)
		return false;
	tile.kernels->turn[tile.target.layout](&view, target_rows(&tile));
	return true;
}
