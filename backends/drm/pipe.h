/* The KMS objects behind one connector: its CRTC and that CRTC's planes. */
#pragma once

#include "backends/drm/card.h"
#include "backends/drm/framebuffers.h"
#include "backends/drm/overlays.h"

#define PIPE_MAX_OVERLAYS 16
#define DRIVER_NAME_MAX 32

struct pipe {
	struct card *card;
	char driver_name[DRIVER_NAME_MAX];
	uint32_t connector_type;
	struct kms_object connector, crtc;
	/* Its id is 0 on a card without atomic commits. */
	struct kms_plane primary;
	/* Lowest first. */
	struct kms_plane overlays[PIPE_MAX_OVERLAYS];
	int n_overlays;
	/* What the connector showed before; NULL if nothing. */
	drmModeCrtc *console;

	drmModeModeInfo mode;
	uint32_t mode_blob;
	struct dumb_buffer buffers[SCANOUT_MAX_IMAGES];
	struct flip_waiter flip;
	/* Whether it is on with our picture, and whether it is on at all. */
	bool is_lit, is_active;
	/* What the planes show, and what the last test commit that passed had on them. */
	struct overlays shown, accepted;
	bool has_claimed_overlays;
};

/* Claims a CRTC for @connector on the pipe's `card`, and reads its planes. */
int pipe_find(struct pipe *pipe, const drmModeConnector *connector, struct error *error);

/* The two ways to drive a pipe. All return 0 or a negative errno. */
struct pipe_driver {
	/* Checks the mode and the buffers, without changing the display. */
	int (*prepare)(struct pipe *pipe);
	/* Leaves the pipe's `flip` filled in. */
	int (*show)(struct pipe *pipe, const struct scanout_frame *frame);
	int (*darken)(struct pipe *pipe);
};

extern const struct pipe_driver atomic_driver, legacy_driver;

/* On the loop's thread. If the hardware would show @planes, they become `accepted`. */
bool atomic_test_planes(struct pipe *pipe, struct imports *imports, const struct plane *planes,
			int n_planes);
