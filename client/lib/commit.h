/* Sends the staged changes, and tracks each commit until its reply. */
#pragma once

#include "client/lib/layer.h"

bool commits_init(struct display *display);
void commits_finish(struct display *display);

/* Commits only @state. Waits until the daemon has accepted or refused it. */
int commit_try_state(struct display_layer *layer, struct layer_state *state);
/* For layers that still await a frame, after their request was refused or lost. */
void commits_request_frames_again(struct display *display);
/* Returns the error of a refused commit, once, if the app has no event handler. */
int commits_report_refusal(struct display *display);

void commits_handle_reply(struct display *display, const Displayd__Reply *reply);
void commits_handle_disconnect(struct display *display);
