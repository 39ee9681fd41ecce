/* A layer and its staged changes. */
#pragma once

#include "client/lib/layer_state.h"

struct display_layer {
	struct list link;
	struct display *display;
	uint32_t id;
	struct output *output;
	char *name;
	bool is_kept;
	/* The daemon refused it in a replay. Its changes are only logged, for the next daemon. */
	bool is_rejected;

	/* In the commits' list while anything below is staged. */
	struct list staged_link;
	struct layer_state staged;
	struct damage rois;
	bool has_rois, wants_frame;

	/* The buffer that was last sent, which ROIs are cut to. */
	struct rect source;
	/* That buffer's id, unless it was only copied. */
	uint32_t held_id;
	/* After a refused commit, the ROIs refer to a picture that the daemon does not have. */
	bool needs_all_pixels;
	bool awaits_frame;
	int64_t present_time;
	/* NULL unless reconnecting is on. */
	struct replay_log *log;
};

/* Cuts the staged ROIs to the buffer, and returns them. NULL if there are none to send. */
const struct damage *layer_clip_rois(struct display_layer *layer);
void layer_unstage(struct display_layer *layer);

void layers_handle_frame(struct display *display, const Displayd__Frame *message);
