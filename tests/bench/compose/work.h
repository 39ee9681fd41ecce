/* One scene of seeded noise, and the way the daemon draws it. */
#pragma once

#include "server/compose/compose.h"
#include "server/compose/convert.h"

#define WORK_MAX_LAYERS 256
#define WORK_MAX_RECTS 50

struct work {
	uint64_t seed;
	struct compose_layer layers[WORK_MAX_LAYERS];
	const struct compose_layer *stack[WORK_MAX_LAYERS];
	uint32_t palette[256];
	struct compose_scene scene;
	/* If it has a format, this frame is converted into the bottom layer first. */
	struct convert_source video;
	struct image target;
	/* The whole target, to begin with. */
	struct rect damage[WORK_MAX_RECTS];
	size_t n_rects;
	struct compositor *compositor;
	struct converter *converter;
};

/* Aligned as a mapped buffer is, and with rows as pixman needs them. Exits if memory runs out. */
struct image make_image(enum pixel_format format, int32_t width, int32_t height);
struct image make_noise(uint64_t *seed, enum pixel_format format, int32_t width, int32_t height);

struct work *work_create(enum pixel_format target, int32_t width, int32_t height);
void work_destroy(struct work *work);
void work_set_target(struct work *work, enum pixel_format format);
/* Adds a layer on top. */
struct compose_layer *work_add(struct work *work, enum pixel_format format, int32_t width,
			       int32_t height);
void work_draw(struct work *work, const struct image *target);
