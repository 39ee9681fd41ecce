/* Puts dma-buf layers on hardware planes, and holds their pixels while the glass reads them. */
#pragma once

#include "backends/backend.h"
#include "server/output/repaint.h"

struct stream_binding;
struct server;

struct plane_hold {
	/* One of the two, or neither. */
	struct buffer *buffer;
	struct latched_frame *frame;
};

struct planes {
	/* What the glass shows, and then what each frame in flight will. */
	struct plane_hold holds[1 + MAX_FRAMES_IN_FLIGHT][BACKEND_MAX_PLANES];
	/* In the latest frame. */
	int count;
};

/* Chooses the planes of the frame that is about to be composed, and returns how many. */
int planes_assign(struct output *output, struct plane planes[BACKEND_MAX_PLANES]);
void planes_frame_done(struct output *output, bool shown);

void planes_forget_backend(struct output *output);
/* Releases @binding's frames on every output. */
void planes_forget_stream(struct server *server, const struct stream_binding *binding);
void planes_forget_import(struct server *server, uint64_t buffer_id);
