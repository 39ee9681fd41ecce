/* Prints what a panel file says. */
#pragma once

#include "panels/panel.h"

/* Prints a panel's facts, and what follows from them. */
void show_panel(const struct panel *panel);
