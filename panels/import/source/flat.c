/*
 * Reads a flat table of numbers. The layouts cannot be told apart by their first bytes, so each
 * is tried. One fits only if it ends exactly at the table's end.
 */
#include "panels/import/source/shape.h"

#define DELAY_FLAG 0x80
/* Adafruit and LovyanGFX read a delay byte of 255 as this. */
#define LONG_DELAY_MS 500
#define ADAFRUIT_WAIT_MS 150
#define CIRCUITPYTHON_WAIT_MS 10
#define NO_FIT INT32_MIN

static const struct layout {
	/*
	 * The fields before the parameters. C is the command, N the number of parameters, T that
	 * number plus one, and W a wait.
	 */
	const char *fields;
	/* The table starts with the number of commands. */
	bool is_counted;
	/* What bit 7 of the number means. */
	enum {
		FLAG_NONE,
		FLAG_DELAY_BYTE,
		FLAG_FIXED_WAIT
	} flag;
} layouts[] = {
	{ "CN", true, FLAG_DELAY_BYTE },
	{ "CN", false, FLAG_DELAY_BYTE },
	{ "CN", false, FLAG_FIXED_WAIT },
	{ "TC" },
	{ "NC" },
	{ "TWC" },
};

struct reading {
	const struct list *list;
	const struct loop *loop;
	/* NULL while a layout is only being tried. */
	struct operations *out;
	size_t n_last_zeros, at, n_commands;
	int32_t score;
	bool has_end_mark, has_waits, has_flags;
};

static bool is_integer(const struct value *value, int64_t integer)
{
	return value->kind == VALUE_INTEGER && value->integer == integer;
}

static void emit(struct reading *reading, enum operation_kind kind, const struct value *value)
{
	if (reading->out)
		add_value(reading->out, kind, *value, value->token);
}

static void emit_delay(struct reading *reading, struct value time, double unit_ms)
{
	reading->has_waits = true;
	if (reading->out)
		add_delay(reading->out, time, unit_ms, time.token);
}

static double delay_unit_of(const struct reading *reading)
{
	return reading->loop && reading->loop->unit_ms ? reading->loop->unit_ms : 1;
}

/* Takes the rest if it is a named end mark, zeros, FF FF or 00 FF. */
static bool take_end_mark(struct reading *reading)
{
	const struct value *rest = reading->list->items + reading->at;
	size_t left = reading->list->count - reading->at;

	reading->has_end_mark = left <= reading->n_last_zeros ||
				(left <= 2 && loop_ends_at(reading->loop, rest)) ||
				(left <= 2 && (pseudo_command(rest) == WORD_END ||
					       pseudo_command(&rest[left - 1]) == WORD_END)) ||
				(left <= 2 && is_integer(&rest[left - 1], 0xff) &&
				 (is_integer(rest, 0) || is_integer(rest, 0xff)));
	reading->score += 2 * reading->has_end_mark;
	return reading->has_end_mark;
}

/* Takes a pseudo-command such as TFTLCD_DELAY8, and the time after it. */
static bool take_named_delay(struct reading *reading)
{
	const struct value *name = reading->list->items + reading->at;

	if ((pseudo_command(name) != WORD_DELAY && !loop_waits_at(reading->loop, name)) ||
	    reading->at + 2 > reading->list->count)
		return false;
	/* LVGL counts in tens of milliseconds. */
	bool is_lvgl = name->name && strcmp(name->name->text, "LV_LCD_CMD_DELAY_MS") == 0;

	emit_delay(reading, name[1], is_lvgl ? 10 : delay_unit_of(reading));
	reading->at += 2;
	reading->score += 2;
	return true;
}

/* A count, in which a flag such as ST_CMD_DELAY needs no definition; or -1. */
static int64_t count_of(const struct value *value)
{
	if (value_is_undefined(value) && value->token->symbol->words & WORD_DELAY &&
	    value->addend >= 0)
		return DELAY_FLAG | value->addend;
	return value->kind == VALUE_INTEGER && (uint64_t)value->integer <= 0xff ? value->integer
										: -1;
}

