/*
 * A ring stream over upstream's own dma-bufs, as v4l2src and libcamerasrc send them. A ring's
 * slots are fixed, so buffers are collected until one repeats. Hold the connection's lock.
 */
#pragma once

#include <gst/video/video.h>
#include <sys/types.h>

#include "client/gstreamer/connection.h"

/* Starts as zeros, with `connection` and `flags` set. */
struct importer {
	struct connection *connection;
	/* DISPLAY_STREAM_* */
	uint32_t flags;
	/* Over the first n_slots of the imports. */
	struct display_stream *stream;
	unsigned int n_slots, n_imports;
	bool is_disabled;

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
/* Releases the buffers that the daemon is done with. */
void importer_release_finished(struct importer *importer);
/* Releases everything, and starts again. */
void importer_reset(struct importer *importer);
