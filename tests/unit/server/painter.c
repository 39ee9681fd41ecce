#include "tests/unit/server/painter.h"

#include "tests/support/random.h"

/* What a LayerChange points to. */
struct change_parts {
	Displayd__Rect crop, rois[3], *roi_pointers[3];
	Displayd__Point position;
	Displayd__Size size;
	Displayd__PaletteRange range, *range_pointer;
	uint32_t colors[40];
};

void painter_init(struct painter *painter, struct peer *peer, uint64_t *random, int n_outputs,
		  int32_t reach)
{
	static const enum pixel_format formats[] = {
		FORMAT_C8,	 FORMAT_RGB332,	  FORMAT_RGB565,   FORMAT_BGR888, FORMAT_XRGB8888,
		FORMAT_XBGR8888, FORMAT_ARGB8888, FORMAT_ABGR8888, FORMAT_YUYV
	};

	*painter = (struct painter){ .peer = peer, .random = random, .reach = reach };
	for (int i = 0; i < PAINTER_LAYERS; i++) {
		struct painter_layer *layer = &painter->layers[i];
		enum pixel_format format = formats[random_next(random) % ARRAY_SIZE(formats)];
		int32_t width = random_between(random, 1, reach);
		int32_t height = random_between(random, 1, reach);

		layer->output = (uint32_t)(1 + i % n_outputs);
		layer->id = peer_create_layer(peer, layer->output);
		for (int j = 0; j < 2; j++)
			layer->buffers[j] = peer_create_buffer(peer, format, width, height);
		random_fill(random, peer->buffers[layer->buffers[0]].image.planes[0],
			    peer->buffers[layer->buffers[0]].size);
	}
}

static struct rect pick_rect(uint64_t *random, const struct image *image, Displayd__Rect *message)
{
	struct rect rect = { random_between(random, 0, image->width - 1),
			     random_between(random, 0, image->height - 1) };

	rect.width = random_between(random, 1, image->width - rect.x);
	rect.height = random_between(random, 1, image->height - rect.y);
	displayd__rect__init(message);
	PROTO_SET(*message, x, rect.x);
	PROTO_SET(*message, y, rect.y);
	PROTO_SET(*message, width, rect.width);
	PROTO_SET(*message, height, rect.height);
	return rect;
}

static void redraw(struct painter *painter, struct painter_layer *layer,
		   Displayd__LayerChange *change, struct change_parts *parts)
{
	struct peer *peer = painter->peer;
	uint32_t back_id = layer->buffers[!layer->front];
	const struct image *front = &peer->buffers[layer->buffers[layer->front]].image;
	const struct image *back = &peer->buffers[back_id].image;

	if (!peer_owns(peer, back_id))
		return;
	image_copy(back, front, image_rect(back));
	change->n_roi = (size_t)random_between(painter->random, 1, 3);
	change->roi = parts->roi_pointers;
	for (size_t i = 0; i < change->n_roi; i++) {
		struct rect roi = pick_rect(painter->random, back, &parts->rois[i]);

		change->roi[i] = &parts->rois[i];
		for (int32_t y = roi.y; y < roi.y + roi.height; y++)
			random_fill(painter->random, image_pixel(back, roi.x, y),
				    (size_t)roi.width * format_info(back->format)->bytes);
	}
	PROTO_SET(*change, buffer, back_id);
	PROTO_SET(*change, copy, random_one_in(painter->random, 3));
	layer->front = !layer->front;
}

static void move(struct painter *painter, Displayd__LayerChange *change, struct change_parts *parts)
{
	displayd__point__init(&parts->position);
	PROTO_SET(parts->position, x,
		  random_between(painter->random, -painter->reach, painter->reach));
	PROTO_SET(parts->position, y,
		  random_between(painter->random, -painter->reach / 3, painter->reach / 2));
	change->position = &parts->position;
}

static void scale(struct painter *painter, Displayd__LayerChange *change,
		  struct change_parts *parts)
{
	displayd__size__init(&parts->size);
	if (random_one_in(painter->random, 2)) {
		PROTO_SET(parts->size, width, random_between(painter->random, 1, painter->reach));
		PROTO_SET(parts->size, height, random_between(painter->random, 1, painter->reach));
	}
	PROTO_SET(*change, fit, random_between(painter->random, 0, 3));
	change->size = &parts->size;
}

static void recolour(uint64_t *random, Displayd__LayerChange *change, struct change_parts *parts)
{
	displayd__palette_range__init(&parts->range);
	random_fill(random, parts->colors, sizeof(parts->colors));
	PROTO_SET(parts->range, first, random_between(random, 0, 200));
	parts->range.n_colors = ARRAY_SIZE(parts->colors);
	parts->range.colors = parts->colors;
	parts->range_pointer = &parts->range;
	change->n_palette = 1;
	change->palette = &parts->range_pointer;
}

static void restyle(struct painter *painter, const struct image *image,
		    Displayd__LayerChange *change, struct change_parts *parts)
{
	uint64_t *random = painter->random;

	switch (random_between(random, 0, 9)) {
	case 0:
		PROTO_SET(*change, z, random_between(random, -2, 2));
		break;
	case 1:
		PROTO_SET(*change, visible, !random_one_in(random, 3));
		break;
	case 2:
		PROTO_SET(*change, opacity,
			  random_one_in(random, 2) ? 255 : random_next(random) % 256);
		break;
	case 3:
		PROTO_SET(*change, transform, random_between(random, 0, 7));
		break;
	case 4:
		pick_rect(random, image, &parts->crop);
		change->crop = &parts->crop;
		break;
	case 5:
		PROTO_SET(*change, key, random_between(random, -200, 255));
		break;
	case 6:
		if (image->format == FORMAT_C8)
			recolour(random, change, parts);
		else
			scale(painter, change, parts);
		break;
	default:
		move(painter, change, parts);
	}
}

uint32_t painter_commit(struct painter *painter)
{
	int count = random_between(painter->random, 1, 3);
	int first = random_between(painter->random, 0, PAINTER_LAYERS - 1);
	Displayd__LayerChange changes[3];
	struct change_parts parts[3];

	for (int i = 0; i < count; i++) {
		struct painter_layer *layer = &painter->layers[(first + i) % PAINTER_LAYERS];

		displayd__layer_change__init(&changes[i]);
		PROTO_SET(changes[i], layer, layer->id);
		if (random_one_in(painter->random, 40))
			PROTO_SET(changes[i], buffer, 0);
		else if (!random_one_in(painter->random, 3))
			redraw(painter, layer, &changes[i], &parts[i]);
		if (random_one_in(painter->random, 2))
			restyle(painter, &painter->peer->buffers[layer->buffers[0]].image,
				&changes[i], &parts[i]);
	}
	return peer_commit(painter->peer, changes, (size_t)count, false);
}

uint32_t painter_clear(struct painter *painter)
{
	Displayd__LayerChange changes[PAINTER_LAYERS];

	for (int i = 0; i < PAINTER_LAYERS; i++) {
		displayd__layer_change__init(&changes[i]);
		PROTO_SET(changes[i], layer, painter->layers[i].id);
		PROTO_SET(changes[i], buffer, 0);
	}
	return peer_commit(painter->peer, changes, PAINTER_LAYERS, false);
}

bool painter_owns_all_buffers(const struct painter *painter)
{
	for (uint32_t id = 1; id <= painter->peer->last_buffer; id++)
		if (!peer_owns(painter->peer, id))
			return false;
	return true;
}
