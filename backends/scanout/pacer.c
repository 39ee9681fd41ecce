/* Predicts the next vblank from the page flips so far. */
#include "backends/scanout/pacer.h"

#include "common/clock.h"

#define LEAST_LEAD (2 * NS_PER_MS)
/* The period is nominal, so after this many the phase is unknown. */
#define TRUSTED_PERIODS 16

static int64_t next_vblank(const struct pacer *pacer, int64_t time)
{
	return pacer->last + (MAX(time - pacer->last, 0) / pacer->period + 1) * pacer->period;
}

static bool knows_phase(const struct pacer *pacer, int64_t time)
{
	return pacer->has_vblank && time - pacer->last < TRUSTED_PERIODS * pacer->period;
}

int64_t pacer_hold_until(const struct pacer *pacer, int64_t now)
{
	return pacer->has_vblank ? now : MAX(now, pacer->last + pacer->period);
}

struct frame_slot pacer_next_slot(const struct pacer *pacer, int64_t ready_at)
{
	int64_t turn = pacer_hold_until(pacer, ready_at), vblank;

	if (!pacer->has_vblank)
		return (struct frame_slot){ turn, turn };
	vblank = next_vblank(pacer, ready_at);
	/* A frame that is too late to be sure of this vblank loses nothing by trying. */
	return (struct frame_slot){ knows_phase(pacer, ready_at) ? vblank - pacer->lead : 0,
				    vblank };
}

static void adjust_lead(struct pacer *pacer, int64_t sent_at, int64_t shown_at)
{
	int64_t hoped_for = next_vblank(pacer, sent_at);

	if (shown_at < hoped_for + pacer->period / 2)
		pacer->lead -= pacer->lead / 256;
	else if (hoped_for - sent_at >= pacer->lead)
		pacer->lead = MIN(2 * pacer->lead, pacer->period);
}

void pacer_note_flip(struct pacer *pacer, int64_t sent_at, struct scanout_flip flip)
{
	if (flip.is_vblank && knows_phase(pacer, sent_at))
		adjust_lead(pacer, sent_at, flip.time);
	pacer->lead = MAX(pacer->lead, LEAST_LEAD);
	pacer->has_vblank = flip.is_vblank;
	pacer->last = flip.is_vblank ? flip.time : sent_at;
}

void pacer_note_skip(struct pacer *pacer, int64_t time)
{
	if (!pacer->has_vblank)
		pacer->last = time;
}
