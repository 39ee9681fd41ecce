/* Recognises the controller that a sequence is for, by name or by its commands. */
#include "panels/import/controller.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "common/text.h"
#include "panels/check.h"
#include "panels/dialect.h"
#include "panels/sequence.h"

#define SOLOMON_DISPLAY_OFF 0xae
#define SOLOMON_DISPLAY_ON 0xaf
#define SOLOMON_MULTIPLEX 0xa8
#define SH1107_PAGE_ADDRESSING 0x20
#define SH1107_VERTICAL_ADDRESSING 0x21

int dcs_parameter_count(int64_t command)
{
	switch (command) {
	case DCS_SOFT_RESET:
	case DCS_SLEEP_IN:
	case DCS_SLEEP_OUT:
	case DCS_NORMAL_MODE:
	case DCS_INVERSION_OFF:
	case DCS_INVERSION_ON:
	case DCS_DISPLAY_OFF:
	case DCS_DISPLAY_ON:
		return 0;
	case DCS_MADCTL:
	case DCS_COLMOD:
		return 1;
	case DCS_COLUMNS:
	case DCS_ROWS:
		return 4;
	default:
		return -1;
	}
}

static void ignore_finding(void *data, const struct panel_finding *finding)
{
}

static enum controller_family family_of(const struct panel *panel)
{
	return panel->dialect == DIALECT_DCS	 ? FAMILY_DCS
	       : panel->dialect == DIALECT_INDEX ? FAMILY_INDEX
						 : FAMILY_OTHER;
}

struct panel *controller_named_in(const char *text, enum controller_family family)
{
	char **names = text ? panel_list() : NULL;
	struct panel *found = NULL;
	int count = 0;

	for (size_t i = 0; names && names[i]; i++) {
		if (strchr(names[i], '-') || !strcasestr(text, names[i]))
			continue;
		struct panel *panel =
			panel_check(names[i], NULL, &(struct panel_listener){ ignore_finding });

		if (panel && (family == FAMILY_ANY || family == family_of(panel)) && !count++)
			found = panel;
		else
			panel_destroy(panel);
	}
	panel_list_free(names);
	if (count == 1)
		return found;
	panel_destroy(found);
	return NULL;
}

/* Whether @name has a part number such as "ssd1325": a letter, then four digits or more. */
static bool has_part_number(const char *name)
{
	for (; *name; name++) {
		if (isalpha((unsigned char)*name) && *name != 'x' &&
		    strspn(name + 1, "0123456789") >= 4)
			return true;
	}
	return false;
}

struct panel *controller_of(const struct import *import, const char *text,
			    enum controller_family family)
{
	const char *name = text_base_name(import->path);
	struct panel *panel = controller_named_in(name, family);

	/* The driver of another chip may say which driver it is based on. */
	return panel || has_part_number(name) ? panel : controller_named_in(text, family);
}

int import_extend_controller(struct import *import, struct panel *controller)
{
	int result = controller ? import_extend(import, controller->name) : 0;

	panel_destroy(controller);
	return result;
}

/* Whether @command is followed by one of @values, as its parameter or as the next command. */
static bool sends(const struct panel_sequence *sequence, uint8_t command, const char *values)
{
	for (size_t i = 0; i < sequence->count; i++) {
		const struct panel_step *step = &sequence->steps[i];
		int next = step->size		     ? step->data[0]
			   : i + 1 < sequence->count ? step[1].command
						     : 0;

		if (step->has_command && step->command == command && next && strchr(values, next))
			return true;
		for (size_t j = 0; j + 1 < step->size; j++) {
			if (step->data[j] == command && step->data[j + 1] &&
			    strchr(values, step->data[j + 1]))
				return true;
		}
	}
	return false;
}

/* Tells the OLED controllers apart by a command that only one of them has. */
static const char *controller_by_commands(const struct panel_sequence *init)
{
	if (sends(init, 0x8d, "\x10\x14"))
		return "ssd1306";
	if (sends(init, 0xad, "\x8a\x8b"))
		return sends(init, 0xdc, "\x20\x60") || sends(init, 0xa8, "\x7f") ? "sh1107"
										  : "sh1106";
	return sends(init, 0xfd, "\xb0\xb1") ? "ssd1351" : NULL;
}

