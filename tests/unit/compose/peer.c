#include "tests/unit/compose/peer.h"

#include <stdlib.h>
#include <string.h>

pixman_format_code_t peer_format(enum pixel_format format)
{
	static const pixman_format_code_t codes[N_FORMATS] = {
		[FORMAT_C8] = PIXMAN_c8,
		[FORMAT_RGB332] = PIXMAN_r3g3b2,
		[FORMAT_BGR233] = PIXMAN_b2g3r3,
		[FORMAT_RGB565] = PIXMAN_r5g6b5,
		[FORMAT_BGR565] = PIXMAN_b5g6r5,
		[FORMAT_RGB565_BE] = PIXMAN_r5g6b5,
		[FORMAT_BGR565_BE] = PIXMAN_b5g6r5,
		[FORMAT_RGB888] = PIXMAN_r8g8b8,
		[FORMAT_BGR888] = PIXMAN_b8g8r8,
		[FORMAT_XRGB8888] = PIXMAN_x8r8g8b8,
		[FORMAT_XBGR8888] = PIXMAN_x8b8g8r8,
		[FORMAT_ARGB8888] = PIXMAN_a8r8g8b8,
		[FORMAT_ABGR8888] = PIXMAN_a8b8g8r8,
		[FORMAT_XRGB1555] = PIXMAN_x1r5g5b5,
		[FORMAT_XRGB4444] = PIXMAN_x4r4g4b4,
	};

	return codes[format];
}

pixman_image_t *peer_image(const struct image *image)
{
	return pixman_image_create_bits(peer_format(image->format), image->width, image->height,
					(uint32_t *)image->planes[0], (int)image->strides[0]);
}

/* pixman maps the target's points to the source's: undo the turn, then the mirror. */
static void set_transform(pixman_image_t *source, enum transform transform)
{
	int width = pixman_image_get_width(source), height = pixman_image_get_height(source);
	const int turns[4][2][3] = {
		{ { 1, 0, 0 }, { 0, 1, 0 } },
		{ { 0, 1, 0 }, { -1, 0, height } },
		{ { -1, 0, width }, { 0, -1, height } },
		{ { 0, -1, width }, { 1, 0, 0 } },
	};
	pixman_transform_t matrix = { .matrix[2][2] = pixman_fixed_1 };

	for (int i = 0; i < 3; i++) {
		int x = turns[transform % 4][0][i], y = turns[transform % 4][1][i];

		if (transform >= TRANSFORM_MIRROR)
			x = (i == 2 ? width : 0) - x;
		matrix.matrix[0][i] = x * pixman_fixed_1;
		matrix.matrix[1][i] = y * pixman_fixed_1;
	}
	pixman_image_set_transform(source, &matrix);
}

static pixman_color_t deep_color(uint32_t color)
{
	return (pixman_color_t){ (color >> 16 & 0xff) * 257, (color >> 8 & 0xff) * 257,
				 (color & 0xff) * 257, (color >> 24) * 257 };
}

void peer_layer_init(struct peer_layer *peer, const struct compose_layer *layer)
{
	pixman_color_t opacity = deep_color((uint32_t)layer->opacity << 24);

	*peer = (struct peer_layer){
		.source = peer_image(&layer->image),
		.mask = layer->opacity < 255 ? pixman_image_create_solid_fill(&opacity) : NULL,
		.op = compose_layer_is_opaque(layer) ? PIXMAN_OP_SRC : PIXMAN_OP_OVER,
		.bounds = compose_layer_bounds(layer),
	};
	set_transform(peer->source, layer->transform);
	if (layer->image.format == FORMAT_C8) {
		peer->palette = calloc(1, sizeof(*peer->palette));
		memcpy(peer->palette->rgba, layer->palette, sizeof(peer->palette->rgba));
		pixman_image_set_indexed(peer->source, peer->palette);
	}
}

void peer_layer_finish(struct peer_layer *peer)
{
	pixman_image_unref(peer->source);
	if (peer->mask)
		pixman_image_unref(peer->mask);
	free(peer->palette);
}

void peer_layer_draw(const struct peer_layer *peer, pixman_image_t *target, int32_t x, int32_t y)
{
	pixman_image_composite32(peer->op, peer->source, peer->mask, target, 0, 0, 0, 0,
				 peer->bounds.x - x, peer->bounds.y - y, peer->bounds.width,
				 peer->bounds.height);
}

void peer_fill(pixman_image_t *target, uint32_t color)
{
	pixman_box32_t all = { 0, 0, pixman_image_get_width(target),
			       pixman_image_get_height(target) };
	pixman_color_t deep = deep_color(color);

	pixman_image_fill_boxes(PIXMAN_OP_SRC, target, &deep, 1, &all);
}
