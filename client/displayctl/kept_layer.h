/* The layer that show and text leave on the screen. */
#pragma once

#include "client/displayctl/command.h"
#include "common/image.h"

#define LAYER_NAME_SIZE 128

struct kept_layer {
	char name[LAYER_NAME_SIZE];
	int32_t x, y, z, opacity, key;
	enum display_transform transform;
	/* From --box; 0 if that is not given. */
	int32_t box_width, box_height;
};

/* Reads --name, --at, --box, --z, --opacity and --key. After false, return EXIT_USAGE. */
bool kept_layer_read_options(struct kept_layer *layer, const struct call *call,
			     const char *default_name);

/*
 * The area to fill, on the canvas. It starts at --at or at the screen's corner. It has the size of
 * --box, or else it ends at the screen's right and bottom edges.
 */
struct rect kept_layer_box(const struct kept_layer *layer, const struct call *call);

/*
 * Shows @image, which is ABGR8888 or XBGR8888 with DISPLAY_BUFFER_* @flags, and gives the exit
 * code. The pixels of @image are lost.
 */
int kept_layer_show(const struct kept_layer *layer, const struct call *call,
		    const struct image *image, uint32_t flags);
