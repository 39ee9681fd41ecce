/*
 * The state of each layer, for replay to a new daemon. It is kept only if reconnecting is on.
 *
 * A refused commit must not come back after a restart. The daemon refuses before it
 * answers any later request, so each reply confirms all changes that were sent earlier.
 */
#pragma once

#include "client/lib/layer.h"

struct replay_log {
	/* The state that a daemon has accepted, and later changes that none has answered. */
	struct layer_state accepted, unsent;
	/* The picture of a copy-on-commit layer: the client's buffer may hold another by now. */
	struct display_buffer *shadow;
};

bool replay_log_add_layer(struct display_layer *layer);
void replay_log_forget_layer(struct display_layer *layer);
void replay_log_finish(struct display *display);

/* Makes sure that replay_log_record() cannot fail for any staged layer. */
int replay_log_reserve(struct display *display);
/* Records the staged state. @serial is 0 if there was no daemon to send it to. */
void replay_log_record(struct display_layer *layer, uint32_t serial);

void replay_log_handle_reply(struct display *display, uint32_t serial, bool succeeded);
void replay_log_handle_disconnect(struct display *display);
/* While there is no daemon, releases each buffer that no layer shows. */
void replay_log_release_unshown(struct display *display);
