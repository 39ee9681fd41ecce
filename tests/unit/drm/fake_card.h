/* A KMS card behind libdrm's calls, with one CRTC and the planes that a test gives it. */
#pragma once

#include "backends/drm/pipe.h"

#define FAKE_MAX_PLANES 4
#define FAKE_FIRST_PLANE 20

struct fake_card {
	const char *driver;
	/* The first is the primary plane. Each list of formats ends with 0, and so do the planes.
	 */
	const uint32_t *formats[FAKE_MAX_PLANES + 1];
	/* Bit N gives every plane the enum property_name N. */
	uint32_t properties;
	/* The kernel's name for whoever made a dma-buf. */
	const char *exporter;
};

/* Returns the pipe that displayd finds on that card, for a connector of that type. */
struct pipe *fake_card_find_pipe(const struct fake_card *card, uint32_t connector_type);
