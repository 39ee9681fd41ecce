/* The layer that play, camera and mirror show their stream on. */
#pragma once

#include "client/displayctl/command.h"
#include "client/fitting/fitting.h"
#include "common/error.h"

/* clang-format off */
#define STREAM_LAYER_OPTIONS \
	{ "fit", "fit|fill|stretch|none", "How to scale it into its box (default: fit)" }, \
	{ "box", "WxH", "The box's size (default: the screen's)" }, \
	{ "at", "X,Y", "The box's top-left corner (default: 0,0)" }, \
	{ "z", "Z", "A larger z is in front (default: 0)" }, \
	{ "opacity", "0-255", "0 is invisible, 255 is opaque (default: 255)" }, \
	{ "rotate", "DEG", "Rotate it clockwise by 90, 180 or 270" }, \
	{ "mirror", NULL, "Mirror it left to right, before rotating" }, \
	{ "exclusive", NULL, "Hide other apps' layers while this runs" }, \
	{ "reconnect", NULL, "Keep running when the daemon restarts" }
/* clang-format on */

/* Starts as zeros. */
struct stream_layer {
	struct call *call;
	struct fitting fitting;
	int32_t z, opacity;
	/* DISPLAY_STREAM_* */
	uint32_t stream_flags;

	char name[32];
	struct display_layer *handle;
	struct display_stream *stream;
	/* Only with --reconnect: the daemon is away, and how often it has come back. */
	bool is_disconnected;
	unsigned int n_reconnects;
	bool has_ended;
	struct error end;
};

/* After false it has said why, and the command returns EXIT_USAGE. */
bool stream_layer_read_options(struct stream_layer *layer, struct call *call);
/* Opens a camera or a framebuffer. If -1, it has said why. */
int stream_layer_open_device(const char *path, int flags);
/* Connects and makes the layer. If false, it has said why. */
bool stream_layer_open(struct stream_layer *layer);

/* Shows @stream, and takes it over. @pixel_aspect is 0 for square pixels. */
int stream_layer_show(struct stream_layer *layer, struct display_stream *stream,
		      double pixel_aspect);

/* Until a stop is requested or the stream ends. */
bool stream_layer_is_running(const struct stream_layer *layer);
/* Dispatches until then, or until @time. */
int stream_layer_wait_until(struct stream_layer *layer, int64_t time);

/* Dispatches until then, or until the daemon is there. */
int stream_layer_wait_for_daemon(struct stream_layer *layer);

/* Takes the picture off the screen, and gives the exit code for a library call's @result. */
int stream_layer_close(struct stream_layer *layer, int result);
