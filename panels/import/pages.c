/* Tells DCS commands from the registers of a vendor's pages, which have the same numbers. */
#include <stdlib.h>

#include "panels/dialect.h"
#include "panels/import/context.h"
#include "panels/sequence.h"

/* Ilitek's controllers take a signature and then the page. Others take the page alone. */
#define SELECT_PAGE 0xff
#define LONGEST_SELECTION 5
/* These follow FF too, but leave the DCS commands in force. */
#define SITRONIX_BANK 0x77
#define NEWVISION_UNLOCK 0xa5

/* The page that @step selects, if it is @command; else -1. */
static int selected_page(const struct panel_step *step, uint8_t command)
{
	if (!step->has_command || step->command != command || !step->size ||
	    step->size > (command == SELECT_PAGE ? LONGEST_SELECTION : 1) ||
	    step->data[0] == SITRONIX_BANK || step->data[0] == NEWVISION_UNLOCK)
		return -1;
	return step->data[step->size - 1];
}

/* The page that is selected at the last sleep-out, or else at the end. -1 if it never changes. */
static int user_page(const struct panel_sequence *sequence, uint8_t command)
{
	int page = -1, at_sleep_out = -1;
	bool changes = false;

	for (size_t i = 0; i < sequence->count; i++) {
		int selected = selected_page(&sequence->steps[i], command);

		changes |= selected >= 0 && page >= 0 && selected != page;
		page = selected >= 0 ? selected : page;
		if (step_is(&sequence->steps[i], DCS_SLEEP_OUT) && !sequence->steps[i].size)
			at_sleep_out = page;
	}
	return !changes ? -1 : at_sleep_out >= 0 ? at_sleep_out : page;
}

int import_standard_steps(struct import *import, struct panel_sequence *standard)
{
	static const uint8_t commands[] = { SELECT_PAGE, 0xfe, 0xe0, 0xde };
	const struct panel_sequence *init = &import->panel.sequences[SEQUENCE_INIT];
	int user = -1, page = 0;
	uint8_t command = 0;

	*standard =
		(struct panel_sequence){ .steps = calloc(init->count + 1, sizeof(*init->steps)) };
	if (!standard->steps)
		return refuse(import, "out of memory");
	for (size_t i = 0;
	     import->panel.dialect == DIALECT_DCS && user < 0 && i < ARRAY_SIZE(commands); i++) {
		command = commands[i];
		user = user_page(init, command);
	}
	for (size_t i = 0; i < init->count; i++) {
		if (user >= 0 && selected_page(&init->steps[i], command) >= 0)
			page = selected_page(&init->steps[i], command);
		if (!page || page == user || i >= init->count - import->n_implied_steps)
			standard->steps[standard->count++] = init->steps[i];
	}
	if (standard->count < init->count && import->panel.mode == PANEL_COMMAND_MODE)
		import_note(import,
			    "Command %02X is taken to select register pages. Only the page of "
			    "sleep-out, and page 0, give the format and the orientation.",
			    command);
	return 0;
}
