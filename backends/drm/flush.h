/*
 * Frames for a driver that copies the picture to the panel over SPI, I2C or USB. They are
 * composed in ordinary memory and compared with a shadow. Only what changed is copied to the
 * pipe's one dumb buffer, and flushed.
 */
#pragma once

#include "backends/drm/pipe.h"
#include "backends/scanout/shadow.h"

enum flush_kind {
	/* The hardware scans the buffer by itself, so frames are flipped. */
	FLUSH_NONE,
	/* One call names all windows, since the driver may send the whole picture for each call. */
	FLUSH_ONCE,
	/* The driver sends the box around all windows of one call, so each gets its own call. */
	FLUSH_EACH_WINDOW,
};

/* All zeros is FLUSH_NONE. */
struct flusher {
	enum flush_kind kind;
	/* Frames are composed into `picture`. `buffer` is the memory of the dumb buffer. */
	struct image picture, buffer;
	struct shadow shadow;
};

enum flush_kind flush_kind_of(const struct pipe *pipe);
/* The format in which the driver sends pixels unconverted, or FORMAT_NONE if it has none. */
enum pixel_format flush_native_format(const struct pipe *pipe);

/* For the pipe's first dumb buffer, which is @buffer. 0 or -ENOMEM; finish it either way. */
int flusher_init(struct flusher *flusher, enum flush_kind kind, const struct image *buffer);
void flusher_finish(struct flusher *flusher);

/*
 * Sends what @frame changed, or turns a dark pipe on with all of it. Returns once the driver has
 * sent it: the number of windows, which is 0 if no pixel differs, or a negative errno.
 */
int flusher_show(struct flusher *flusher, struct pipe *pipe, const struct pipe_driver *driver,
		 const struct scanout_frame *frame);
