/* wp_presentation: tells apps when their pictures reached the panel. */
#pragma once

#include <display-client.h>

#include "client/wayland/server.h"

bool presentation_init(struct server *server);

/* Moves @feedbacks to the end of @sent, to wait for the daemon's commit @number. */
void presentation_note_sent(struct wl_list *sent, struct wl_list *feedbacks, uint64_t number);
/* Answers those in @sent that waited for commit @number. @outcome is NULL if it was refused. */
void presentation_answer(struct server *server, struct wl_list *sent, uint64_t number,
			 const struct display_feedback *outcome);
