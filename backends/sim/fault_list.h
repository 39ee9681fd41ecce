/* Injects the faults that a setting lists. */
#pragma once

#include "backends/sim/sim_panel.h"

/* Injects a list like "reset-glitch@500, te-stuck@1000+200", in milliseconds from @origin. */
int fault_list_inject(struct sim_panel *panel, const char *text, int64_t origin,
		      struct error *error);
