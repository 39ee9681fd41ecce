/* The layer that play, camera and mirror show their stream on. */
#pragma once

#include "client/displayctl/command.h"
#include "client/fitting/fitting.h"
#include "common/error.h"

/* clang-format off */
#define STAGE_OPTIONS \
	{ "fit", "fit|fill|stretch|none", "How the picture fills its box (default: fit)" }, \
	{ "box", "WxH", "The size to fit it in (default: the screen's)" }, \
	{ "at", "X,Y", "The box's top-left corner (default: 0,0)" }, \
	{ "z", "Z", "Larger is nearer the viewer (default: 0)" }, \
	{ "opacity", "0-255", "How much it covers what lies below (default: 255)" }, \
	{ "rotate", "DEG", "Turn it clockwise by 90, 180 or 270" }, \
	{ "mirror", NULL, "Mirror it left to right, before turning" }, \
	{ "exclusive", NULL, "Take the whole output, and hide other layers meanwhile" }, \
	{ "reconnect", NULL, "Keep running when the daemon restarts" }
/* clang-format on */

/* Starts as zeros. */
struct stage {
	struct call *call;
	struct fitting fitting;
	int32_t z, opacity;
	/* DISPLAY_STREAM_* */
	uint32_t stream_flags;

	char name[32];
	struct display_layer *layer;
	struct display_stream *stream;
	/* Only with --reconnect: the daemon is away, and how often it has come back. */
	bool is_disconnected;
	unsigned int n_reconnects;
	bool has_ended;
	struct error end;
};

/* After false it has said why, and the command returns EXIT_USAGE. */
bool stage_read_options(struct stage *stage, struct call *call);
/* Opens a camera or a framebuffer. If -1, it has said why. */
int stage_open_device(const char *path, int flags);
/* Connects and makes the layer. If false, it has said why. */
bool stage_open(struct stage *stage);

/* Shows @stream, and takes it over. @pixel_aspect is 0 for square pixels. */
int stage_show(struct stage *stage, struct display_stream *stream, double pixel_aspect);

/* Until a stop is requested or the stream ends. */
bool stage_is_running(const struct stage *stage);
/* Dispatches until then, or until @time. */
int stage_wait_until(struct stage *stage, int64_t time);

/* Dispatches until then, or until the daemon is there. */
int stage_wait_for_daemon(struct stage *stage);

/* Takes the picture off the screen, and gives the exit code for a library call's @result. */
int stage_close(struct stage *stage, int result);
