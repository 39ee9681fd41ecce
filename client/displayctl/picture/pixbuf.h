/* GIF, BMP and WebP files, decoded by gdk-pixbuf. */
#pragma once

#include "client/displayctl/byte_input.h"
#include "common/error.h"
#include "common/image.h"

struct pixbuf_file;

struct pixbuf_request {
	/* "GIF", "BMP" or "WebP". */
	const char *type;
	int32_t max_side;
	/* Optional. Called before any pixel is decoded. A negative errno refuses the file. */
	int (*check_size)(void *data, int32_t width, int32_t height, struct error *error);
	void *data;
	/* Optional. The BMP and WebP decoders do not notice that a file is cut short. */
	uint64_t min_file_size;
};

/* Reads @input to its end. 0 or a negative errno. */
int pixbuf_file_create(struct input *input, const struct pixbuf_request *request,
		       struct pixbuf_file **file, struct error *error);
/* Accepts NULL. */
void pixbuf_file_destroy(struct pixbuf_file *file);

/* The current frame, at first the first: BGR888, or ABGR8888 with straight alpha. */
struct image pixbuf_file_image(const struct pixbuf_file *file);

/* Gives each @frame of a GIF in turn, and its duration in milliseconds. 0 after the last. */
int pixbuf_file_next_frame(struct pixbuf_file *file, struct image *frame);
void pixbuf_file_rewind(struct pixbuf_file *file);
