/* Where a video stands on the screen, for displayctl and the GStreamer sink. */
#pragma once

#include <display-client.h>

struct fitting {
	/* A side of 0 is the output's. */
	struct display_rect box;
	enum display_fit fit;
	enum display_transform transform;
	/* A pixel's width over its height; 0 for square. */
	double pixel_aspect;
};

/* Stages the geometry of @layer, which shows @stream. */
void fitting_apply(const struct fitting *fitting, struct display_layer *layer,
		   const struct display_stream *stream, const struct display_output_info *output);