static bool has_dcs_commands(const struct panel_sequence *init)
{
	return sequence_find(init, DCS_MADCTL, 1) || sequence_find(init, DCS_COLMOD, 1) ||
	       (sequence_find_either(init, DCS_SLEEP_OUT, DCS_SLEEP_OUT) &&
		sequence_find_either(init, DCS_DISPLAY_ON, DCS_DISPLAY_ON));
}

static int extend_other(struct import *import, const char *text)
{
	const struct panel_sequence *init = &import->panel.sequences[SEQUENCE_INIT];
	bool is_other = sequence_find_either(init, SOLOMON_DISPLAY_ON, SOLOMON_DISPLAY_OFF);
	const char *guess = controller_by_commands(init);
	struct panel *named = controller_of(import, text, FAMILY_OTHER);

	if (named && (is_other || !sequence_find_either(init, DCS_SLEEP_OUT, DCS_DISPLAY_ON))) {
		import_note(import,
			    "The controller is the %s, which the source names; --extends gives "
			    "another.",
			    named->name);
		return import_extend_controller(import, named);
	}
	panel_destroy(named);
	if (guess && (is_other || sequence_find(init, SOLOMON_DISPLAY_OFF, SIZE_MAX))) {
		import_note(import,
			    "The commands are those of an %s; --extends names another controller.",
			    guess);
		return import_extend(import, guess);
	}
	if (is_other)
		return refuse(import, "this controller does not speak DCS. If it is like a shipped "
				      "one, name that, as in --extends ssd1306");
	if (sequence_find_either(init, DCS_SLEEP_OUT, DCS_DISPLAY_ON))
		return 0;
	if (text && (strcasestr(text, "e-paper") || strcasestr(text, "epaper")))
		return refuse(import,
			      "this is an e-paper display, whose commands displayd does not speak");
	struct panel *dcs = controller_of(import, text, FAMILY_DCS);

	if (!dcs)
		import_note(
			import,
			"The sequence has none of the usual DCS commands. If the controller has "
			"another command set, name one like it with --extends.");
	panel_destroy(dcs);
	return 0;
}

/* Controllers with 8-bit registers, such as the HX8347, use DCS's numbers for other things. */
static void note_misused_command(struct import *import)
{
	const struct panel_sequence *init = &import->panel.sequences[SEQUENCE_INIT];

	for (size_t i = 0; i < init->count; i++) {
		const struct panel_step *step = &init->steps[i];

		if (step->size && step->data[0] && step->command >= DCS_SLEEP_IN &&
		    step->command <= DCS_DISPLAY_ON && dcs_parameter_count(step->command) == 0) {
			import_note(import,
				    "Command %02X has a parameter here, but none in DCS. If the "
				    "controller does not speak DCS, this panel will not work.",
				    step->command);
			return;
		}
	}
}

/* How many parameters a command has on a controller that takes them as commands; or -1. */
static int parameter_count(const struct panel *controller, uint8_t command)
{
	static const struct {
		const char *prefix, *commands;
		int count;
	} counts[] = {
		{ "ssd130", "\x20\x23\x81\x82\x8d\xa8\xad\xd3\xd5\xd6\xd8\xd9\xda\xdb\xfd", 1 },
		{ "ssd130", "\x21\x22\xa3", 2 },
		{ "ssd130", "\x91", 4 },
		{ "sh110", "\x81\x8d\xa8\xad\xd3\xd5\xd9\xda\xdb\xdc", 1 },
		{ "st75", "\x81\xf8", 1 },
		{ "uc17", "\x81\xf8\xfa", 1 },
		{ "ssd1331",
		  "\x81\x82\x83\x87\x8a\x8b\x8c\xa0\xa1\xa2\xa8\xad\xb0\xb1\xb3\xbb\xbe\xfd", 1 },
		{ "ssd132", "\x81\xa0\xa1\xa2\xa8\xab\xb1\xb3\xb5\xb6\xbc\xbe\xd5\xfd", 1 },
		{ "ssd1331", "\x15\x75", 2 },
		{ "ssd132", "\x15\x75", 2 },
		{ "", "\xa0\xa1\xa4\xa6\xa7\xae\xaf\xc0\xc8", 0 },
	};
	const struct panel_step *shipped =
		sequence_find(&controller->written_init, command, SIZE_MAX);

	for (size_t i = 0; command && i < ARRAY_SIZE(counts); i++) {
		if (strncmp(controller->controller, counts[i].prefix, strlen(counts[i].prefix)) ==
			    0 &&
		    strchr(counts[i].commands, command))
			return counts[i].count;
	}
	return shipped ? (int)shipped->size : -1;
}

