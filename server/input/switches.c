/* Debouncing and quadrature decoding. */
#include "server/input/switches.h"

#include <stdlib.h>

#include "common/clock.h"

void debouncer_set(struct debouncer *debouncer, bool level, int64_t time)
{
	debouncer->level = level;
	debouncer->changed_at = time;
}

bool debouncer_expire(struct debouncer *debouncer, int64_t now)
{
	if (now < debouncer_deadline(debouncer))
		return false;
	debouncer->settled = debouncer->level;
	return true;
}

int64_t debouncer_deadline(const struct debouncer *debouncer)
{
	return debouncer->level == debouncer->settled ? TIME_NEVER
						      : debouncer->changed_at + debouncer->period;
}

/* When A leads, the levels of A and B go 00, 10, 11, 01. */
static int phase_of(bool a, bool b)
{
	return b ? 3 - a : a;
}

void quadrature_init(struct quadrature *quadrature, int steps_per_period, bool a, bool b)
{
	*quadrature = (struct quadrature){ 4 / steps_per_period, phase_of(a, b) };
}

int quadrature_set(struct quadrature *quadrature, bool a, bool b)
{
	int phase = phase_of(a, b), change = (phase - quadrature->phase) & 3, progress;

	quadrature->phase = phase;
	/* Two at once means that an edge was missed. The knob most likely kept its direction. */
	if (change == 3 || (change == 2 && quadrature->progress < 0))
		change -= 4;
	progress = quadrature->progress += change;
	/* The detents are where both contacts are open, and evenly between those places. */
	if (phase % quadrature->changes_per_step != 0)
		return 0;
	quadrature->progress = 0;
	if (2 * abs(progress) <= quadrature->changes_per_step)
		return 0;
	return progress > 0 ? 1 : -1;
}
