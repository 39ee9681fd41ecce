/* Update to memory: chosen layers over a chosen background, into a client's buffer. */
#pragma once

#include "common/error.h"
#include "common/rect.h"

struct buffer;
struct layer;
struct client;
struct output;

struct capture_region {
	struct output *output;
	/* On the canvas; empty for whatever the output shows. */
	struct rect roi;
	int32_t at_x, at_y;
	bool has_background;
	/* Premultiplied. */
	uint32_t background;
	/* Sorted; none for every layer that shows. */
	uint64_t *handles;
	size_t n_handles;
};

/* Sorts `handles` and removes duplicates. Call it after filling them in. */
void capture_region_sort_handles(struct capture_region *region);
bool capture_region_has_handle(const struct capture_region *region, uint64_t handle);
void capture_region_finish(struct capture_region *region);

bool capture_region_includes(const struct capture_region *region, const struct layer *layer);
struct rect capture_region_roi(const struct capture_region *region);

/* Finds a writable buffer of a format that can be composed into, with room for the selection. */
int capture_region_find_target(const struct capture_region *region, struct client *client,
			       uint32_t id, struct buffer **buffer, struct error *error);

/* Whether the limits allow composing it, with the layers as they are now. */
int capture_region_check_work(const struct capture_region *region, struct error *error);

/* Composes as much as fits. Fails only for more work than the limits allow. */
int capture_region_compose(const struct capture_region *region, struct buffer *buffer,
			   struct error *error);