static void score_command(struct reading *reading, const struct value *command,
			  const struct value *parameters, int64_t count)
{
	int expected = command->kind == VALUE_INTEGER ? dcs_parameter_count(command->integer) : -1;
	bool is_padded = !expected && count == 1 && is_integer(parameters, 0);

	reading->n_commands++;
	reading->score += command->name != NULL;
	if (expected >= 0 && command->integer > 0x01)
		reading->score += expected == count || is_padded ? 2 : -3;
	else if (command->kind == VALUE_INTEGER && command->integer < 0x10 && expected != count)
		reading->score -= 2;
}

static bool take_record(struct reading *reading, const struct layout *layout)
{
	const struct value *items = reading->list->items + reading->at;
	const char *fields = layout->fields;
	size_t head = strlen(fields), left = reading->list->count - reading->at;

	if (left < head)
		return false;
	const struct value *command = &items[strcspn(fields, "C")];
	int64_t count = count_of(&items[strcspn(fields, "NT")]);
	bool is_flagged = layout->flag && count >= DELAY_FLAG;
	bool has_delay_byte = is_flagged && layout->flag == FLAG_DELAY_BYTE;

	count -= (is_flagged ? DELAY_FLAG : 0) + (*fields == 'T');
	if (count < 0 || head + count + has_delay_byte > left ||
	    (command->kind == VALUE_INTEGER && (uint64_t)command->integer > 0xff))
		return false;
	score_command(reading, command, items + head, count);
	emit(reading, OPERATION_COMMAND, command);
	for (int64_t i = 0; i < count; i++)
		emit(reading, OPERATION_DATA, &items[head + i]);
	reading->at += head + count + has_delay_byte;
	reading->has_flags |= is_flagged;
	if (has_delay_byte) {
		struct value time = items[head + count];

		reading->score -= is_integer(&time, 0);
		if (is_integer(&time, 0xff) && delay_unit_of(reading) == 1)
			time.integer = LONG_DELAY_MS;
		emit_delay(reading, time, delay_unit_of(reading));
	} else if (is_flagged) {
		emit_delay(reading, value_integer(1, command->token),
			   reading->loop && reading->loop->fixed_ms ? reading->loop->fixed_ms
								    : ADAFRUIT_WAIT_MS);
	} else if (strchr(fields, 'W')) {
		emit_delay(reading, items[strcspn(fields, "W")], delay_unit_of(reading));
	} else if (reading->out && reading->out->is_circuitpython) {
		emit_delay(reading, value_integer(CIRCUITPYTHON_WAIT_MS, command->token), 1);
	}
	return true;
}

static void read_layout(struct reading *reading, const struct layout *layout)
{
	const struct list *list = reading->list;
	const struct loop *loop = reading->loop;
	int64_t expected = layout->is_counted ? count_of(list->items) : -1;

	reading->at = layout->is_counted;
	while (reading->at < list->count &&
	       ((int64_t)reading->n_commands < expected || !take_end_mark(reading))) {
		if (!take_named_delay(reading) && !take_record(reading, layout)) {
			reading->score = NO_FIT;
			return;
		}
	}
	if (!reading->n_commands ||
	    (layout->is_counted && (int64_t)reading->n_commands != expected))
		reading->score = NO_FIT;
	else if (loop && reading->has_flags && (loop->fixed_ms || loop->unit_ms))
		reading->score +=
			(layout->flag == FLAG_FIXED_WAIT ? loop->fixed_ms : loop->unit_ms) ? 4 : -4;
	if (reading->score != NO_FIT)
		reading->score += 3 * layout->is_counted;
}

