/* Makes what the scene asked for out of a source's buffer: a view, a picture, or nothing. */
#pragma once

#include "server/stream/source.h"

struct made_frame {
	struct stream_frame shown;
	/* The source's name for shown.buffer. */
	int index;
	/* The same frame as the last one, for another target. */
	bool is_repeat;
	/* Kept from use to use. */
	struct image picture;
};

/* Starts as zeros, with `room` set. */
struct frame_maker {
	struct converter *converter;
	/* The bytes that pictures may still take. */
	size_t room;
};

void frame_maker_finish(struct frame_maker *maker);

/*
 * The buffer's fences must have passed. Unless frame->shown.buffer is set, it is no longer
 * needed afterwards. -EBADMSG skips this frame; other failures have a reason.
 */
int frame_maker_make(struct frame_maker *maker, const struct source_frame *source,
		     const struct stream_target *target, struct made_frame *frame,
		     struct error *error);

/* Before shown.buffer goes back to the source. */
void made_frame_end_access(const struct made_frame *frame);
