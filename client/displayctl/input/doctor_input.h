/* The doctor's checks of a running daemon's input devices. */
#pragma once

#include "client/displayctl/bringup/findings.h"

/* Checks the inputs of the output @only, or all inputs if that is NULL. */
void examine_inputs(struct findings *findings, struct display *display, const char *only);
