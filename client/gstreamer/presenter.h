/* Sends each frame to the sink's layer. Each call takes the connection's lock. */
#pragma once

#include "client/fitting/fitting.h"
#include "client/gstreamer/importer.h"
#include "client/gstreamer/ring.h"

/* What the sink's properties and tags say of the layer. */
struct appearance {
	struct fitting fitting;
	int32_t z, opacity;
};

struct presenter {
	struct connection *connection;
	const struct display_output_info *output;
	struct display_layer *layer;
	struct appearance appearance;
	GstVideoInfo info;
	/* Our own memory that was last used; may be NULL. */
	struct ring *ring;
	struct importer importer;
	/* What the layer has: the ring's stream, the importer's, or NULL. */
	struct display_stream *shown;
};

enum presenter_result {
	/* The connection has a failure. */
	PRESENTER_FAILED,
	PRESENTER_SHARED,
	PRESENTER_COPIED,
	PRESENTER_DROPPED,
};

/* @socket and @output may be NULL. If false, the connection has a failure. Close it either way. */
bool presenter_open(struct presenter *presenter, const char *socket, const char *output,
		    uint32_t stream_flags, bool reconnects);
void presenter_close(struct presenter *presenter);

void presenter_set_appearance(struct presenter *presenter, const struct appearance *appearance);
bool presenter_set_caps(struct presenter *presenter, const GstCaps *caps);
/* Gives upstream all its buffers back. */
void presenter_drain(struct presenter *presenter);
/* Also takes the picture off the screen. */
void presenter_clear(struct presenter *presenter);

enum presenter_result presenter_show(struct presenter *presenter, GstBuffer *buffer);
