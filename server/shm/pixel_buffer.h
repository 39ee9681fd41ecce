/* A picture in shared memory: a client's buffer, a ring's slot or a camera's buffer. */
#pragma once

#include "backends/backend.h"
#include "server/shm/memory.h"

struct pixel_buffer {
	/* From pixel_buffer_next_id(); what backends know it by. */
	uint64_t id;
	/* For MJPEG, strides[0] is the room for a frame. */
	struct image image;
	struct color_space color_space;
	bool straight_alpha;
	/* One for all planes, or one per plane. */
	struct shared_memory memories[IMAGE_MAX_PLANES];
	int n_memories;
};

uint64_t pixel_buffer_next_id(void);
void pixel_buffer_unmap(struct pixel_buffer *buffer);

/* The descriptor of a dma-buf whose fence is still pending, or -1. */
int pixel_buffer_busy_fd(const struct pixel_buffer *buffer, bool writing);
void pixel_buffer_begin(const struct pixel_buffer *buffer, bool writing);
void pixel_buffer_end(const struct pixel_buffer *buffer, bool writing);

bool pixel_buffer_is_dmabuf(const struct pixel_buffer *buffer);
/* Fills in all of @plane that describes the buffer, which is a dma-buf. */
void pixel_buffer_describe(const struct pixel_buffer *buffer, struct plane *plane);
