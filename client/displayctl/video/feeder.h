/* Feeds frames to a stage through a ring, which is made anew when their format changes. */
#pragma once

#include "client/displayctl/video/reader.h"
#include "client/displayctl/video/stage.h"

/* One is shown, one waits and one is written. */
#define FEEDER_SLOTS 3

/* Starts as zeros, with `stage` set. Failures are the library's. */
struct feeder {
	struct stage *stage;
	/* Its compressed_size is the room in a slot. */
	struct video_format video;
	struct image slots[FEEDER_SLOTS];
	struct display_buffer *buffers[FEEDER_SLOTS];
	int acquired;
	/* To the present ring. */
	int64_t n_submitted;
	/* The stage's count when `n_submitted` began. A new daemon counts frames from 0. */
	unsigned int n_reconnects;
	/* Over all rings, as of the last feeder_flush(). */
	uint64_t n_corrupt;
};

/* Whether the present ring takes such a frame. */
bool feeder_fits(const struct feeder *feeder, const struct video_format *frame);

/* Waits for a slot that fits @video. It is NULL if the stage stops running first. */
int feeder_acquire(struct feeder *feeder, const struct video_format *video,
		   const struct image **slot);
int feeder_submit(struct feeder *feeder, size_t compressed_size);

/* Waits until each submitted frame has been composed or dropped. Once per ring. */
int feeder_flush(struct feeder *feeder);
