/* Tells DCS commands from the registers of a vendor's pages, which have the same numbers. */
#include "common/util.h"
#include "panels/dialects/dcs.h"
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

uint8_t sequence_mark_pages(struct panel_sequence *sequence)
{
	static const uint8_t commands[] = { SELECT_PAGE, 0xfe, 0xe0, 0xde };
	int user = -1, page = 0;
	uint8_t command = 0;
	bool has_marks = false;

	for (size_t i = 0; user < 0 && i < ARRAY_SIZE(commands); i++) {
		command = commands[i];
		user = user_page(sequence, command);
	}
	for (size_t i = 0; i < sequence->count; i++) {
		struct panel_step *step = &sequence->steps[i];

		if (user >= 0 && selected_page(step, command) >= 0)
			page = selected_page(step, command);
		/* A register always gets a value. */
		step->is_on_vendor_page = page && page != user && step->size;
		has_marks |= step->is_on_vendor_page;
	}
	return has_marks ? command : 0;
}
