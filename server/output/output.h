/* An output: one panel behind a backend, with its scene and frame clock. */
#pragma once

#include "server/input/router.h"
#include "server/output/frame_callback.h"
#include "server/output/panel_queue.h"
#include "server/output/planes.h"
#include "server/output/power.h"
#include "server/output/presentation.h"
#include "server/output/repaint.h"
#include "server/output/state.h"
#include "server/scene/scene.h"
#include "server/server.h"

struct client;

struct output {
	struct list link;
	struct server *server;
	uint32_t id;
	char name[OUTPUT_NAME_SIZE];
	/* Both are NULL only in the middle of a reload. */
	const struct output_config *config;
	struct backend *backend;
	/* What clients were last told. */
	struct backend_info info;
	/* The current settings, and those of the config file. */
	struct output_settings settings, configured_settings;

	enum state state;
	enum frame_source frame_source;
	/* The client whose stream has the output to itself, and whether others committed since. */
	struct client *exclusive_owner;
	bool has_held_commits;
	/* The last commit that gave it an exclusive stream. */
	uint64_t exclusive_stamp;
	/* Until the first commit. */
	bool shows_splash;

	struct list layers, streams, recordings;
	struct scene scene;
	struct feedback_queue feedback;
	struct repaint repaint;
	struct frame_callbacks frame_callbacks;
	struct planes planes;
	struct power power;
	struct panel_queue panel_queue;
	struct router router;
};

/* It joins the server's list, and needs output_configure() next. */
struct output *output_create(struct server *server, const char *name);
/* Needs output_close_backend() first. */
void output_destroy(struct output *output);

/* @wanted may be NULL. */
bool output_can_keep_backend(const struct output *output, const struct output_config *wanted);
/* Opens a backend if there is none. */
int output_configure(struct output *output, const struct output_config *wanted,
		     const char *trace_path, struct error *error);
void output_close_backend(struct output *output);

/* Call after any change. Updates the state, answers commits and schedules the next frame. */
void output_update(struct output *output);
void output_set_state(struct output *output, enum state state);
void output_set_settings(struct output *output, const struct output_settings *settings);

/* What would happen to a commit of @client now. */
enum commit_action output_commit_action(const struct output *output, const struct client *client);

/* From the canvas to the glass. */
enum transform output_transform(const struct output *output);
/* The part of the canvas that is shown. */
struct rect output_viewport(const struct output *output);
/* The size of the viewport in millimetres; empty if it is not known. */
struct rect output_size_mm(const struct output *output);
struct rect output_to_glass(const struct output *output, struct rect on_canvas);
/* What rows of the glass are rounded to, in windows and in partial mode. */
int32_t output_row_alignment(const struct output *output);
