/*
 * Shows the scene's views on layers of the daemon. All layers have the same z, so that a native
 * layer is wholly above or below the apps. At equal z the newer layer is on top, so when the
 * stacking order changes, the views move to other layers.
 */
#pragma once

#include <display-client.h>

#include "client/wayland/scene.h"

/* Half of the daemon's default limit for one connection. */
#define MAX_LAYERS 256

/* A layer, and what it has last been told. */
struct slot {
	struct list link;
	struct display_layer *layer;
	/* 0 if it shows nothing. */
	uint64_t surface_id;
	uint64_t input_id;
	struct rect bounds, crop;
	enum transform transform;
	bool is_opaque;
};

struct layers {
	struct server *server;
	struct display *display;
	uint32_t output;
	/* Oldest first. */
	struct list slots;
	/* Every layer must be told everything, since the daemon may not have what we last sent. */
	bool is_all_stale;
	/* How many more ROIs and input rectangles the commit may have. */
	size_t n_rects_left;
	/* Something is staged. */
	bool has_changes;
};

/* Stages what has changed. False if the daemon refused a layer or a buffer. */
bool layers_stage(struct layers *layers);
/* Frees the layers that show nothing, and the spare pixels of surfaces that have no layer. */
void layers_trim(struct layers *layers);
/* Destroys all layers and imports. */
void layers_clear(struct layers *layers);
