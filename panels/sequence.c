/* Appends to command sequences, and searches them. */
#include "panels/sequence.h"

#include <errno.h>
#include <stdlib.h>

#include "panels/dialects/dcs.h"

int sequence_append(struct panel_sequence *sequence, const struct panel_step *step)
{
	size_t count = sequence->count;

	if (count == PANEL_MAX_STEPS)
		return -E2BIG;
	/* The array is full whenever its length is a power of two. */
	if (!sequence->steps || (count & (count - 1)) == 0) {
		struct panel_step *steps =
			reallocarray(sequence->steps, MAX(2 * count, 1), sizeof(*steps));

		if (!steps)
			return -ENOMEM;
		sequence->steps = steps;
	}
	sequence->steps[sequence->count++] = *step;
	return 0;
}

int sequence_append_delay(struct panel_sequence *sequence, const struct panel_step *pause)
{
	struct panel_step *last = sequence->count ? &sequence->steps[sequence->count - 1] : NULL;

	if (!last || !last->has_command || last->delay_ms || !pause->delay_ms)
		return sequence_append(sequence, pause);
	last->delay_ms = pause->delay_ms;
	return 0;
}

const struct panel_step *sequence_find(const struct panel_sequence *sequence, int32_t command,
				       size_t size)
{
	for (size_t i = sequence->count; i-- > 0;) {
		const struct panel_step *step = &sequence->steps[i];

		/* Controls and refresh rates, which have higher numbers, may be on any page. */
		if (step->is_on_vendor_page && command <= DCS_TE_LINE)
			continue;
		if (step->has_command && step->command == command &&
		    (size == SIZE_MAX || step->size == size))
			return step;
	}
	return NULL;
}

bool step_is(const struct panel_step *step, int32_t command)
{
	return step->has_command && step->command == command && !step->is_on_vendor_page &&
	       (step->size == 0 || (step->size == 1 && step->data[0] == 0));
}

const struct panel_step *sequence_find_either(const struct panel_sequence *sequence, int32_t one,
					      int32_t other)
{
	for (size_t i = sequence->count; i-- > 0;) {
		if (step_is(&sequence->steps[i], one) || step_is(&sequence->steps[i], other))
			return &sequence->steps[i];
	}
	return NULL;
}

bool sequence_leaves_on(const struct panel_sequence *sequence, int32_t on, int32_t off)
{
	const struct panel_step *step = sequence_find_either(sequence, on, off);

	return step && step->command == on;
}

int32_t step_word(const struct panel_step *step, size_t index)
{
	return step->data[index] << 8 | step->data[index + 1];
}

struct picture_steps sequence_picture_steps(const struct panel_sequence *sequence)
{
	return (struct picture_steps){
		sequence_find(sequence, DCS_MADCTL, 1),
		sequence_find(sequence, DCS_COLMOD, 1),
		sequence_find_either(sequence, DCS_INVERSION_ON, DCS_INVERSION_OFF),
	};
}

int32_t sequence_scroll(const struct panel_sequence *sequence)
{
	const struct panel_step *start = sequence_find(sequence, DCS_SCROLL_START, 2);

	return start ? step_word(start, 0) : 0;
}
