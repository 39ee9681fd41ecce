/* Makes the panel's sequences of the chosen operations. What is unknown is noted or refused. */
#include <math.h>
#include <stdarg.h>

#include "panels/dialect.h"

#include "panels/import/source/i2c.h"
#include "panels/import/source/steps.h"

#define MAX_NOTES 40
/* Replaces a delay that is too long to be in milliseconds. It is enough after any command. */
#define FALLBACK_DELAY_MS 200
#define INDEX_DELAY 0xffff
#define LAST_KIND 3
#define CANNOT_TELL \
	"Commands cannot be told from parameters here. If the file switches the D/C pin between " \
	"calls, give the pin a name with DC in it"

static PRINTF_LIKE(3, 4) void note(struct assembler *assembler, const struct token *place,
				   const char *format, ...)
{
	struct source *source = assembler->source;
	char text[400];
	va_list arguments;

	if (++assembler->n_notes > MAX_NOTES) {
		if (assembler->n_notes == MAX_NOTES + 1)
			import_note(source->import, "More notes like these are left out.");
		return;
	}
	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	import_note(source->import, "L%s: %s", source_place(source, place) + 1, text);
}

static void move_to(struct source *source, const struct token *place)
{
	source->import->path = source->paths[place->file];
	source->import->line = place->line;
}

static void note_assumptions(struct assembler *assembler, struct range range)
{
	struct source *source = assembler->source;

	source_spend(source, range.end - range.at);
	/* An #if at the very end of the range is recorded in the token after it. */
	for (const struct token *at = range.at; at && at <= range.end; at++) {
		for (int index = at->assumption; index;) {
			struct assumption *assumption = &source->assumptions.items[index - 1];

			if (assumption->is_noted)
				break;
			assumption->is_noted = true;
			index = assumption->parent;
			if (assumption->n_left_out)
				note(assembler, &assumption->place,
				     "%s is not defined, so a branch of this #if is left out. "
				     "-D or --header defines it.",
				     assumption->name->text);
		}
	}
}

static void note_origin(struct assembler *assembler, const struct candidate *candidate)
{
	const struct definition *definition = candidate->definition;

	if (definition->name)
		import_note(assembler->source->import, "This is the sequence %s, on %s.",
			    candidate->name, source_place(assembler->source, definition->name));
	else
		note_assumptions(assembler, definition->body);
	for (size_t i = 0; i < candidate->operations.parts.count; i++) {
		const struct definition *part = candidate->operations.parts.items[i];

		if (part->list || part->candidate)
			note_assumptions(assembler, part->body);
	}
	for (size_t i = 0; i < definition->n_parameters; i++) {
		if (definition->parameters[i].initial.at) {
			note(assembler, definition->name,
			     "its parameters have their default values. -D NAME=VALUE sets one.");
			break;
		}
	}
}

static void add_parameters(struct assembler *assembler, const struct step *step)
{
	struct source *source = assembler->source;
	struct import *import = source->import;
	bool is_index = import->panel.dialect == DIALECT_INDEX, is_high = assembler->joins_bytes;
	/* MADCTL and the pixel format have one parameter, whatever function sends it. */
	bool splits_words = assembler->splits_words && dcs_parameter_count(command_of(step)) != 1;
	uint32_t high = 0;

	for (const struct operation *at = step->first; at < step->end; at++) {
		if (at->kind != OPERATION_DATA)
			continue;
		uint32_t value = at->value.integer;

		move_to(source, at->place);
		if (at->value.integer < 0 || at->value.integer > 0xffff)
			source_abort(source, at->place, "the value %lld does not fit a register",
				     (long long)at->value.integer);
		if (assembler->joins_bytes && step->n_values == 2) {
			high = is_high ? value << 8 : high;
			if (!is_high)
				check(source, import_parameter(import, high | value));
			is_high = false;
		} else if (!is_index &&
			   (at->sends_two_bytes ||
			    (at->bits == 16 && assembler->has_byte_function)) &&
			   (splits_words || value > 0xff)) {
			check(source, import_parameter(import, value >> 8));
			check(source, import_parameter(import, value & 0xff));
		} else {
			bool is_cut = !is_index && is_window_command(command_of(step));

			if (!is_index && at->bits == 16 && !at->sends_two_bytes &&
			    !assembler->has_width_note) {
				assembler->has_width_note = true;
				note(assembler, at->place,
				     "%s() takes 16 bits, but is taken to send one parameter.",
				     token_spelling(at->place));
			}
			check(source, import_parameter(import, is_cut ? value & 0xff : value));
		}
	}
}

