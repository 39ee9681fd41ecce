/* Groups operations into steps, and tells index registers from DCS by their shape. */
#include "panels/import/source/steps.h"

#include "panels/dialect.h"

struct step step_at(const struct assembler *assembler, const struct operation *first)
{
	const struct operation *end = assembler->list.items + assembler->list.count;
	struct step step = { first, first };

	for (; step.end < end && (step.end == first || step.end->kind != OPERATION_COMMAND);
	     step.end++) {
		if (step.end->kind > OPERATION_DATA)
			continue;
		step.n_values += step.end->kind == OPERATION_DATA;
		if (step.end->value.kind == VALUE_INTEGER)
			step.is_wide |= step.end->value.integer > 0xff;
		else if (!step.unknown ||
			 (value_is_undefined(&step.end->value) &&
			  !value_is_undefined(&step.unknown->value) && step.unknown != first))
			step.unknown = step.end;
	}
	return step;
}

int64_t command_of(const struct step *step)
{
	const struct operation *first = step->first;

	return first->kind == OPERATION_COMMAND && first->value.kind == VALUE_INTEGER
		       ? first->value.integer
		       : -1;
}

static void use_index_dialect(struct assembler *assembler, const char *text)
{
	struct source *source = assembler->source;
	struct import *import = source->import;

	if (!import->parent) {
		check(source,
		      import_extend_controller(import, controller_of(import, text, FAMILY_INDEX)));
		if (import->parent)
			import_note(import,
				    "The controller is the %s, which the source names; --extends "
				    "gives another.",
				    import->parent_name);
	}
	if (!import->parent) {
		import->panel.dialect = DIALECT_INDEX;
		import->panel.bus = (struct panel_bus){ PANEL_PARALLEL_16 };
		import_note(import, "These are 16-bit index registers. The bus is not known; set "
				    "interface in [bus].");
	}
	if (import->parent && import->parent->registers.n_window)
		return;
	import->panel.is_template =
		!find_registers(source, assembler->choice, &import->panel.registers);
	if (import->panel.is_template)
		import_note(import,
			    "The file has no function that sets the window, so this is a "
			    "template. Add window, address and data under [registers], and remove "
			    "'template = yes'.");
	else
		import_note(import, "[registers] comes from the file's window function.");
}

/* Turns words such as 0x03A, 0x155 or 0x703A, 0x7255 into commands and parameters. */
static void split_marked_words(struct assembler *assembler)
{
	struct operation *first = assembler->list.items;
	int64_t mark = 0;

	for (size_t i = 0; i < assembler->list.count; i++) {
		const struct value *word = &first[i].value;

		if (first[i].kind > OPERATION_DATA)
			continue;
		if (first[i].kind == OPERATION_DATA || word->kind != VALUE_INTEGER)
			return;
		if (is_marked_parameter(word->integer))
			mark = word->integer >> 8;
		else if (!is_marked_command(word->integer))
			return;
	}
	if (!mark)
		return;
	for (size_t i = 0; i < assembler->list.count; i++) {
		if (first[i].kind != OPERATION_COMMAND)
			continue;
		if (is_marked_parameter(first[i].value.integer))
			first[i].kind = OPERATION_DATA;
		first[i].value.integer &= 0xff;
		first[i].bits = 8;
		first[i].sends_two_bytes = false;
	}
	import_note(assembler->source->import,
		    "Each word of the source is taken for a byte and its D/C mark. If the module "
		    "is wired for that, set 'interface = %s' in [bus].",
		    panel_interface_name(mark == 1 ? PANEL_SPI_3_WIRE : PANEL_SPI_START_BYTE));
}

/* Turns 0x1100, 0x3A00, 0x5500 into bytes. 16-bit addresses differ: their parameters are low. */
static void lower_high_bytes(struct assembler *assembler)
{
	struct operation *list = assembler->list.items;
	bool wakes = false, has_parameter = false;

	for (size_t i = 0; i < assembler->list.count; i++) {
		if (list[i].kind > OPERATION_DATA || list[i].value.kind != VALUE_INTEGER)
			continue;
		if (list[i].value.integer & ~0xff00)
			return;
		wakes |= list[i].kind == OPERATION_COMMAND && list[i].value.integer == DCS_SLEEP_OUT
											       << 8;
		has_parameter |= list[i].kind == OPERATION_DATA && list[i].value.integer;
	}
	if (!wakes || !has_parameter)
		return;
	for (size_t i = 0; i < assembler->list.count; i++) {
		if (list[i].kind > OPERATION_DATA || list[i].value.kind != VALUE_INTEGER)
			continue;
		list[i].value.integer >>= 8;
		list[i].bits = 8;
		list[i].sends_two_bytes = false;
	}
	import_note(
		assembler->source->import,
		"The source has each byte in the high byte of a word. The low bytes are left out.");
}

