/* A video stream: a ring of buffers or a camera. */
#pragma once

#include "client/lib/buffer.h"
#include "client/lib/ring.h"

struct display_stream {
	struct list link;
	struct display *display;
	uint32_t id, flags;
	struct display_stream_info info;
	/* A camera, or a ring's memfd and eventfd. */
	int fds[2];
	size_t n_fds;
	/* A camera has no slots. */
	struct ring_producer producer;
	struct display_buffer *buffers[DISPLAY_MAX_SLOTS];

	bool is_registered;
	_Atomic bool has_ended;
	struct error end;
};

bool stream_is_registered(struct display *display, uint32_t id);
/* Creates the stream in a new daemon. Ends the stream if the daemon refuses it. */
int stream_replay(struct display_stream *stream);

void streams_handle_freed_slot(struct display *display, const Displayd__SlotFreed *message);
void streams_handle_end(struct display *display, const Displayd__StreamEnded *message);
void streams_finish(struct display *display);
