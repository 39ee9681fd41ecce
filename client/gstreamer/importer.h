/*
 * A ring stream over upstream's own dma-bufs, as v4l2src and libcamerasrc send them. A ring's
 * slots are fixed, so they are collected until one comes round again. Under the link's lock.
 */
#pragma once

#include <gst/video/video.h>
#include <sys/types.h>

#include "client/gstreamer/link.h"

/* Starts as zeros, with `link` and `flags` set. */
struct importer {
	struct link *link;
	/* DISPLAY_STREAM_* */
	uint32_t flags;
	/* Over the first n_slots of the imports. */
	struct display_stream *stream;
	unsigned int n_slots, n_imports;
	bool has_given_up;

	struct display_buffer *buffers[DISPLAY_MAX_SLOTS];
	struct import {
		/* Descriptors' numbers are used again; a dma-buf's inode is its own. */
		ino_t inode;
		size_t offset;
		/* Kept from upstream while the daemon has it. Otherwise we hold the slot. */
		GstBuffer *in_flight;
	} imports[DISPLAY_MAX_SLOTS];
};

/* Submits @buffer to `stream`, which may be a new one. After false, it must be copied. */
bool importer_submit(struct importer *importer, GstBuffer *buffer, const GstVideoInfo *info);
/* Lets go of the buffers that the daemon is done with. */
void importer_reap(struct importer *importer);
/* Lets go of everything, and starts again. */
void importer_reset(struct importer *importer);
