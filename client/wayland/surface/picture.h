/*
 * A surface's pixels, in memory that we share with the daemon. The daemon reads a copy for as long
 * as a layer shows it, so the app's damage goes into another one, and no frame is half drawn.
 */
#pragma once

#include <display-client.h>

#include "client/wayland/surface/shm.h"

#define PICTURE_MAX_COPIES 3

/* A copy as the daemon knows it. */
struct picture_import {
	struct display_buffer *buffer;
	/* The daemon may be reading it. */
	bool is_busy;
};

struct picture_copy {
	/* Its format is FORMAT_NONE until it is allocated. */
	struct image image;
	int fd;
	size_t size;
	/* Where it differs from the latest copy. */
	struct damage stale;
	/* As it is, and with alpha ignored. */
	struct picture_import imports[2];
};

/* All zeros is no picture. */
struct picture {
	struct picture_copy copies[PICTURE_MAX_COPIES], *latest;
	/* What has changed since the daemon was last sent a copy. */
	struct damage unsent;
};

/* Takes the damaged part of @buffer. 0, -ENOMEM, or -EBUSY if the daemon holds every copy. */
int picture_update(struct picture *picture, struct shm_buffer *buffer, const struct damage *damage);
void picture_clear(struct picture *picture);

/* Makes the latest copy known to the daemon. NULL if the daemon refuses it. */
struct picture_import *picture_import(struct picture *picture, struct display *display,
				      bool ignores_alpha);
void picture_note_release(struct picture *picture, const struct display_buffer *buffer);
/* Frees all but the latest pixels. What the daemon still reads is kept, unless @is_forced. */
void picture_trim(struct picture *picture, bool is_forced);
