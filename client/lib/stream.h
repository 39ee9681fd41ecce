#pragma once

#include "client/lib/buffer.h"
#include "client/lib/producer.h"

struct display_stream {
	struct list link;
	struct display *display;
	uint32_t id, flags;
	struct display_stream_info info;
	/* A camera, or a ring's memfd and eventfd. */
	int fds[2];
	size_t n_fds;
	/* A camera has no slots. */
	struct producer producer;
	struct display_buffer *buffers[DISPLAY_MAX_SLOTS];

	bool is_registered;
	_Atomic bool has_ended;
	struct error end;
};

bool stream_is_registered(struct display *display, uint32_t id);
/* Gives the stream to a new daemon, or ends it if that will not have it. */
int stream_restore(struct display_stream *stream);

void streams_take_freed_slot(struct display *display, const Displayd__SlotFreed *message);
void streams_take_end(struct display *display, const Displayd__StreamEnded *message);
void streams_finish(struct display *display);
