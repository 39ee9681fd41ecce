/* What KMS scans out: our own dumb buffers, and clients' dma-bufs. */
#pragma once

#include <pthread.h>

#include "backends/backend.h"
#include "backends/scanout/mapping.h"

/* All zeros is none. */
struct dumb_buffer {
	uint32_t handle, fb_id;
	struct mapping mapping;
};

/* @image brings size and format, and gets the memory. Destroy it after a failure too. */
int dumb_create(int fd, struct image *image, struct dumb_buffer *buffer);
void dumb_destroy(int fd, struct dumb_buffer *buffer);
/* Lets its picture outlast the process, where the kernel can (6.8 and later). */
void dumb_leave_on_glass(int fd, struct dumb_buffer *buffer);

/* Beyond so many buffers of one output, the rest are composed. */
#define MAX_IMPORTS 128

struct imports {
	pthread_mutex_t lock;
	struct import {
		uint64_t buffer_id;
		/* 0 marks a free place. */
		uint32_t fb_id;
		bool is_forgotten;
	} list[MAX_IMPORTS];
};

/* On the loop's thread. Whether @plane is new, and has memory that a display would read stale. */
bool imports_is_cpu_cached(struct imports *imports, const struct plane *plane);
/* On the loop's thread. The frame buffer of @plane's pixels, or 0 if there can be none. */
uint32_t imports_get(struct imports *imports, int fd, const struct plane *plane);
/* On the loop's thread. False if the buffer was never imported. */
bool imports_forget(struct imports *imports, uint64_t buffer_id);
/* May block. Removes those that are forgotten and not among the @n_shown. */
void imports_sweep(struct imports *imports, int fd, const uint32_t *shown, int n_shown);
/* May block. Removing a frame buffer also turns off the plane that shows it. */
void imports_clear(struct imports *imports, int fd);
