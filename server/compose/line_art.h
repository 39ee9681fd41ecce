/* Keeps text and lines crisp on a dithered monochrome target. */
#pragma once

#include "server/compose/compose.h"

/* A pixel's result depends on the scene up to this many pixels away from it. */
#define LINE_ART_REACH 4

/*
 * Call after compose(), with the same arguments and a FORMAT_MONO @target. Replaces the dither
 * in thin strokes and at sharp edges. @scene must hold the layers within reach of @rects too.
 */
void line_art_paint(struct compositor *compositor, const struct compose_scene *scene,
		    const struct image *target, const struct rect *rects, size_t n_rects);
