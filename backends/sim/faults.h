/* When each injected fault holds. */
#pragma once

#include "backends/sim/sim_panel.h"

#define MAX_FAULTS 32

struct fault {
	enum sim_fault kind;
	int64_t from, until;
	bool has_begun;
};

struct faults {
	struct fault list[MAX_FAULTS];
	size_t count;
};

static inline bool faults_hold(const struct faults *faults, enum sim_fault kind, int64_t time)
{
	for (const struct fault *fault = faults->list; fault < faults->list + faults->count;
	     fault++)
		if (fault->kind == kind && fault->from <= time && time < fault->until)
			return true;
	return false;
}
