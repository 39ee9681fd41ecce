/* A buffer lives, here and in the daemon, for as long as anything in the library refers to it. */
#pragma once

#include "client/lib/display.h"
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
	/* The daemon knows `id`; the daemon may be reading it. */
	bool is_registered, is_busy;
	/* The client has no handle on it, and so gets no events about it. */
	bool is_hidden;
	/* A copy for history.c, which the daemon needs only while it is restored. */
	bool is_shadow;
};

/* Without telling the daemon. */
int buffer_allocate(struct display *display, const struct display_buffer_info *info,
		    struct display_buffer **buffer);
int buffer_register(struct display_buffer *buffer);

/* Both accept NULL, and neither sends or frees. */
struct display_buffer *buffer_ref(struct display_buffer *buffer);
void buffer_unref(struct display_buffer *buffer);

/* A commit that names it has been sent. */
void buffer_note_attached(struct display_buffer *buffer);
void buffer_release(struct display_buffer *buffer);

static inline struct rect buffer_rect(const struct display_buffer *buffer)
{
	return (struct rect){ 0, 0, buffer->info.width, buffer->info.height };
}

/* Between allocated buffers of one layout. A NULL @part is all of it. */
void buffer_copy(struct display_buffer *to, const struct display_buffer *from,
		 const struct damage *part);

void buffers_drop_unused(struct display *display);
void buffers_take_release(struct display *display, const Displayd__BufferReleased *message);
void buffers_lose_daemon(struct display *display);
/* After reconnecting: those that the new daemon was not given. */
void buffers_release_unattached(struct display *display);
void buffers_finish(struct display *display);
