/* Reads a table that has a row or a macro call for each command. Rows are read as calls. */
#include "panels/import/source/shape.h"

/* A row is a call of the function "{". */
static struct event row_event(struct source *source, const struct token *place,
			      const struct value *values, size_t count)
{
	return (struct event){
		EVENT_CALL, WORD_COMMAND, token_named(source, place, source_intern(source, "{", 1)),
		NULL,	    values,	  count
	};
}

/* A row that @loop takes for a delay. The time is in its list, or else its last number. */
static struct event delay_event(struct source *source, const struct token *place,
				const struct list *row, const struct loop *loop)
{
	struct value time = value_integer(0, place);
	struct value unit = { VALUE_REAL, .real = loop->unit_ms ? loop->unit_ms : 1,
			      .token = place };

	for (size_t i = 1; i < row->count; i++) {
		struct value field = row->items[i];
		bool is_list = field.kind == VALUE_LIST && field.list->count;

		field = is_list ? field.list->items[0] : field;
		if (value_truth(field) == TRUTH_NO)
			continue;
		time = field;
		if (is_list)
			break;
	}
	time = value_binary(source, "*", time, unit);
	return (struct event){ EVENT_CALL,
			       WORD_DELAY,
			       token_named(
				       source, place,
				       source_intern_name(source, "delay_ms", strlen("delay_ms"))),
			       NULL,
			       source_copy(source, &time, 1, sizeof(time)),
			       1 };
}

/* Tables of device names and of video modes have rows too. */
static bool is_other_row(const struct list *row)
{
	uint32_t key_words = 0;

	for (size_t i = 0; i < row->count; i++)
		key_words |= row->items[i].key ? row->items[i].key->words : 0;
	return (key_words &&
		!(key_words & (WORD_COMMAND | WORD_DATA | WORD_DELAY | WORD_WINDOW))) ||
	       (row->items->kind == VALUE_TEXT && !pseudo_command(row->items));
}

/* Whether @list is pairs of a marker and a value, as in { CMD, 0x3A, DATA, 0x55 }. */
static bool has_markers(const struct list *list)
{
	uint32_t words = 0;

	for (size_t i = 0; i < list->count; i += 2) {
		const struct symbol *name = list->items[i].name;

		if (!name ||
		    !(name->last_word & (WORD_COMMAND | WORD_DATA | WORD_DELAY | WORD_END)))
			return false;
		words |= name->last_word;
	}
	return list->count % 2 == 0 && words & WORD_COMMAND && words & WORD_DATA;
}

/* Rows of plain numbers may be a font. A sequence has lists, markers or DCS commands. */
static bool is_evident_row(const struct list *row)
{
	const struct value *first = row->items;
	bool has_list = false;

	for (size_t i = 1; i < row->count; i++)
		has_list |= row->items[i].kind == VALUE_LIST;
	if (first->kind == VALUE_LIST)
		return first->list->count == 1 && has_list;
	return has_list || pseudo_command(first) == WORD_DELAY ||
	       (first->kind == VALUE_INTEGER && first->integer == 0x11 && row->count == 1);
}

/* A macro without arguments, such as START_TRANSFER(), or one for a pin, such as UCG_CS(1). */
static bool sends_nothing(const struct value *item)
{
	return item->kind == VALUE_UNKNOWN && item->token->kind == TOKEN_NAME &&
	       token_is(item->token + 1, "(") &&
	       (token_is(item->token + 2, ")") || item->token->symbol->words & WORD_HOST);
}

static bool holds_list(const struct value *value)
{
	for (size_t i = 0; value->kind == VALUE_LIST && i < value->list->count; i++) {
		if (value->list->items[i].kind == VALUE_LIST ||
		    value->list->items[i].kind == VALUE_NONE)
			return true;
	}
	return false;
}

/* Whether @value is a list of rows, and not a row. */
static bool is_table_of_rows(struct source *source, const struct value *value)
{
	if (value->kind != VALUE_LIST || !value->list->count || value->list->is_dict)
		return false;
	const struct value *first = value->list->items;

	source_spend(source, first->kind == VALUE_LIST ? first->list->count : 0);
	return holds_list(first) && first->list->items->kind == VALUE_INTEGER;
}

/* The fields of @row, with those of an inner struct in line, and a dict's keys as their names. */
static const struct list *row_fields(struct source *source, const struct value *row)
{
	size_t start = source->stack.count;

	for (size_t i = 0; i < row->list->count; i++) {
		struct value field = row->list->items[i];
		const struct list *inner = field.kind == VALUE_LIST ? field.list : NULL;

		source_spend(source, 1 + (inner ? inner->count : 0));
		if (row->list->is_dict && inner && inner->count == 2 &&
		    inner->items->kind == VALUE_TEXT) {
			field = inner->items[1];
			field.key = source_intern_name(source, inner->items->text->text,
						       inner->items->text->length);
		} else if (i && inner && holds_list(&field)) {
			for (size_t j = 0; j + 1 < inner->count; j++)
				APPEND(source, source->stack, inner->items[j]);
			field = inner->items[inner->count - 1];
		}
		APPEND(source, source->stack, field);
	}
	struct list *fields = (struct list *)value_from_stack(source, start, row->token).list;

	fields->items = values_with_command_first(source, fields->items, fields->count);
	return fields;
}