/* Whether every parameter has a zero before it, even the single one of the pixel format. */
static bool has_padded_parameters(struct assembler *assembler)
{
	bool is_evident = false;

	FOR_EACH_STEP(step, assembler)
	{
		size_t n = 0;

		if (step.unknown)
			continue;
		for (const struct operation *at = step.first; at < step.end; at++) {
			if (at->kind == OPERATION_DATA && n++ % 2 == 0 && at->value.integer)
				return false;
		}
		if (n % 2 || step.is_wide)
			return false;
		is_evident |= command_of(&step) == DCS_COLMOD && n == 2;
	}
	return is_evident;
}

static void drop_padding(struct assembler *assembler)
{
	struct operation *list = assembler->list.items;
	size_t count = 0, n = 0;

	for (size_t i = 0; i < assembler->list.count; i++) {
		n = list[i].kind == OPERATION_COMMAND ? 0 : n + (list[i].kind == OPERATION_DATA);
		if (list[i].kind != OPERATION_DATA || n % 2 == 0 ||
		    list[i].value.kind != VALUE_INTEGER)
			list[count++] = list[i];
	}
	assembler->list.count = count;
}

/* An index controller has exactly one 16-bit value for each register. */
void choose_word_size(struct assembler *assembler, const char *text)
{
	const struct panel *parent = assembler->source->import->parent;
	size_t n_steps = 0, n_words = 0, n_pairs = 0, n_wide = 0, n_low = 0;
	int64_t previous = -1;
	bool has_bytes = false, has_narrow_command = false, has_madctl = false;

	if (!parent || parent->dialect != DIALECT_INDEX) {
		lower_high_bytes(assembler);
		split_marked_words(assembler);
	}
	bool is_padded =
		(!parent || parent->dialect == DIALECT_DCS) && has_padded_parameters(assembler);

	if (is_padded)
		drop_padding(assembler);
	FOR_EACH_STEP(step, assembler)
	{
		n_steps += step.n_values > 0;
		n_words += step.n_values == 1;
		n_low += step.n_values && command_of(&step) < DCS_FIRST_VENDOR_COMMAND &&
			 command_of(&step) != previous;
		previous = command_of(&step);
		n_pairs += step.n_values == 2 && !step.is_wide;
		n_wide += step.is_wide && step.n_values == 1 &&
			  step.first[1].kind == OPERATION_DATA &&
			  step.first[1].value.kind == VALUE_INTEGER &&
			  step.first[1].value.integer > 0xff;
		assembler->has_solomon_commands |=
			command_of(&step) == 0xae || command_of(&step) == 0xaf;
		has_madctl |= dcs_parameter_count(command_of(&step)) == 1 && step.n_values;
		/* MADCTL and the pixel format have one parameter, however wide the bus is. */
		for (const struct operation *at = step.first; at < step.end; at++) {
			has_bytes |= at->kind == OPERATION_DATA && !at->sends_two_bytes &&
				     at->bits != 16;
			assembler->has_byte_function |= at->kind == OPERATION_DATA && at->bits == 8;
			has_narrow_command |= at->kind == OPERATION_DATA && at->sends_two_bytes &&
					      dcs_parameter_count(command_of(&step)) == 1 &&
					      !step.is_wide;
		}
	}
	bool is_index =
		parent ? parent->dialect == DIALECT_INDEX
		       : (n_wide && n_words == n_steps && !has_narrow_command && n_steps > 1) ||
				 (n_pairs == n_steps && n_steps >= 8 && 2 * n_low > n_steps) ||
				 (n_wide > 2 && 10 * n_words >= 9 * n_steps);

	assembler->has_solomon_commands &= !has_madctl;
	assembler->joins_bytes = is_index && n_pairs > n_words;
	assembler->splits_words = !is_index && !is_padded && (has_bytes || !has_narrow_command);
	if (is_index)
		use_index_dialect(assembler, text);
	else if (!assembler->splits_words)
		import_note(assembler->source->import,
			    "The source sends each parameter as 16 bits. If the module has shift "
			    "registers on SPI, set 'interface = 16-bit' in [bus].");
}
