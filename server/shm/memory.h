/* A client's memfd or dma-buf, checked and mapped so that reading it cannot fault. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "common/error.h"

struct shared_memory {
	uint8_t *data;
	size_t size;
	/* Kept only for a dma-buf; otherwise -1. */
	int dmabuf_fd;
	/* Where `data` is in the file. */
	size_t offset;
};

/*
 * Maps the bytes from @start, or from a little earlier, to @end.
 * Borrows @fd, and never blocks, whatever it is. Refuses
 * anything but a dma-buf or a memfd sealed against shrinking, and one that is too short.
 */
int shared_memory_map(struct shared_memory *memory, int fd, size_t start, size_t end, bool writable,
		      struct error *error);
void shared_memory_unmap(struct shared_memory *memory);

/* False while a device is still writing a dma-buf; dmabuf_fd turns readable when it is done. */
bool shared_memory_is_ready(const struct shared_memory *memory, bool writing);

/* Bracket CPU access. Beginning blocks unless the memory is ready. */
void shared_memory_begin(const struct shared_memory *memory, bool writing);
void shared_memory_end(const struct shared_memory *memory, bool writing);

/* Whether @fd is an eventfd. Never blocks. */
bool descriptor_is_eventfd(int fd);
/* Whether @fd is of a kind that close() never waits for. Never blocks. */
bool descriptor_closes_at_once(int fd);
