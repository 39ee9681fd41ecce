/* An output's layers in their order, and which of its pixels are out of date. */
#pragma once

#include "common/damage.h"
#include "server/compose/compose.h"

struct layer;
struct output;

/* Packed apart from the layer, so that passing over hundreds of them costs little. */
struct scene_entry {
	/* Empty while the layer shows nothing. */
	struct rect bounds;
	bool hides_below;
	/* It is shown, and asks for keys. */
	bool wants_keys;
	struct layer *layer;
};

struct scene {
	/* Bottom first. */
	struct scene_entry *entries;
	size_t count, capacity;
	/* The layers that may join, or have. */
	size_t n_layers;
	/* What the next composition is to read, bottom first. */
	const struct compose_layer **picked;
	size_t n_picked;
	struct compose_layer splash;
	/* On the canvas, inside the viewport. */
	struct damage damage;
	/* Rectangles compared since the last frame. */
	int effort;
	/* The glass differs from the scene, though perhaps only on a plane. */
	bool is_dirty;
};

/* Makes room for @n_layers, so that nothing else here allocates. 0 or -ENOMEM. */
int scene_reserve(struct output *output, size_t n_layers);
void scene_finish(struct scene *scene);

/* Take a layer out before changing its place or style, and put it back afterwards. */
void scene_insert(struct layer *layer);
void scene_remove(struct layer *layer);
/* For a change that damages nothing, such as that of `wants_keys`. */
void scene_update_entry(struct layer *layer);
/* The layer's pixels have changed in @rect of the canvas. */
void scene_damage(struct layer *layer, struct rect rect);
/* For changes that may affect every layer and every pixel. */
void scene_invalidate(struct output *output);

/*
 * Whether opaque layers, or another client's exclusive stream, hide all that @layer has on the
 * screen. @top is set to the topmost layer that takes part, or NULL.
 */
bool scene_covers(const struct layer *layer, const struct layer **top);

/* Starts a new pick with the splash, if it still shows and @with_splash. */
void scene_pick_nothing(struct output *output, bool with_splash);
void scene_pick(struct layer *layer);
/* Picks what shows in @area, and is not on a plane. */
void scene_pick_shown(struct output *output, struct rect area);
