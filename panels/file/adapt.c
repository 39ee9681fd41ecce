/* Makes a vendor's sequence fit the order in which displayd starts a panel. */
#include <string.h>

#include "panels/dialect.h"
#include "panels/file/reader.h"
#include "panels/sequence.h"
#include "panels/storage.h"

/* Whether @step lights the display or opens a window. displayd does both itself, later. */
static bool is_left_out(const struct panel *panel, const struct panel_step *step)
{
	const struct dialect_ops *dialect = dialect_info(panel->dialect);

	return step_is(step, dialect->display_on) ||
	       (dialect->skips_in_init && dialect->skips_in_init(panel, step));
}

/* Vendors pad commands that take no parameter with a zero, as DSI's short packets do. */
static bool is_padded(const struct panel_step *step)
{
	static const uint8_t bare[] = { DCS_SOFT_RESET,	  DCS_SLEEP_IN,	   DCS_SLEEP_OUT,
					DCS_PARTIAL_MODE, DCS_NORMAL_MODE, DCS_INVERSION_OFF,
					DCS_INVERSION_ON, DCS_DISPLAY_OFF, DCS_TE_OFF };

	return step_is(step, step->command) && memchr(bare, step->command, sizeof(bare));
}

static bool add_init_step(struct panel *panel, struct panel_step step)
{
	if (panel->mode == PANEL_COMMAND_MODE && step.has_command && !step.is_on_vendor_page) {
		uint8_t madctl = dialect_madctl(panel);
		bool is_dcs = panel->dialect == DIALECT_DCS;

		if (is_left_out(panel, &step)) {
			step.has_command = false;
			step.size = 0;
		} else if (is_dcs && is_padded(&step)) {
			step.size = 0;
		} else if (is_dcs && step.command == DCS_MADCTL && step.size == 1) {
			step.data = storage_keep(&panel->blocks, &madctl, 1);
			if (!step.data)
				return false;
		}
	}
	return (!step.has_command && !step.delay_ms) ||
	       sequence_append(&panel->sequences[SEQUENCE_INIT], &step) == 0;
}

static bool ends_awake(const struct panel *panel)
{
	const struct dialect_ops *dialect = dialect_info(panel->dialect);
	bool awake = dialect->sleep_out == DIALECT_NO_COMMAND;

	for (size_t i = 0; i < panel->sequences[SEQUENCE_INIT].count; i++) {
		const struct panel_step *step = &panel->sequences[SEQUENCE_INIT].steps[i];

		if (!step->has_command || step->size)
			continue;
		if (step->command == dialect->sleep_out)
			awake = true;
		else if (step->command == dialect->sleep_in || step->command == dialect->soft_reset)
			awake = false;
	}
	return awake;
}

static void finish_init(struct reader *reader)
{
	struct panel *panel = reader->panel;
	const struct panel_sequence *wake = &panel->sequences[SEQUENCE_WAKE];
	bool ok = true;

	if (panel->dialect == DIALECT_DCS)
		sequence_mark_pages(&panel->sequences[SEQUENCE_INIT]);
	panel->written_init = panel->sequences[SEQUENCE_INIT];
	panel->sequences[SEQUENCE_INIT] = (struct panel_sequence){ 0 };
	for (size_t i = 0; ok && i < panel->written_init.count; i++)
		ok = add_init_step(panel, panel->written_init.steps[i]);
	if (panel->mode == PANEL_COMMAND_MODE && !ends_awake(panel)) {
		for (size_t i = 0; ok && i < wake->count; i++)
			ok = add_init_step(panel, wake->steps[i]);
	}
	if (!ok)
		fault(reader, "[init] is too long to hold");
}

/* As kernel drivers do, a video-mode panel wakes through its whole init sequence. */
static void finish_video_wake(struct reader *reader)
{
	struct panel_sequence *sequences = reader->panel->sequences;
	const struct panel_sequence *init = &sequences[SEQUENCE_INIT];

	if (sequences[SEQUENCE_WAKE].count || !sequences[SEQUENCE_SLEEP].count)
		return;
	for (size_t i = 0; i < init->count; i++) {
		if (sequence_append(&sequences[SEQUENCE_WAKE], &init->steps[i]) < 0) {
			fault_no_memory(reader);
			return;
		}
	}
}

void finish_sequences(struct reader *reader)
{
	finish_init(reader);
	if (reader->panel->mode == PANEL_VIDEO_MODE)
		finish_video_wake(reader);
}
