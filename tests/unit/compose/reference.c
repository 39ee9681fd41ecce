#include "tests/unit/compose/reference.h"

#include <string.h>

enum {
	BLUE,
	GREEN,
	RED,
	ALPHA
};

/* How many bits blue, green and red have, and where they lie in a little-endian word. */
static const struct packing {
	int bits[3], shifts[3];
	bool big_endian;
} packings[N_FORMATS] = {
	[FORMAT_RGB332] = { { 2, 3, 3 }, { 0, 2, 5 } },
	[FORMAT_BGR233] = { { 2, 3, 3 }, { 6, 3, 0 } },
	[FORMAT_RGB565] = { { 5, 6, 5 }, { 0, 5, 11 } },
	[FORMAT_BGR565] = { { 5, 6, 5 }, { 11, 5, 0 } },
	[FORMAT_RGB565_BE] = { { 5, 6, 5 }, { 0, 5, 11 }, true },
	[FORMAT_BGR565_BE] = { { 5, 6, 5 }, { 11, 5, 0 }, true },
	[FORMAT_RGB888] = { { 8, 8, 8 }, { 0, 8, 16 } },
	[FORMAT_BGR888] = { { 8, 8, 8 }, { 16, 8, 0 } },
	[FORMAT_XRGB8888] = { { 8, 8, 8 }, { 0, 8, 16 } },
	[FORMAT_XBGR8888] = { { 8, 8, 8 }, { 16, 8, 0 } },
	[FORMAT_ARGB8888] = { { 8, 8, 8 }, { 0, 8, 16 } },
	[FORMAT_ABGR8888] = { { 8, 8, 8 }, { 16, 8, 0 } },
	[FORMAT_XRGB1555] = { { 5, 5, 5 }, { 0, 5, 10 } },
	[FORMAT_XRGB4444] = { { 4, 4, 4 }, { 0, 4, 8 } },
	[FORMAT_RGB666] = { { 6, 6, 6 }, { 18, 10, 2 } },
	[FORMAT_RGB666_LOW] = { { 6, 6, 6 }, { 16, 8, 0 } },
};

static uint32_t part(uint32_t color, int channel)
{
	return color >> 8 * channel & 0xff;
}

static uint32_t nearest_255th(uint32_t value)
{
	return (2 * value + 255) / 510;
}

static uint32_t widen(uint32_t value, int bits)
{
	return (value << 24 | value << (24 - bits) | value << (24 - 2 * bits) |
		value << (24 - 3 * bits)) >>
	       (16 + bits);
}

uint32_t reference_read(const struct image *image, int32_t x, int32_t y)
{
	const struct packing *packing = &packings[image->format];
	uint32_t word = 0, color;

	memcpy(&word, image_pixel(image, x, y), format_info(image->format)->bytes);
	color = format_is(image->format, FORMAT_ALPHA) ? word & 0xff000000 : 0xff000000;
	for (int i = BLUE; i <= RED; i++) {
		int bits = packing->bits[i];

		color |= widen(word >> packing->shifts[i] & ((1U << bits) - 1), bits) << 8 * i;
	}
	return color;
}

static uint32_t scale_color(uint32_t color, uint32_t factor)
{
	uint32_t result = 0;

	for (int i = BLUE; i <= ALPHA; i++)
		result |= nearest_255th(part(color, i) * factor) << 8 * i;
	return result;
}

uint32_t reference_color(const struct compose_layer *layer, int32_t x, int32_t y)
{
	uint32_t color;

	if (layer->image.format == FORMAT_C8) {
		uint8_t index = *image_pixel(&layer->image, x, y);

		return layer->keyed && index == layer->key ? 0 : layer->palette[index];
	}
	color = reference_read(&layer->image, x, y);
	if (layer->keyed && (color & 0xffffff) == layer->key)
		return 0;
	return layer->straight_alpha ? scale_color(color | 0xff000000, color >> 24) : color;
}

