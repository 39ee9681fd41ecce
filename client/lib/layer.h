#pragma once

#include "client/lib/change.h"

struct display_layer {
	struct list link;
	struct display *display;
	uint32_t id;
	struct output *output;
	char *name;
	bool is_kept;
	/* The daemon would not take it back. Its changes are only kept, for the next one. */
	bool is_stranded;

	/* In the commits' list while anything below is staged. */
	struct list staged_link;
	struct change staged;
	struct damage rois;
	bool has_rois, wants_frame;

	/* The buffer that was last sent, which ROIs are cut to. */
	struct rect source;
	/* That buffer's id, unless it was only copied. */
	uint32_t held_id;
	/* After a refused commit, ROIs are against a picture that the daemon never got. */
	bool needs_all_pixels;
	bool awaits_frame;
	int64_t present_time;
	/* NULL unless reconnecting is on. */
	struct layer_history *history;
};

int layer_register(struct display_layer *layer);
/* Cuts the staged ROIs to the buffer, and returns them. NULL if there are none to send. */
const struct damage *layer_settle_rois(struct display_layer *layer);
void layer_unstage(struct display_layer *layer);

/* Whether the latest commits leave @buffer on a layer. */
bool layers_hold(const struct display_buffer *buffer);
void layers_take_frame(struct display *display, const Displayd__Frame *message);
void layers_finish(struct display *display);
