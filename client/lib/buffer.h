/* Pixel buffers. A buffer exists, here and in the daemon, while the library holds a reference. */
#pragma once

#include "client/lib/util.h"
#include "common/damage.h"
#include "common/image.h"

struct display_buffer {
	struct list link;
	struct display *display;
	struct display_buffer_info info;
	int fds[DISPLAY_MAX_PLANES];
	size_t n_fds, n_planes;
	/* NULL if it was imported. */
	uint8_t *memory;
	size_t size;

	uint32_t id, attach_count;
	unsigned int references;
	/* is_registered: the daemon knows `id`. is_busy: the daemon may be reading the pixels. */
	bool is_registered, is_busy;
	/* The app has no pointer to it, and gets no events about it. */
	bool is_hidden;
	/* A copy made by replay_log.c. The daemon needs it only during a replay. */
	bool is_shadow;
};

/* Allocates the memory only. buffer_register() creates the buffer in the daemon. */
int buffer_allocate(struct display *display, const struct display_buffer_info *info,
		    struct display_buffer **buffer);
int buffer_register(struct display_buffer *buffer);

/* Both accept NULL. Unused buffers are freed later, by buffers_drop_unused(). */
struct display_buffer *buffer_ref(struct display_buffer *buffer);
void buffer_unref(struct display_buffer *buffer);

/* Call this after sending a commit that attaches @buffer. */
void buffer_note_attached(struct display_buffer *buffer);
void buffer_release(struct display_buffer *buffer);

static inline struct rect buffer_rect(const struct display_buffer *buffer)
{
	return (struct rect){ 0, 0, buffer->info.width, buffer->info.height };
}

/* Both buffers must be mapped and have the same layout. A NULL @part copies everything. */
void buffer_copy(struct display_buffer *to, const struct display_buffer *from,
		 const struct damage *part);

void buffers_drop_unused(struct display *display);
void buffers_handle_release(struct display *display, const Displayd__BufferReleased *message);
void buffers_handle_disconnect(struct display *display);
/* After a replay, releases the buffers that are on no layer of the new daemon. */
void buffers_release_unattached(struct display *display);
void buffers_finish(struct display *display);