/* Arduino_GFX's operations. C is a command, D a parameter, W a wait; N counts parameters. */
static const char *gfx_operands(const struct value *value)
{
	static const char *const operations[][2] = {
		{ "BEGIN_WRITE", "" },		{ "END_WRITE", "" },
		{ "WRITE_COMMAND_8", "C" },	{ "WRITE_C8_D8", "CD" },
		{ "WRITE_C8_D16", "CDD" },	{ "WRITE_C8_BYTES", "CN" },
		{ "WRITE_BYTES", "N" },		{ "WRITE_DATA_8", "D" },
		{ "WRITE_DATA_16", "DD" },	{ "DELAY", "W" },
		{ "WRITE_COMMAND_16", "c" },	{ "WRITE_C16_D16", "cd" },
		{ "WRITE_COMMAND_BYTES", "n" },
	};

	for (size_t i = 0; value->name && i < ARRAY_SIZE(operations); i++) {
		if (strcmp(value->name->text, operations[i][0]) == 0)
			return operations[i][1];
	}
	return NULL;
}

/* Small letters stand for 16-bit values in two bytes, and n for a count of commands. */
static bool take_gfx_operand(struct reading *reading, char operand)
{
	struct source *source = reading->out->source;
	const struct value *item = reading->list->items + reading->at;
	size_t left = reading->list->count - reading->at;
	int64_t size = strchr("cd", operand)	       ? 2
		       : strchr("Nn", operand) && left ? 1 + count_of(item)
						       : 1;

	if (size < 1 || (size_t)size > left)
		return false;
	reading->at += size;
	struct value value = *item;

	if (strchr("cd", operand))
		value = value_binary(
			source, "|",
			value_binary(source, "<<", value, value_integer(8, value.token)), item[1]);
	if (operand == 'W')
		emit_delay(reading, value, 1);
	else if (!strchr("Nn", operand))
		emit(reading, strchr("Cc", operand) ? OPERATION_COMMAND : OPERATION_DATA, &value);
	for (int64_t i = 1; strchr("Nn", operand) && i < size; i++)
		emit(reading, operand == 'n' ? OPERATION_COMMAND : OPERATION_DATA, &item[i]);
	return true;
}

static void read_gfx(struct reading *reading)
{
	while (reading->at < reading->list->count) {
		const struct value *item = &reading->list->items[reading->at++];
		const char *operands = gfx_operands(item);

		while (operands && *operands && take_gfx_operand(reading, *operands))
			operands++;
		if (!operands || *operands) {
			add_text(reading->out, OPERATION_ERROR, item->token,
				 "expected a whole operation such as WRITE_C8_D8, but found %s. Is "
				 "a count before it wrong?",
				 token_spelling(item->token));
			return;
		}
	}
}

/* Pairs of a register and its value, for controllers with index registers. */
static bool read_pairs(struct reading *reading)
{
	const struct list *list = reading->list;

	while (reading->at < list->count && pseudo_command(&list->items[reading->at]) != WORD_END) {
		if (reading->at + 2 >= list->count &&
		    loop_ends_at(reading->loop, &list->items[reading->at]))
			break;
		if (take_named_delay(reading))
			continue;
		if (reading->at + 2 > list->count)
			return false;
		emit(reading, OPERATION_COMMAND, &list->items[reading->at++]);
		emit(reading, OPERATION_DATA, &list->items[reading->at++]);
	}
	return true;
}

static bool has_wide_values(const struct list *list)
{
	size_t wide = 0;

	for (size_t i = 0; i < list->count; i++) {
		const struct value *item = &list->items[i];

		if (item->kind != VALUE_INTEGER || item->integer <= 0xff || pseudo_command(item) ||
		    (i && pseudo_command(item - 1)))
			continue;
		if (i % 2 == 0 && item->integer > 0xfff && item->integer != 0xffff)
			return false;
		wide += i % 2;
	}
	return wide;
}

/* Words that carry their own D/C mark. Pairs of a register and a value look different. */
static bool has_marked_words(const struct list *list)
{
	bool has_parameter = false, is_no_pairs = list->count % 2;

	for (size_t i = 0; i < list->count; i++) {
		const struct value *item = &list->items[i];

		if (pseudo_command(item) == WORD_DELAY) {
			i++;
			continue;
		}
		if (item->kind != VALUE_INTEGER || !(is_marked_command(item->integer) ||
						     (i && is_marked_parameter(item->integer))))
			return false;
		has_parameter |= is_marked_parameter(item->integer);
		is_no_pairs |= i % 2 == 0 && item->integer > 0xff;
	}
	return has_parameter && is_no_pairs;
}

