/* Sums up a loop without repeating it: which table it reads, what it sends, and how it waits. */
#include "panels/import/controller.h"
#include "panels/import/source/evaluate.h"

static void consider_table(struct loop *loop, const struct value *value)
{
	if (value->kind == VALUE_LIST && value->list->whole->table &&
	    (!loop->list || value->list->whole->count > loop->list->count))
		loop->list = value->list->whole;
}

/* Finds the largest table that @range names. Makes unknown whatever changes between rounds. */
static void forget_variables(struct source *source, struct range range, struct loop *loop)
{
	source_spend(source, MAX(range.end - range.at, 0));
	for (struct token *at = range.at; at < range.end; at++) {
		if (at->kind != TOKEN_NAME || at->symbol->is_fixed)
			continue;
		bool is_member = token_is_any(at - 1, ". ->") && at->symbol->member.token;
		struct value *variable = is_member ? &at->symbol->member : &at->symbol->value;

		if (loop)
			consider_table(loop, variable);
		if ((loop && variable->kind == VALUE_LIST) || token_is_any(at - 1, "++ --") ||
		    token_is_any(at + 1, "= += -= *= |= &= <<= >>= ++ -- in"))
			variable_set(source, variable, value_unknown(at), false);
	}
}

static void add_event(struct source *source, struct loop *loop, const struct event *event)
{
	if (event->kind == EVENT_LOOP) {
		loop->sends_commands |= event->loop->sends_commands;
		loop->sends_data |= event->loop->sends_data;
		if (!loop->list)
			loop->list = event->loop->list;
	} else if (event->kind == EVENT_I2C_WRITE) {
		loop->sends_commands |= event->words & WORD_COMMAND;
	} else if (event->kind != EVENT_CALL) {
		return;
	} else if (event->words & WORD_COMMAND) {
		loop->sends_commands = true;
		loop->sends_data |= event->count > 1 || event->words & WORD_DATA;
	} else if (event->words & WORD_DELAY) {
		const struct value *time = delay_argument(event);
		double unit = delay_unit(source, event);

		if (time->kind == VALUE_UNKNOWN)
			loop->unit_ms = unit * time->real;
		else if (time->kind == VALUE_INTEGER || time->kind == VALUE_REAL)
			loop->fixed_ms = unit * (time->kind == VALUE_REAL ? time->real
									  : (double)time->integer);
	} else if (event->words & (WORD_DATA | WORD_WRITE)) {
		const struct value *last = &event->values[event->count - 1];

		loop->alters_values |=
			(event->words & WORD_DATA && loop->sends_single_parameters) ||
			(last->kind == VALUE_UNKNOWN && last->addend);
		loop->sends_single_parameters |= event->words & WORD_DATA && event->count == 1;
		loop->sends_data = true;
	}
}

/* Reads `i = A; i < B; i++` and `i in range(A, B)`. Returns the counter, or NULL. */
static const struct symbol *read_bounds(struct source *source, struct range header,
					struct loop *loop)
{
	struct token *op = range_find(source, header, source->is_python ? "in" : "=");
	struct token *test = range_find(source, header, ";") + 1;
	struct range first = { op + 1, test - 1 }, end;

	if (op == header.end)
		return NULL;
	if (source->is_python) {
		if (!token_is(op + 1, "range") || !token_is(op + 2, "("))
			return NULL;
		first = end = token_inside(op + 2);
		first.end = range_find(source, end, ",");
		if (first.end < end.end)
			end.at = first.end + 1;
		else
			first.end = first.at;
	} else {
		if (test + 2 >= header.end || !token_is_any(test + 1, "< <="))
			return NULL;
		end = (struct range){ test + 2,
				      range_find(source, (struct range){ test, header.end }, ";") };
		if (range_find(source, (struct range){ end.end, header.end }, "++") == header.end)
			return NULL;
	}
	struct value from =
		first.at < first.end ? evaluate_constant(source, first) : value_integer(0, op);
	struct value to = evaluate_constant(source, end);

	if (from.kind != VALUE_INTEGER || to.kind != VALUE_INTEGER || from.integer < 0 ||
	    from.integer > to.integer || to.integer > INT32_MAX)
		return NULL;
	loop->first = from.integer;
	loop->end = to.integer + (!source->is_python && token_is(test + 1, "<="));
	return op[-1].symbol;
}

/* The number that @condition, which is one comparison, compares with by @op; or -1. */
static int64_t compared_number(struct source *source, struct range condition, const char *op)
{
	struct token *at = range_find(source, condition, op);

	if (at == condition.end || range_find(source, condition, "&& || and or") < condition.end)
		return -1;
	/* A count or a time is no command. */
	if (at[-1].kind == TOKEN_NAME && at[-1].symbol->last_word & (WORD_COUNT | WORD_DELAY))
		return -1;
	struct value number = evaluate_constant(source, (struct range){ at + 1, condition.end });

	return number.kind == VALUE_INTEGER ? number.integer : -1;
}

/* Finds `if (c == 0xFE) delay(n)`, `if (c == 0xFF) break` and `while (c != 0xFF)`. */
static void find_marks(struct source *source, struct range header, struct range body,
		       struct loop *loop)
{
	struct range test = header;

