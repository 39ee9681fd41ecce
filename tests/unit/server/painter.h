/* A well-behaved client that changes its layers at random, and reports exact ROIs. */
#pragma once

#include "tests/unit/server/rig.h"

#define PAINTER_LAYERS 5

struct painter_layer {
	uint32_t id, output;
	/* Two of one format and size, and the one that was attached last. */
	uint32_t buffers[2];
	int front;
};

struct painter {
	struct peer *peer;
	uint64_t *random;
	/* About the size of the outputs. */
	int32_t reach;
	struct painter_layer layers[PAINTER_LAYERS];
};

/* Spreads the layers over outputs 1 to @n_outputs. */
void painter_init(struct painter *painter, struct peer *peer, uint64_t *random, int n_outputs,
		  int32_t reach);
/* Sends one commit of one to three layers, and returns its serial. */
uint32_t painter_commit(struct painter *painter);
/* Empties every layer. Afterwards all buffers must come back. */
uint32_t painter_clear(struct painter *painter);
bool painter_owns_all_buffers(const struct painter *painter);
