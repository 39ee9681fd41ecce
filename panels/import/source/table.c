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
			if (!events.count && is_other_row(item->list))
				return false;
			APPEND(source, events,
			       row_event(source, item->token, item->list->items,
					 item->list->count));
			out->is_evident |= is_evident_row(item->list);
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
	is_added = has_rows	       ? add_rows(out, list, loop)
		   : has_markers(list) ? add_marked_pairs(out, list, loop)
				       : add_flat_table(out, list, loop, place);
	out->source->depth--;
	if (is_added && list->table)
		APPEND(out->source, out->parts, list->table);
	return is_added;
}
