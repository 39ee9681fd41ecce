/* What the daemon has said about its outputs. An output is known by its name, and never freed. */
#pragma once

#include "client/lib/display.h"

struct output {
	struct list link;
	/* Its `id` stays the same for the client, even if a new daemon numbers it otherwise. */
	struct display_output_info info;
	char name[PROTOCOL_MAX_NAME + 1];
	/* This daemon's number for it, or 0. */
	uint32_t wire_id;
	bool is_present;
};

/* NULL is a failure, whose code output_failure() gives. */
struct output *output_find(struct display *display, uint32_t id);

static inline int output_failure(const struct display *display)
{
	return display->session.has_begun ? -ENOENT : -ENOTCONN;
}

void outputs_finish(struct display *display);
void outputs_lose_daemon(struct display *display);
void outputs_remove_unannounced(struct display *display);

void outputs_take_info(struct display *display, const Displayd__OutputInfo *message);
void outputs_take_removal(struct display *display, const Displayd__OutputRemoved *message);
void outputs_take_state(struct display *display, const Displayd__StateChanged *message);
