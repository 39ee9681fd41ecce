/* Makes sense of mechanical contacts: a bouncing button, and the two of a rotary encoder. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* A level counts once it has lasted for `period`. */
struct debouncer {
	int64_t period, changed_at;
	bool level, settled;
};

/* Call debouncer_expire() with the same time first. */
void debouncer_set(struct debouncer *debouncer, bool level, int64_t time);
/* True if `settled` has changed. */
bool debouncer_expire(struct debouncer *debouncer, int64_t now);
/* TIME_NEVER while the level is the settled one. */
int64_t debouncer_deadline(const struct debouncer *debouncer);

/* Bouncing moves the position back and forth by one, so it never adds up to a step. */
struct quadrature {
	/* Changes of level from one step to the next: 4, 2 or 1. */
	int changes_per_step;
	/* The place in the cycle, from 0 to 3, and the changes counted since the last step. */
	int phase, progress;
};

void quadrature_init(struct quadrature *quadrature, int steps_per_period, bool a, bool b);
/* Returns 1 for a step in which A leads, -1 for one in which B leads, or 0. */
int quadrature_set(struct quadrature *quadrature, bool a, bool b);
