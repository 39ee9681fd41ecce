/*
 * What each layer should look like to a new daemon. Only kept if reconnecting is on.
 *
 * A refused commit must not come back after a restart. The daemon refuses before it
 * answers any later request, so each reply confirms all changes that were sent earlier.
 */
#pragma once

#include "client/lib/layer.h"

struct layer_history {
	/* What a daemon has accepted, and what came later that none has judged. */
	struct change accepted, untried;
	/* The picture of a copy-on-commit layer: the client's buffer may hold another by now. */
	struct display_buffer *shadow;
};

bool history_add_layer(struct display_layer *layer);
void history_forget_layer(struct display_layer *layer);
void history_finish(struct display *display);

/* Makes sure that history_record() cannot fail for any staged layer. */
int history_reserve(struct display *display);
/* Notes the staged change. A @serial of 0 says that there was no daemon to send it to. */
void history_record(struct display_layer *layer, uint32_t serial);

void history_take_reply(struct display *display, uint32_t serial, bool succeeded);
void history_lose_daemon(struct display *display);
/* Does the absent daemon's job: releases each buffer that no layer shows. */
void history_release_unshown(struct display *display);