static void add_wait(struct assembler *assembler, const struct token *place, double ms)
{
	if (ms > PANEL_MAX_DELAY_MS) {
		note(assembler, place,
		     "this delay is too long to be in its usual unit; %d ms stands for it.",
		     FALLBACK_DELAY_MS);
		ms = FALLBACK_DELAY_MS;
	}
	move_to(assembler->source, place);
	/* 0.13 * 1000 is a little more than 130. */
	check(assembler->source,
	      import_delay(assembler->source->import, (uint32_t)ceil(ms - 1e-6)));
}

static void leave_out(struct assembler *assembler, const struct step *step)
{
	const struct value *value = &step->unknown->value;
	const char *cause = explain_unknown_value(assembler->source, value);
	int64_t command = command_of(step);

	if (token_is_any(value->token, "for while do"))
		cause = "a loop sends its parameters";
	/* Where parameters are sent as commands, a missing byte would shift all that follow. */
	if ((value_is_undefined(value) && !is_window_command(command)) ||
	    (command < 0 && (value->is_undeclared || value->token->kind != TOKEN_NAME ||
			     assembler->has_solomon_commands)))
		source_abort(assembler->source, step->unknown->place, "%s", cause);
	if (command < 0)
		note(assembler, step->first->place, "a command is left out: %s.", cause);
	else
		note(assembler, step->unknown->place,
		     "command %02X is left out, because its value is unknown: %s.",
		     (unsigned int)command, cause);
}

static void add_command(struct assembler *assembler, const struct step *step)
{
	struct source *source = assembler->source;
	enum panel_dialect dialect = source->import->panel.dialect;
	bool is_dcs = dialect == DIALECT_DCS && !assembler->has_solomon_commands;
	const struct token *place = step->first->place;
	int64_t command = command_of(step);

	if (is_dcs && command == DCS_WRITE)
		return;
	if (step->unknown) {
		leave_out(assembler, step);
	} else if (command < 0 || command > 0xffff) {
		source_abort(source, place, "%lld is not a command", (long long)command);
	} else if (is_dcs && dcs_parameter_count(command) == 1 && !step->n_values) {
		source_abort(source, place, "command %02X has no parameter. " CANNOT_TELL,
			     (unsigned int)command);
	} else if (dialect == DIALECT_INDEX && command == INDEX_DELAY && step->n_values == 1 &&
		   step->first[1].kind == OPERATION_DATA) {
		note(assembler, place, "register FFFF is taken for a delay in milliseconds.");
		add_wait(assembler, place, (double)step->first[1].value.integer);
	} else {
		if (dialect == DIALECT_INDEX && !step->n_values &&
		    step->end < assembler->list.items + assembler->list.count)
			note(assembler, place, "register %02X gets no value.",
			     (unsigned int)command);
		move_to(source, place);
		check(source, import_command(source->import, command));
		add_parameters(assembler, step);
	}
}

static void add_step(struct assembler *assembler, const struct step *step)
{
	struct source *source = assembler->source;

	if (step->first->kind == OPERATION_COMMAND) {
		assembler->has_command = true;
		add_command(assembler, step);
	} else if (step->n_values) {
		note(assembler, step->first->place, "data before the first command is left out.");
	}
	for (const struct operation *at = step->first; at < step->end; at++) {
		if (at->kind == OPERATION_NOTE)
			note(assembler, at->place, "%s", at->text);
		/* Delays before the first command belong to the reset pulse. */
		if (at->kind != OPERATION_DELAY || !assembler->has_command)
			continue;
		if (at->value.kind == VALUE_REAL)
			add_wait(assembler, at->place, at->value.real);
		else if (value_is_undefined(&at->value))
			source_abort(source, at->place, "%s",
				     explain_unknown_value(source, &at->value));
		else
			note(assembler, at->place, "a delay is left out: %s.",
			     explain_unknown_value(source, &at->value));
	}
}

static void gather(struct assembler *assembler, const struct candidate *candidate)
{
	struct source *source = assembler->source;

	source_spend(source, candidate->operations.list.count);
	for (size_t i = 0; i < candidate->operations.list.count; i++) {
		const struct operation *operation = &candidate->operations.list.items[i];

		if (operation->kind != OPERATION_ERROR) {
			APPEND(source, assembler->list, *operation);
			continue;
		}
		for (size_t j = 0; j < assembler->choice->all.count; j++)
			assembler->choice->all.items[j]->is_used =
				assembler->choice->all.items[j] == candidate;
		const char *others = list_other_sequences(source, assembler->choice);

		source_abort(source, operation->place, "%s%s%s", operation->text,
			     others ? ". Or choose with --sequence from: " : "",
			     others ? others : "");
	}
}

