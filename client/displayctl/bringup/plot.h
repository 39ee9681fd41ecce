/* The SVG picture that 'trace plot' prints. */
#pragma once

#include "client/displayctl/bringup/timeline.h"

#define PLOT_MAX_STRIPS 100

struct plot_options {
	/* The first update to show; negative for the first that the display was on for. */
	int64_t first_frame;
	/* The time across one strip; 0 for six refresh periods. */
	int64_t span;
	int max_strips;
};

/*
 * Draws gate line against time as SVG, in strips that each begin at an update, so
 * that idle time is left out. Fails, having printed nothing, if there is no such update.
 */
int plot_print(const struct timeline *timeline, const struct plot_options *options, FILE *file,
	       struct error *error);