	if (range_find(source, header, ";") < header.end) {
		test.at = range_find(source, header, ";") + 1;
		test.end = range_find(source, test, ";");
	}
	loop->delay_mark = -1;
	loop->end_mark = compared_number(source, test, "!=");
	source_spend(source, MAX(body.end - body.at, 0));
	for (struct token *at = body.at; at < body.end; at++) {
		if (!token_is(at, "if") || !token_is(at + 1, "("))
			continue;
		struct token *then = token_skip(at + 1);
		int64_t number = compared_number(source, token_inside(at + 1), "==");

		while (then < body.end && (token_is_any(then, "{ ; .") || token_is(then + 1, ".")))
			then++;
		if (number < 0 || then >= body.end || then->kind != TOKEN_NAME)
			continue;
		if (token_is_any(then, "break return"))
			loop->end_mark = number;
		/* A delay after a certain command, such as sleep-out, is no mark. */
		else if (dcs_parameter_count(number) < 0 && then->symbol->words & WORD_DELAY &&
			 token_is(then + 1, "(") &&
			 evaluate_constant(source, token_inside(then + 1)).kind == VALUE_UNKNOWN)
			loop->delay_mark = number;
	}
}

bool loop_waits_at(const struct loop *loop, const struct value *command)
{
	return loop && loop->delay_mark >= 0 && command->kind == VALUE_INTEGER &&
	       command->integer == loop->delay_mark;
}

bool loop_ends_at(const struct loop *loop, const struct value *command)
{
	return loop && loop->end_mark >= 0 && command->kind == VALUE_INTEGER &&
	       command->integer == loop->end_mark;
}

/* Whether @header ends in `i += 2`, or in a range() with a step of 2. */
static bool steps_by_two(const struct source *source, struct range header)
{
	struct token *last = header.end - 1 - source->is_python;

	if (last - 1 <= header.at || last->kind != TOKEN_INTEGER || last->integer != 2)
		return false;
	return source->is_python ? token_is(last - 1, ",") && token_is(header.at + 2, "range")
				 : token_is(last - 1, "+=");
}

/* Whether the loop is like `for (...; i--) f(t[i])` or `for x in reversed(t)`. */
static bool runs_backwards(struct source *source, struct range header, struct range body)
{
	for (const struct token *at = header.at; at < header.end; at++) {
		if (token_is(at, "reversed") ||
		    (source->is_python && token_is(at, "-") && token_is_any(at - 1, ", : ::")))
			return true;
		if (!token_is(at, "--"))
			continue;
		const struct symbol *counter = at[at[-1].kind == TOKEN_NAME ? -1 : 1].symbol;

		source_spend(source, MAX(body.end - body.at, 0));
		for (const struct token *index = body.at; index < body.end; index++) {
			if (token_is(index, "[") && index[1].symbol == counter)
				return true;
		}
	}
	return false;
}

/* A counting loop around one delay, which is the event at @first, is one longer delay. */
static bool lengthen_delay(struct source *source, const struct loop *loop, size_t first)
{
	if (source->events.count != first + 1 || loop->end <= loop->first)
		return false;
	struct event *call = &source->events.items[first];

	if (call->kind != EVENT_CALL || !(call->words & WORD_DELAY) || !loop->fixed_ms)
		return false;
	struct value *values = source_copy(source, call->values, call->count, sizeof(*values));
	struct value *time = values + (delay_argument(call) - call->values);

	*time = value_binary(source, "*", *time,
			     value_integer(loop->end - loop->first, time->token));
	call->values = values;
	return true;
}

void read_loop(struct source *source, const struct token *keyword, struct range header,
	       struct range body)
{
	struct loop *loop = source_allocate(source, 1, sizeof(*loop));
	struct token *in = source->is_python ? range_find(source, header, "in") : header.end;
	size_t mark = source->undo.count, first = source->events.count;
	struct value items = value_unknown(keyword);
	const struct symbol *counter = read_bounds(source, header, loop);

	for (const struct token *at = body.at; counter && at < body.end; at++)
		loop->indexes_by_counter |=
			token_is(at, "[") && at->span == 2 && at[1].symbol == counter;
	if (in < header.end)
		items = evaluate_constant(source, (struct range){ in + 1, header.end });
	forget_variables(source, header, loop);
	forget_variables(source, body, loop);
	for (struct token *at = header.at; in < header.end && at < in; at++) {
		if (at->kind == TOKEN_NAME && !at->symbol->is_fixed)
			variable_set(source, &at->symbol->value, value_unknown(at), false);
	}
	if (items.kind == VALUE_LIST)
		loop->list = items.list;
	loop->reads_pairs = steps_by_two(source, header);
	loop->alters_values = runs_backwards(source, header, body);
	find_marks(source, header, body, loop);
	read_statements(source, body);
	source_spend(source, source->events.count - first);
	for (size_t i = first; i < source->events.count; i++)
		add_event(source, loop, &source->events.items[i]);
	source->events.count = first + lengthen_delay(source, loop, first);
	variables_restore(source, mark);
	forget_variables(source, header, NULL);
	forget_variables(source, body, NULL);
	if (loop->sends_commands && loop->list && loop->list->table)
		loop->list->table->loop = loop;
	if (loop->sends_commands || loop->sends_data)
		APPEND(source, source->events, { EVENT_LOOP, 0, keyword, .loop = loop });
}
