/* Sends what is staged, and follows each commit to its end. */
#pragma once

#include "client/lib/layer.h"

bool commits_init(struct display *display);
void commits_finish(struct display *display);

/* Commits @change alone, and waits only to hear whether it is accepted. */
int commit_try_change(struct display_layer *layer, struct change *change);
/* For layers that still await a frame, after their request was refused or lost. */
void commits_request_frames_again(struct display *display);
/* Fails, once, if a commit was refused and there was no handler to tell. */
int commits_report_refusal(struct display *display);

void commits_take_reply(struct display *display, const Displayd__Reply *reply);
void commits_lose_daemon(struct display *display);
