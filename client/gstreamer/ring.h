/*
 * A ring stream over our own shared memory, whose slots are handed out as GstMemory. A slot
 * is not used again until the daemon and all of GStreamer are done with it: a decoder goes
 * on reading a frame after it has been shown. Each call takes the connection's lock itself.
 */
#pragma once

#include <gst/video/video.h>

#include "client/gstreamer/connection.h"

/* Never given to upstream, so that a copy always finds room: one shown, one waiting, one written.
 */
#define RING_SPARE_SLOTS 3

struct ring;

/* NULL, and the connection has a failure, if it cannot be made. */
struct ring *ring_create(struct connection *connection, const GstVideoInfo *layout,
			 unsigned int n_upstream_slots, uint32_t flags);
struct ring *ring_ref(struct ring *ring);
void ring_unref(struct ring *ring);

struct display_stream *ring_stream(const struct ring *ring);
const GstVideoInfo *ring_layout(const struct ring *ring);
/* Whether it is as good as one that ring_create() would make. */
bool ring_can_serve(const struct ring *ring, const GstVideoInfo *layout,
		    unsigned int n_upstream_slots);

/* A buffer of one free slot, or NULL. */
GstBuffer *ring_acquire_buffer(struct ring *ring, bool may_use_spare);

/* The ring of @connection that @buffer is a slot of, unless it has been submitted; or NULL. */
struct ring *ring_of(GstBuffer *buffer, const struct connection *connection);
/* For a buffer that ring_of() knows. */
void ring_submit(GstBuffer *buffer);

/* Describes the planes of @buffer for those who map it. */
void ring_add_layout(GstBuffer *buffer, const GstVideoInfo *layout);
