/*
 * Frames that reach a layer without a commit, from a ring or a camera. A worker
 * takes each frame from its source and converts it; the scene latches the result.
 * All calls, and the listener's, are on the loop's thread. None blocks, and the
 * listener is never called from inside one.
 */
#pragma once

#include "server/shm/pixel_buffer.h"

struct loop;
struct stream;

struct stream_info {
	bool is_camera;
	enum pixel_format format;
	int32_t width, height;
	/* What the stream itself maps and keeps open, for quotas. */
	size_t mapped_bytes;
	int n_descriptors;
};

struct stream_stats {
	/* Latched; replaced by a newer one first; undecodable. */
	uint64_t frames, dropped, corrupt;
};

/* What the scene wants made of each frame. */
struct stream_target {
	/* Not empty, and inside the source. */
	struct rect crop;
	/* The size to scale the crop to, before any transform. */
	int32_t width, height;
	/* Frames may go to a plane: keep dma-bufs while latched, and skip converting them. */
	bool raw;
};

struct stream_frame {
	/* The crop at the target's size, ready to compose; FORMAT_NONE for a raw frame. */
	struct image image;
	bool straight_alpha;
	/* The source's buffer if `image` is a view of it or the frame is raw; otherwise NULL. */
	const struct pixel_buffer *buffer;
	/* The target that it was made for, which may since have changed. */
	struct stream_target target;
};

struct stream_listener {
	/* Only for a camera, and first. After 0, stream_info() is known; else nothing follows. */
	void (*opened)(void *data, int result, const struct error *error);
	/* stream_latch() has a new frame. */
	void (*frame_ready)(void *data);
	/* A slot is free, and the producer asked to be told. */
	void (*slot_freed)(void *data);
	/* The source is gone or broke the rules. Comes once, and nothing follows it. */
	void (*ended)(void *data, const char *reason);
};

struct stream_setup {
	struct loop *loop;
	const struct stream_listener *listener;
	void *listener_data;
	/* Refuse with -EDQUOT rather than map more than this. */
	size_t max_mapped_bytes;
};

struct ring_setup {
	/* Borrowed, and untrusted. */
	int control_fd, event_fd;
	/* All of one format and size. The buffers outlive the stream. */
	const struct pixel_buffer *const *slots;
	size_t n_slots;
	bool every_frame;
};

int stream_create_ring(const struct stream_setup *setup, const struct ring_setup *ring,
		       struct stream **stream, struct error *error);
/* @fd is borrowed, and untrusted. Until opened(), the stream has no info and takes no target. */
int stream_create_camera(const struct stream_setup *setup, int fd, struct stream **stream,
			 struct error *error);
/*
 * Every frame must have been released. A camera is slow to stop, and a large frame slow to
 * convert: then this returns true, and @done follows from the loop once the source and a
 * ring's buffers are left alone. After false they are, and @done never comes. It may be NULL.
 */
bool stream_destroy_then(struct stream *stream, void (*done)(void *data), void *data);

const struct stream_info *stream_info(const struct stream *stream);
void stream_get_stats(struct stream *stream, struct stream_stats *stats);

/*
 * Frames wait in the source until there is a target. NULL takes it away again. A ring's last
 * frame, if it was converted, comes once more for a new crop or size, and is not counted again.
 */
void stream_set_target(struct stream *stream, const struct stream_target *target);

/*
 * The next frame to show, or NULL if none has come: the newest, or with every_frame
 * the oldest, and then frame_ready() repeats while more wait. It stays intact until
 * it is released. The scene holds one frame, or up to three while on a plane.
 */
const struct stream_frame *stream_latch(struct stream *stream);
void stream_release(struct stream *stream, const struct stream_frame *frame);
