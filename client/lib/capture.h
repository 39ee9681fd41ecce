/* A struct display_selection in its wire form, for captures and recordings. */
#pragma once

#include "client/lib/connection.h"

/* It points into itself, so it cannot be moved. */
struct selection {
	Displayd__Selection message;
	Displayd__Rect roi;
	Displayd__Point at;
	const struct output *output;
	bool is_glass;
};

/* @selection starts as all zeros, and needs finishing whatever the result. */
int selection_init(struct selection *selection, struct display *display,
		   const struct display_selection *given);
void selection_finish(struct selection *selection);

/* A round trip with @request, which holds the selection's message. */
int selection_call(struct selection *selection, struct display *display, Displayd__Request request);
