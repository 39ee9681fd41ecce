/* Builds command sequences, and finds the state that they leave the controller in. */
#pragma once

#include "panels/panel.h"

/* 0, -ENOMEM, or -E2BIG beyond PANEL_MAX_STEPS. The owner frees `steps`. */
int sequence_append(struct panel_sequence *sequence, const struct panel_step *step);
/* The same for a pause, which joins the command before it if that has none yet. */
int sequence_append_delay(struct panel_sequence *sequence, const struct panel_step *pause);
/* Sets is_on_vendor_page in a DCS sequence. Returns the command that selects such pages, or 0. */
uint8_t sequence_mark_pages(struct panel_sequence *sequence);
/* The last step that sends @command with @size bytes, or with any number if that is SIZE_MAX. */
const struct panel_step *sequence_find(const struct panel_sequence *sequence, int32_t command,
				       size_t size);

/* Whether @step is @command alone, or padded with a zero as DSI's short packets are. */
bool step_is(const struct panel_step *step, int32_t command);
/* The last step that is @one or @other, or NULL. */
const struct panel_step *sequence_find_either(const struct panel_sequence *sequence, int32_t one,
					      int32_t other);
/* Whether the later of the commands @on and @off in @sequence is @on. */
bool sequence_leaves_on(const struct panel_sequence *sequence, int32_t on, int32_t off);
/* The two parameters of @step from @index on, high byte first. */
int32_t step_word(const struct panel_step *step, size_t index);

/* The last steps of a DCS sequence that set what [panel] describes too. Each may be NULL. */
struct picture_steps {
	const struct panel_step *madctl, *colmod, *inversion;
};

struct picture_steps sequence_picture_steps(const struct panel_sequence *sequence);
/* How many rows a DCS sequence scrolls the picture by. */
int32_t sequence_scroll(const struct panel_sequence *sequence);