/* Every item is sent by itself, as a command. */
static void read_singly(struct reading *reading)
{
	while (reading->at < reading->list->count) {
		if (!take_named_delay(reading))
			emit(reading, OPERATION_COMMAND, &reading->list->items[reading->at++]);
	}
}

/* SSD1306 drivers send every byte as a command, starting with display-off. */
static bool is_command_list(const struct list *list, const struct loop *loop)
{
	if (loop && loop->sends_commands && !loop->sends_data)
		return true;
	return list->count > 4 && is_integer(&list->items[is_integer(list->items, 0)], 0xae);
}

static bool reads_as_circuitpython(const struct list *list, const struct layout *layout,
				   const struct reading *reading)
{
	return !reading->loop && !layout->is_counted && layout->flag == FLAG_DELAY_BYTE &&
	       !reading->has_end_mark &&
	       (list->is_bytes_literal ||
		(list->table && strcasestr(list->table->name->symbol->text, "init_sequence")));
}

static bool add_best_layout(struct operations *out, struct reading start, const struct token *place)
{
	struct reading best = { .score = NO_FIT };
	const struct layout *layout = NULL;
	bool is_ambiguous = false;

	for (size_t i = 0; i < ARRAY_SIZE(layouts); i++) {
		struct reading reading = start;

		read_layout(&reading, &layouts[i]);
		if (reading.score > best.score) {
			best = reading;
			layout = &layouts[i];
			is_ambiguous = false;
		} else if (layout && reading.score == best.score) {
			is_ambiguous |=
				reading.has_flags || strcmp(layout->fields, layouts[i].fields) != 0;
		}
	}
	if (!layout || (best.score < 2 && best.n_commands < 4 &&
			!reads_as_circuitpython(start.list, layout, &best) &&
			is_command_list(start.list, start.loop)))
		return false;
	if (is_ambiguous)
		add_text(out, OPERATION_ERROR, place,
			 "this table reads in two ways. Import it with the loop that sends it");
	out->is_evident |= best.score >= 3 && (best.n_commands > 1 || layout->is_counted);
	out->is_circuitpython = reads_as_circuitpython(start.list, layout, &best);
	start.out = out;
	read_layout(&start, layout);
	if (strchr(layout->fields, 'W') && !(start.loop && start.loop->unit_ms))
		add_text(out, OPERATION_NOTE, place,
			 "the table's delays are taken for milliseconds.");
	return true;
}

bool add_flat_table(struct operations *out, const struct list *list, const struct loop *loop,
		    const struct token *place)
{
	const struct panel *parent = out->source->import->parent;
	struct reading reading = { list, loop };

	if (!list->count)
		return false;
	source_spend(out->source, list->count);
	while (reading.n_last_zeros < list->count &&
	       is_integer(&list->items[list->count - 1 - reading.n_last_zeros], 0))
		reading.n_last_zeros++;
	if (gfx_operands(list->items) && *gfx_operands(list->items) != 'W') {
		reading.out = out;
		read_gfx(&reading);
		out->is_evident = true;
		return true;
	}
	if (has_marked_words(list) && !(parent && parent->dialect == DIALECT_INDEX)) {
		reading.out = out;
		read_singly(&reading);
		return true;
	}
	if (!(parent && parent->dialect == DIALECT_INDEX) &&
	    add_flagged_words(out, list, loop, place))
		return true;
	if (has_wide_values(list) || (parent && parent->dialect == DIALECT_INDEX) ||
	    (loop && loop->reads_pairs && loop->sends_commands && loop->sends_data)) {
		struct reading trial = reading;

		if (read_pairs(&trial)) {
			out->is_evident |= trial.has_waits;
			reading.out = out;
			return read_pairs(&reading);
		}
	}
	if (add_best_layout(out, reading, place))
		return true;
	if (!is_command_list(list, loop))
		return false;
	reading.out = out;
	out->is_evident |= !loop;
	read_singly(&reading);
	return true;
}
