/* Where a stream's frames come from. Unless it says otherwise, a call is on the worker. */
#pragma once

#include "server/stream/stream.h"

/* One of the source's buffers, which the producer leaves alone until it is given back. */
struct source_frame {
	int index;
	const struct pixel_buffer *buffer;
	size_t compressed_size;
};

/* What one look at the source found. */
struct source_report {
	/* Its buffer is NULL if there is none. */
	struct source_frame frame;
	uint32_t dropped, corrupt;
	/* As give_back() returns it, for frames that were skipped. */
	bool has_freed_slot;
	/* Look again when this is readable, or at that time. They come as -1 and TIME_NEVER. */
	int watch_fd;
	int64_t retry_time;
	struct error error;
};

struct source;

struct source_ops {
	/* Optional, and first. The part of filling in `info` that may block. */
	int (*open)(struct source *source, size_t max_mapped_bytes, struct error *error);
	/* Takes the next frame if @wanted. A negative errno, with the reason, ends the stream. */
	int (*take)(struct source *source, bool wanted, struct source_report *report);
	/* Returns whether the producer asked to be told. */
	bool (*give_back)(struct source *source, int index);
	/* Optional. The part of letting go that may block. */
	void (*close)(struct source *source);
	/* On the loop, once the worker is gone. Never blocks. */
	void (*destroy)(struct source *source);
};

struct source {
	const struct source_ops *ops;
	struct stream_info info;
	bool every_frame;
	/* An eventfd that tells of new frames, or -1. */
	int signal_fd;
};

/* Takes @source over, and destroys it on failure. */
int stream_create(const struct stream_setup *setup, struct source *source, struct stream **stream,
		  struct error *error);
