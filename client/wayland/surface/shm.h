/*
 * wl_shm. libwayland's own does not check the chroma planes of I420, and maps whole pools:
 * foot's are 512 MiB each, which a 32-bit address space cannot hold for long.
 */
#pragma once

#include "client/wayland/app.h"
#include "common/damage.h"
#include "common/image.h"

struct shm_buffer {
	struct app *app;
	/* NULL once the app has destroyed it. */
	struct wl_resource *resource;
	/* Surface states that point to it, and how many of them the app has committed. */
	int n_references, n_committed;
	struct image image;
	void *mapping;
	size_t mapping_size;
};

bool shm_init(struct server *server);

/* Each accepts NULL. */
struct shm_buffer *shm_buffer_ref(struct shm_buffer *buffer);
void shm_buffer_unref(struct shm_buffer *buffer);
/* Unrefs a committed buffer. The app gets it back once no surface waits to read it. */
void shm_buffer_release(struct shm_buffer *buffer);

/* Copies @part, or all for NULL. An app that has shrunk the file gets an error. */
void shm_buffer_read(struct shm_buffer *buffer, const struct image *to, const struct damage *part);
