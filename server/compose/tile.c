#include "server/compose/tile.h"

#include <string.h>

/* A turned layer is read in columns. This many rows use a whole cache line of each. */
#define TURNED_TILE_ROWS 16

static const struct arrangement {
	enum layout layout;
	/* Blue is in the layout's red channel. */
	bool swapped;
} arrangements[N_FORMATS] = {
	[FORMAT_RGB332] = { LAYOUT_332 },	[FORMAT_BGR233] = { LAYOUT_233, true },
	[FORMAT_RGB565] = { LAYOUT_565 },	[FORMAT_BGR565] = { LAYOUT_565, true },
	[FORMAT_RGB565_BE] = { LAYOUT_565_BE }, [FORMAT_BGR565_BE] = { LAYOUT_565_BE, true },
	[FORMAT_RGB888] = { LAYOUT_888 },	[FORMAT_BGR888] = { LAYOUT_888, true },
	[FORMAT_XRGB8888] = { LAYOUT_X888 },	[FORMAT_XBGR8888] = { LAYOUT_X888, true },
	[FORMAT_ARGB8888] = { LAYOUT_A888 },	[FORMAT_ABGR8888] = { LAYOUT_A888, true },
	[FORMAT_XRGB1555] = { LAYOUT_555 },	[FORMAT_XRGB4444] = { LAYOUT_444 },
	[FORMAT_RGB666] = { LAYOUT_666, true }, [FORMAT_RGB666_LOW] = { LAYOUT_666_LOW, true },
	[FORMAT_MONO] = { LAYOUT_MONO },
};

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

static void copy_rows(struct rows to, struct rows from, size_t bytes, int32_t height)
{
	for (int32_t y = 0; y < height; y++)
		memcpy(row_at(to, y), row_at(from, y), bytes);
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
	job->keyed = false;
}

static uint32_t swap_red_and_blue(uint32_t color)
{
	return (color & 0xff) << 16 | (color & 0xff00) | (color >> 16 & 0xff);
}

/* Sets up @job to read @rect of a layer, from rows that a kernel can take. Says what they hold. */
static struct arrangement fetch(const struct tile *tile, const struct placed_layer *placed,
				struct rect rect, struct job *job)
{
	const struct compose_layer *layer = placed->layer;
	struct arrangement from = arrangements[layer->image.format];
	struct view view = view_of(placed, rect);

	job->width = rect.width;
	job->height = rect.height;
	job->source = (struct rows){ (uint8_t *)view.start, view.step_y };
	job->planes = planes_at(tile, rect, from.swapped);
	job->opacity = layer->opacity;
	job->keyed = layer->keyed;
	job->key = from.swapped ? swap_red_and_blue(layer->key) : layer->key;
	if (view.transposed || view.step_x < 0 || rect.width < tile->kernels->lanes) {
		from.layout = from.layout == LAYOUT_888 ? LAYOUT_X888 : from.layout;
		job->source.start = tile->painter->gathered;
		job->source.stride = padded(rect.width) * MAX(layout_bytes(from.layout), 1);
		tile->kernels->gather(&view, job->source);
	}
	if (layer->image.format == FORMAT_C8) {
		apply_palette(tile->painter, layer, job);
		from.layout = placed->opaque ? LAYOUT_X888 : LAYOUT_A888;
	} else if (from.layout == LAYOUT_A888 && layer->straight_alpha) {
		from.layout = LAYOUT_A888_STRAIGHT;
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
	const struct image *target = tile->painter->target;

	return (struct rows){ image_pixel(target, tile->rect.x, tile->rect.y), target->strides[0] };
}

static void write_target(const struct tile *tile, kernel_fn *kernel, struct job *job)
{
	bool narrow = job->width < tile->kernels->lanes;

	job->x = tile->rect.x;
	job->y = tile->rect.y;
	job->target =
		narrow ? (struct rows){ tile->painter->narrow, MAX_LANES * 4 } : target_rows(tile);
	kernel(job);
	if (narrow)
		copy_rows(target_rows(tile), job->target,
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

/* Writes a fetched base that nothing lies over without the planes, if there is a way to. */
static bool take_shortcut(const struct tile *tile, struct arrangement from, struct job *job)
{
	kernel_fn *kernel = tile->kernels->move[from.layout][tile->target.layout];

	if (tile->painter->scene->gamma || from.swapped != tile->target.swapped)
		return false;
	if (kernel && !dither_kernel(tile))
		write_target(tile, kernel, job);
	else if (from.layout == tile->target.layout)
		copy_rows(target_rows(tile), job->source, job->width * layout_bytes(from.layout),
			  job->height);
	else
		return false;
	return true;
}

static bool is_bare(const struct cell *cell, struct rect rect)
{
	for (size_t i = 0; i < cell->n_above; i++)
		if (rect_overlaps(cell->above[i]->bounds, rect))
			return false;
	return true;
}

static void paint_tile(const struct tile *tile, const struct cell *cell, struct job *job)
{
	if (cell->base) {
		struct arrangement from = fetch(tile, cell->base, tile->rect, job);

		if (is_bare(cell, tile->rect) && take_shortcut(tile, from, job))
			return;
		tile->kernels->move[from.layout][LAYOUT_PLANES](job);
	} else {
		fill_background(tile, job);
	}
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

/* Long rows suit memory best. Tiles share the width evenly, so that the last is no sliver. */
static int32_t tile_width(const struct cell *cell)
{
	int32_t most = has_turned_layer(cell) ? TILE_PIXELS / TURNED_TILE_ROWS : TILE_PIXELS;
	int32_t count = DIV_ROUND_UP(cell->rect.width, most);

	return padded(DIV_ROUND_UP(cell->rect.width, count));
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
		.target = arrangements[painter->target->format],
	};

	if (tile.target.layout == LAYOUT_A888) {
		tile.has_alpha = !cell->base && painter->scene->background >> 24 != 255;
		tile.target.layout = tile.has_alpha ? LAYOUT_A888 : LAYOUT_X888;
	}
	return tile;
}

void paint_cell(struct painter *painter, const struct cell *cell)
{
	struct tile tile = first_tile(painter, cell);
	struct rect all = cell->rect, next = tile.rect;
	struct job job = { 0 };

	for (next.y = all.y; next.y < all.y + all.height; next.y += next.height) {
		for (next.x = all.x; next.x < all.x + all.width; next.x += next.width) {
			tile.rect = rect_intersect(next, all);
			paint_tile(&tile, cell, &job);
		}
	}
}
