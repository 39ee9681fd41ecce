/* A panel behind a backend, with all that is on its way there. */
#pragma once

#include "server/errand.h"
#include "server/feedback.h"
#include "server/frame_request.h"
#include "server/planes.h"
#include "server/power.h"
#include "server/repaint.h"
#include "server/scene.h"
#include "server/server.h"
#include "server/state.h"

struct client;

struct output {
	struct list link;
	struct server *server;
	uint32_t id;
	char name[OUTPUT_NAME_SIZE];
	/* Both are NULL only in the middle of a reload. */
	const struct output_config *config;
	struct backend *backend;
	/* As clients last heard it. */
	struct backend_info info;
	/* What is in force, and what the config said of it. */
	struct look look, configured_look;

	enum state state;
	enum driver driver;
	/* The client whose stream has the output to itself, and whether others committed since. */
	struct client *exclusive_owner;
	bool has_held_commits;
	/* The last commit that gave it an exclusive stream. */
	uint64_t exclusive_stamp;
	/* Until the first commit. */
	bool shows_splash;

	struct list layers, feeds, recordings;
	struct scene scene;
	struct feedback_queue feedback;
	struct repaint repaint;
	struct frame_requests frame_requests;
	struct planes planes;
	struct power power;
	struct errands errands;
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

/* Draws the conclusions from whatever has changed: state, answers and the next frame. */
void output_update(struct output *output);
void output_set_state(struct output *output, enum state state);
void output_set_look(struct output *output, const struct look *look);
/* Tells every client what the output is like now. */
void output_announce(struct output *output);

/* What would become of a commit of @client now. */
enum commit_fate output_fate(const struct output *output, const struct client *client);

/* From the canvas to the glass. */
enum transform output_transform(const struct output *output);
/* The part of the canvas that is shown. */
struct rect output_viewport(const struct output *output);
struct rect output_to_glass(const struct output *output, struct rect on_canvas);
/* What rows of the glass are rounded to, in windows and in partial mode. */
int32_t output_row_alignment(const struct output *output);