static int regroup_step(struct import *import, const struct panel_step *step, size_t *missing)
{
	int result = 0;

	for (size_t i = 0; result == 0 && step->has_command && i <= step->size; i++) {
		uint8_t byte = i ? step->data[i - 1] : step->command;

		if (*missing) {
			--*missing;
			result = import_parameter(import, byte);
			continue;
		}
		int count = parameter_count(import->parent, byte);

		*missing = count >= 0 ? (size_t)count : i ? 0 : step->size;
		result = import_command(import, byte);
	}
	if (result < 0 || (!step->delay_ms && step->has_command))
		return result;
	/* A delay between a command and its parameter leaves them as two commands. */
	*missing = 0;
	return import_delay(import, step->delay_ms);
}

/* Sources send these bytes one by one, or all at once. A step should be one whole command. */
static int regroup(struct import *import)
{
	struct panel_sequence old = import->panel.sequences[SEQUENCE_INIT];
	size_t missing = 0;
	int result = import_select(import, SEQUENCE_INIT);

	*import->sequence = (struct panel_sequence){ 0 };
	for (size_t i = 0; result == 0 && i < old.count; i++)
		result = regroup_step(import, &old.steps[i], &missing);
	free(old.steps);
	if (result == 0 && missing)
		return refuse(
			import,
			"the sequence is cut short: its last command, %02X, lacks a parameter",
			import->open.command);
	return result < 0 ? result : import_flush(import);
}

/* The multiplex ratio of a monochrome OLED is the number of its rows, less one. */
static void infer_rows(struct import *import)
{
	const struct panel *parent = import->parent;
	const struct panel_step *step =
		sequence_find(&import->panel.sequences[SEQUENCE_INIT], SOLOMON_MULTIPLEX, 1);
	int32_t rows = step ? step->data[0] + 1 : 0;

	if (import->panel.width || import->options->width || !rows || rows % 8 ||
	    rows > parent->height || dialect_info(parent->dialect)->pixel_bits != 1)
		return;
	import->panel.width = parent->width;
	import->panel.height = rows;
}

/* The SH1107 drives its columns as others drive their rows, so it is often used on its side. */
static void adapt_sh1107(struct import *import)
{
	struct panel *panel = &import->panel;
	struct panel_sequence *init = &panel->sequences[SEQUENCE_INIT];
	const struct panel_step *multiplex = sequence_find(init, SOLOMON_MULTIPLEX, 1);
	const struct import_options *options = import->options;
	int32_t width = options->width ? options->width : panel->width;
	int32_t height = options->width ? options->height : panel->height;
	int32_t columns = multiplex ? multiplex->data[0] + 1 : 0, rows = import->parent->height;

	for (size_t i = 0; i < init->count; i++) {
		if (!step_is(&init->steps[i], SH1107_VERTICAL_ADDRESSING))
			continue;
		init->steps[i].command = SH1107_PAGE_ADDRESSING;
		import_note(import, "Command 21, vertical addressing, is changed to 20, because "
				    "displayd writes pages.");
	}
	if (!columns || columns >= rows || (width && (width != rows || height != columns)))
		return;
	panel->width = columns;
	panel->height = rows;
	if (!width || transform_swaps_axes(import->rotation))
		return;
	import->rotation = transform_combine(import->rotation, TRANSFORM_90);
	import_note(import,
		    "The controller's own size is %dx%d, with the picture turned. If it is upside "
		    "down, set 'rotate = 270'.",
		    columns, rows);
}

int import_detect_controller(struct import *import, const char *text)
{
	const struct panel_sequence *init = &import->panel.sequences[SEQUENCE_INIT];

	import->line = 0;
	if (import->panel.mode == PANEL_VIDEO_MODE || !init->count)
		return 0;
	if (!import->parent && import->panel.dialect == DIALECT_DCS && !has_dcs_commands(init) &&
	    extend_other(import, text) < 0)
		return -EINVAL;
	if (import->panel.dialect == DIALECT_DCS &&
	    !sequence_find_either(init, DCS_SLEEP_OUT, DCS_SLEEP_OUT))
		note_misused_command(import);
	if (!import->parent || !dialect_info(import->panel.dialect)->parameters_are_commands)
		return 0;
	if (regroup(import) < 0)
		return -EINVAL;
	if (strcmp(import->parent->controller, "sh1107") == 0)
		adapt_sh1107(import);
	else
		infer_rows(import);
	return 0;
}
