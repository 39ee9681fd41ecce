/* Update to memory: chosen layers over a chosen background, into a client's buffer. */
#pragma once

#include "server/request.h"

struct buffer;
struct layer;

struct selection {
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

/* @from may be NULL. Checks the caller's rights. Needs selection_finish(), whatever the result. */
int selection_read(struct request *request, const Displayd__Selection *from,
		   struct selection *selection);
void selection_finish(struct selection *selection);

bool selection_includes(const struct selection *selection, const struct layer *layer);
struct rect selection_roi(const struct selection *selection);

/* Finds a writable buffer of a format that can be composed into, with room for the selection. */
int selection_find_target(struct request *request, const struct selection *selection, uint32_t id,
			  struct buffer **buffer);

/* Whether the limits allow composing it, with the layers as they are now. */
int selection_check_work(const struct selection *selection, struct error *error);

/* Composes as much as fits. Fails only for more work than the limits allow. */
int selection_compose(const struct selection *selection, struct buffer *buffer,
		      struct error *error);
