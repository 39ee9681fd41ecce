/* Update to memory on every frame, into the buffers that a client has queued. */
#pragma once

#include "server/output/capture_region.h"

struct recording;

/* Next, fill in its region, queue its first buffers, and start it. */
int recording_create(struct client *client, uint32_t id, struct recording **recording,
		     struct error *error);
struct capture_region *recording_region(struct recording *recording);
int recording_queue_buffer(struct recording *recording, uint32_t id, struct error *error);
void recording_start(struct recording *recording);
/* For when its id has left the client's map. */
void recording_destroy(struct recording *recording);

/* @layer has changed in @rect of the canvas; without a layer, everything may have. */
void recordings_note_damage(struct output *output, const struct layer *layer, struct rect rect);
/* What has changed so far makes a frame. */
void recordings_note_frame(struct output *output);
/* They stay valid, and record no more. */
void recordings_forget_output(struct output *output);
