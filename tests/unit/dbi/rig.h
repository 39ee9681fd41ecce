/*
 * Stands in for the server above one simulated DBI output, on either clock: it keeps a
 * picture, composes its damage when the backend has a slot, and counts the answers.
 */
#pragma once

#include "backends/backend.h"
#include "backends/bus/bus.h"
#include "backends/sim/sim_panel.h"
#include "common/clock.h"

struct rig {
	/* May be set before rig_start(). */
	enum transform transform;
	const char *name, *trace_path, *state_folder;
	dbi_bus_constructor *create_bus;
	/* Called whenever a frame could be composed and nothing is waiting to be. */
	void (*animate)(struct rig *rig);
	uint64_t seed;

	struct loop *loop;
	struct settings *settings;
	struct backend *backend;
	struct sim_panel *sim;
	/* XRGB8888, as clients see it. */
	struct image picture;
	struct damage damage;
	int in_flight, most_in_flight, n_shown, n_not_shown;
	int64_t shown_at;
	bool request_is_open;
	/* The panel shows greys only, so the picture has no colours. */
	bool is_grey;

	struct compositor *compositor;
	struct loop_source *timer;
	bool (*until)(struct rig *rig);
};

/* @settings is like "panel=st7789 spi-hz=32000000". For @rig otherwise all zeros. */
int rig_try_start(struct rig *rig, struct loop *loop, const char *settings, struct error *error);
/* The same, but ends the program on failure. */
void rig_start(struct rig *rig, struct loop *loop, const char *settings);
void rig_stop(struct rig *rig);

/* Changes the picture, so that every pixel of @rect differs in every format. */
void rig_draw(struct rig *rig, struct rect rect);
/* Reports @rect as changed, whether or not it is. */
void rig_commit(struct rig *rig, struct rect rect);
/* Both of the above. */
void rig_update(struct rig *rig, struct rect rect);
struct rect rig_random_rect(struct rig *rig);

void rig_run_for(struct rig *rig, int64_t duration);
/* Runs the loop until the backend's news makes @done true. False if @limit passes first. */
bool rig_run_until(struct rig *rig, bool (*done)(struct rig *rig), int64_t limit);
/* Lit, with every change on the glass. */
bool rig_is_settled(struct rig *rig);
bool rig_request_is_done(struct rig *rig);
void rig_submit(struct rig *rig, struct backend_request *request);

struct backend_stats rig_stats(struct rig *rig);
struct sim_report rig_report(struct rig *rig);
/* How many pixels of the simulated glass differ from the picture, in the bits that are sent. */
int rig_count_wrong_pixels(struct rig *rig);