/* A DCS sequence with several other commands and no parameter has its parameters among them. */
static void check_for_parameters(struct assembler *assembler)
{
	const struct operation *other = NULL;
	size_t n_others = 0;
	bool wakes = false, shows = false;

	FOR_EACH_STEP(step, assembler)
	{
		int64_t command = command_of(&step);

		if (step.n_values)
			return;
		wakes |= command == DCS_SLEEP_OUT;
		shows |= command == DCS_DISPLAY_ON;
		if (command > 0 && dcs_parameter_count(command) && command != DCS_WRITE &&
		    !n_others++)
			other = step.first;
	}
	if (wakes && shows && n_others > 1 && !assembler->has_solomon_commands &&
	    assembler->source->import->panel.dialect == DIALECT_DCS)
		source_abort(assembler->source, other->place,
			     "no command has a parameter. " CANNOT_TELL);
}

/* Rows such as { 0, 0x11 }, { 2, 120 } and { 1, 0x55 } start with a kind, and not a command. */
static void check_for_kinds(struct assembler *assembler)
{
	size_t count = 0;

	FOR_EACH_STEP(step, assembler)
	{
		if (step.first->kind != OPERATION_COMMAND)
			continue;
		if ((uint64_t)command_of(&step) > LAST_KIND || !step.n_values)
			return;
		count++;
	}
	if (count > LAST_KIND && assembler->source->import->panel.dialect == DIALECT_DCS)
		source_abort(assembler->source, assembler->list.items->place,
			     "every command here is a number from 0 to %d. If these tell commands, "
			     "parameters and delays apart, write CMD, DATA and DELAY for them",
			     LAST_KIND);
}

/* An SSD controller's sequence that starts like an I2C transfer still has the bus's bytes in it. */
static void check_for_control_bytes(struct assembler *assembler)
{
	const struct operation *first = NULL;
	bool switches_display = false;

	for (size_t i = 0; i < assembler->list.count; i++) {
		const struct operation *at = &assembler->list.items[i];

		if (at->kind > OPERATION_DATA || at->value.kind != VALUE_INTEGER)
			continue;
		int64_t byte = at->value.integer;

		if (!first && byte && byte != 0x80 && !is_i2c_display_address(byte))
			return;
		first = first ? first : at;
		/* A function that takes the control byte and the command gives `00 AE`. */
		switches_display |=
			(byte == 0xae || byte == 0xaf) &&
			(at->kind == OPERATION_COMMAND ||
			 (at > first && at[-1].kind <= OPERATION_DATA &&
			  at[-1].value.kind == VALUE_INTEGER && !(at[-1].value.integer & ~0x80)));
	}
	if (switches_display && assembler->source->import->panel.dialect != DIALECT_INDEX)
		source_abort(
			assembler->source, first->place,
			"%02X looks like an I2C address or control byte, and not like a command. "
			"Remove these bytes, because displayd sends them",
			(unsigned int)first->value.integer);
}

static void add_steps(struct assembler *assembler)
{
	FOR_EACH_STEP(step, assembler)
	add_step(assembler, &step);
	assembler->list.count = 0;
}

void assemble_panel(struct source *source, const struct choice *choice, const char *text)
{
	struct assembler assembler = { source, choice };
	struct import *import = source->import;

	for (size_t i = 0; i < choice->init.count; i++)
		gather(&assembler, choice->init.items[i]);
	for (size_t i = 0; i < choice->init.count; i++)
		note_origin(&assembler, choice->init.items[i]);
	const char *others = list_other_sequences(source, choice);

	if (others)
		import_note(import, "Left out, unless --sequence names them: %s.", others);
	choose_word_size(&assembler, text);
	check_for_control_bytes(&assembler);
	check_for_parameters(&assembler);
	check_for_kinds(&assembler);
	add_steps(&assembler);
	if (choice->sleep && import->panel.dialect == DIALECT_DCS) {
		import_note(import, "[sleep] is the sequence %s.", choice->sleep->name);
		check(source, import_select(import, SEQUENCE_SLEEP));
		gather(&assembler, choice->sleep);
		add_steps(&assembler);
	}
	import->path = source->paths[0];
}
