/* Sends frames to a layer through a ring. A change of format creates a new ring. */
#pragma once

#include "client/displayctl/video/reader.h"
#include "client/displayctl/video/stream_layer.h"

/* One is shown, one waits and one is written. */
#define PRODUCER_SLOTS 3

/* Starts as zeros, with `layer` set. Failures are the library's. */
struct producer {
	struct stream_layer *layer;
	/* Its compressed_size is the room in a slot. */
	struct video_format video;
	struct image slots[PRODUCER_SLOTS];
	struct display_buffer *buffers[PRODUCER_SLOTS];
	int acquired;
	/* To the present ring. */
	int64_t n_submitted;
	/* The layer's count when `n_submitted` began. A new daemon counts frames from 0. */
	unsigned int n_reconnects;
	/* Over all rings, as of the last producer_flush(). */
	uint64_t n_corrupt;
};

/* Whether the present ring takes such a frame. */
bool producer_fits(const struct producer *producer, const struct video_format *frame);

/* Waits for a slot that fits @video. It is NULL if the layer stops running first. */
int producer_acquire(struct producer *producer, const struct video_format *video,
		     const struct image **slot);
int producer_submit(struct producer *producer, size_t compressed_size);

/* Waits until each submitted frame has been composed or dropped. Once per ring. */
int producer_flush(struct producer *producer);
