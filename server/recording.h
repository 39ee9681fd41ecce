/* Update to memory on every frame, into the buffers that a client has queued. */
#pragma once

#include "common/rect.h"

struct layer;
struct output;
struct recording;

/* For when its id has left the client's map. */
void recording_destroy(struct recording *recording);

/* @layer has changed in @rect of the canvas; without a layer, everything may have. */
void recordings_note_damage(struct output *output, const struct layer *layer, struct rect rect);
/* What has changed so far makes a frame. */
void recordings_note_frame(struct output *output);
/* They stay valid, and record no more. */
void recordings_forget_output(struct output *output);