/* Colours without alpha of their own are rounded once, and others after each multiplication. */
static uint32_t blend(const struct compose_layer *layer, uint32_t above, uint32_t below)
{
	bool once =
		layer->image.format != FORMAT_C8 && !format_is(layer->image.format, FORMAT_ALPHA);
	uint32_t faded = scale_color(above, layer->opacity), result = 0;

	for (int i = BLUE; i <= ALPHA; i++) {
		uint32_t rest = part(below, i) * (255 - part(faded, ALPHA));
		uint32_t sum = once ? nearest_255th(part(above, i) * layer->opacity + rest)
				    : part(faded, i) + nearest_255th(rest);

		result |= MIN(sum, 255) << 8 * i;
	}
	return result;
}

struct point {
	int32_t x, y;
};

/* Where a point of a transformed picture of this size came from. */
static struct point undo(struct point point, enum transform transform, int32_t width,
			 int32_t height)
{
	for (unsigned int i = 0; i < transform % 4; i++) {
		int32_t turned_width = width;

		point = (struct point){ point.y, width - 1 - point.x };
		width = height;
		height = turned_width;
	}
	if (transform >= TRANSFORM_MIRROR)
		point.x = width - 1 - point.x;
	return point;
}

static uint32_t canvas_color(const struct compose_scene *scene, int32_t x, int32_t y)
{
	uint32_t color = scene->background;

	for (size_t i = 0; i < scene->n_layers; i++) {
		const struct compose_layer *layer = scene->layers[i];
		int32_t width = layer->transform % 2 ? layer->image.height : layer->image.width;
		int32_t height = layer->transform % 2 ? layer->image.width : layer->image.height;
		struct point point = { x - layer->x, y - layer->y };

		if (point.x < 0 || point.y < 0 || point.x >= width || point.y >= height)
			continue;
		point = undo(point, layer->transform, width, height);
		color = blend(layer, reference_color(layer, point.x, point.y), color);
	}
	return color;
}

/* The 8x8 Bayer matrix, from 2 to 254. */
static uint32_t threshold(int32_t x, int32_t y)
{
	uint32_t rank = 0;

	for (int bit = 0; bit < 3; bit++)
		rank = rank << 2 | ((x ^ y) >> bit & 1) << 1 | (y >> bit & 1);
	return 4 * rank + 2;
}

static uint32_t narrow(const struct compose_scene *scene, uint32_t value, int bits, struct point at)
{
	if (scene->dither)
		value += (threshold(at.x, at.y) >> bits) - (value >> bits);
	return value >> (8 - bits);
}

static uint32_t pack(const struct compose_scene *scene, uint32_t color, enum pixel_format format,
		     struct point at)
{
	const struct packing *packing = &packings[format];
	const struct gamma_tables *gamma = scene->gamma;
	uint32_t word = format_is(format, FORMAT_ALPHA) ? color & 0xff000000 : 0xff000000;

	if (gamma)
		color = gamma->red[part(color, RED)] << 16 | gamma->green[part(color, GREEN)] << 8 |
			gamma->blue[part(color, BLUE)];
	if (format == FORMAT_MONO) {
		uint32_t sum =
			77 * part(color, RED) + 150 * part(color, GREEN) + 29 * part(color, BLUE);

		return narrow(scene, (sum + 128) / 256, 1, at);
	}
	for (int i = BLUE; i <= RED; i++)
		word |= narrow(scene, part(color, i), packing->bits[i], at) << packing->shifts[i];
	return packing->big_endian ? __builtin_bswap16(word) : word;
}

void reference_paint(const struct compose_scene *scene, const struct image *target,
		     struct rect rect)
{
	for (int32_t i = 0; i < rect.width * rect.height; i++) {
		struct point at = { rect.x + i % rect.width, rect.y + i / rect.width };
		struct point from = undo(at, scene->transform, target->width, target->height);
		uint32_t color =
			canvas_color(scene, from.x + scene->origin_x, from.y + scene->origin_y);
		uint32_t word = pack(scene, color, target->format, at);

		memcpy(image_pixel(target, at.x, at.y), &word, format_info(target->format)->bytes);
	}
}
