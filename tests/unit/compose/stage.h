/* Seeded random scenes, and ways to judge them. */
#pragma once

#include "server/compose/compose.h"
#include "tests/unit/compose/guarded.h"

#define STAGE_MAX_LAYERS 12

struct stage {
	struct guarded memory;
	struct compose_layer layers[STAGE_MAX_LAYERS];
	const struct compose_layer *stack[STAGE_MAX_LAYERS];
	uint32_t palettes[STAGE_MAX_LAYERS][256];
	struct gamma_tables gamma;
	struct compose_scene scene;
	/* Starts as noise. */
	struct image target;
};

/* No layers yet, over an opaque colour. */
void stage_init(struct stage *stage, uint64_t seed, enum pixel_format target, int32_t width,
		int32_t height);
/* Anything at all, but for what only some tests allow: gamma and dither. */
void stage_init_random(struct stage *stage, uint64_t seed, enum pixel_format target);
void stage_finish(struct stage *stage);

int32_t stage_between(struct stage *stage, int32_t low, int32_t high);
enum pixel_format stage_pick_format(struct stage *stage, enum format_flag flag);
struct rect stage_pick_rect(struct stage *stage, struct rect within);

/* Adds plain noise on top. The size is the one that shows, after @transform. */
struct compose_layer *stage_add(struct stage *stage, enum pixel_format format, int32_t width,
				int32_t height, enum transform transform);
/* Gives a third of the layer's pixels one value, and makes that its key. */
void stage_set_key(struct stage *stage, struct compose_layer *layer);
void stage_set_gamma(struct stage *stage);

/* Compares every byte from the first pixel to the last, those between rows too. */
void expect_same_bytes(const struct image *got, const struct image *wanted, const char *label);
/* Every set of kernels gives the reference's bytes in @rect, and changes no others. */
void stage_expect_reference(struct stage *stage, struct rect rect, const char *label);