static bool starts_with_length(const struct event *row)
{
	return row->token->kind != TOKEN_NAME && row->count > 1 &&
	       !value_has_key(row->values, WORD_COMMAND) && row->values[0].kind == VALUE_INTEGER &&
	       row->values[1].kind == VALUE_LIST && row->values[0].integer &&
	       (uint64_t)row->values[0].integer == row->values[1].list->count;
}

/* Rows such as { 2, { 0x3A, 0x55 } } have the command among the bytes. */
static void move_lengths_back(struct operations *out, struct event *rows, size_t count)
{
	size_t n_fitting = 0;

	for (size_t i = 0; i < count; i++)
		n_fitting += starts_with_length(&rows[i]);
	for (size_t i = 0; n_fitting > 1 && 2 * n_fitting > count && i < count; i++) {
		if (rows[i].words & WORD_DELAY)
			continue;
		if (!starts_with_length(&rows[i])) {
			add_text(out, OPERATION_ERROR, rows[i].token,
				 "most rows start with the number of their bytes, but this one "
				 "does not");
			continue;
		}
		struct value *values =
			source_copy(out->source, rows[i].values, rows[i].count, sizeof(*values));

		values[0] = rows[i].values[1];
		values[1] = rows[i].values[0];
		rows[i].values = values;
	}
}

static bool add_rows(struct operations *out, const struct list *list, const struct loop *loop)
{
	struct source *source = out->source;
	ARRAY(struct event) events = { 0 };
	const struct event *call = list->events, *end = call ? call + list->n_events : NULL;
	const struct value *stray = NULL;

	for (const struct value *item = list->items; item < list->items + list->count; item++) {
		while (call != end && call->kind != EVENT_CALL)
			call++;
		if (item->kind == VALUE_LIST && item->list->count) {
			const struct list *row = row_fields(source, item);

			if (!events.count && is_other_row(row))
				return false;
			if (item + 1 == list->items + list->count && loop_ends_at(loop, row->items))
				break;
			if (is_table_of_rows(source, item))
				add_text(out, OPERATION_ERROR, item->token,
					 "this table holds several tables, which may be parts or "
					 "alternatives. "
					 "Give each a name of its own");
			APPEND(source, events,
			       loop_waits_at(loop, row->items)
				       ? delay_event(source, item->token, row, loop)
				       : row_event(source, item->token, row->items, row->count));
			out->is_evident |= is_evident_row(row);
		} else if (call != end && call->token == item->token) {
			out->is_evident |= call->words & WORD_COMMAND;
			APPEND(source, events, *call++);
		} else if (item->kind != VALUE_LIST && !stray && !pseudo_command(item) &&
			   !sends_nothing(item) &&
			   (value_truth(*item) || item + 1 < list->items + list->count)) {
			stray = item;
		}
	}
	if (!events.count)
		return false;
	move_lengths_back(out, events.items, events.count);
	add_events(out, events.items, events.count, loop);
	if (stray)
		add_text(out, OPERATION_ERROR, stray->token,
			 "'%s' stands among the rows, but is no row", token_spelling(stray->token));
	return true;
}

static bool add_marked_pairs(struct operations *out, const struct list *list,
			     const struct loop *loop)
{
	struct event *events = source_allocate(out->source, list->count / 2, sizeof(*events));

	for (size_t i = 0; i < list->count / 2; i++)
		events[i] =
			row_event(out->source, list->items[2 * i].token, &list->items[2 * i], 2);
	add_events(out, events, list->count / 2, loop);
	out->is_evident = true;
	return true;
}

bool add_table(struct operations *out, const struct list *list, const struct loop *loop,
	       const struct token *place)
{
	bool has_rows = false, is_added;

	source_spend(out->source, list->count);
	for (size_t i = 0; i < list->count; i++)
		has_rows |= list->items[i].kind == VALUE_LIST;
	for (size_t i = 0; i < list->n_events; i++)
		has_rows |=
			list->events[i].kind == EVENT_CALL && list->events[i].words & WORD_COMMAND;
	source_descend(out->source, place);
	/* std::array has two pairs of braces. */
	bool is_wrapped = list->count == 1 && is_table_of_rows(out->source, list->items);

	is_added = has_rows	       ? add_rows(out, is_wrapped ? list->items->list : list, loop)
		   : has_markers(list) ? add_marked_pairs(out, list, loop)
				       : add_flat_table(out, list, loop, place);
	out->source->depth--;
	if (is_added && list->table)
		APPEND(out->source, out->parts, list->table);
	return is_added;
}
