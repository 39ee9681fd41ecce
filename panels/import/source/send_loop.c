/* Turns a loop into the operations of the table that it sends. */
#include "panels/import/source/operations.h"

void note_unread_table(struct operations *out, const struct list *list, const struct token *place)
{
	add_text(out, OPERATION_NOTE, place,
		 "the table %s is left out, because its layout is not known.",
		 list->table->name->symbol->text);
}

static void send_parameter_loop(struct operations *out, const struct event *event)
{
	const struct loop *loop = event->loop;
	const struct list *list = loop->list;
	size_t end = loop->end ? (size_t)loop->end : list->count;
	bool is_whole = !loop->first && end == list->count;

	if (loop->alters_values ||
	    (!is_whole && (!loop->indexes_by_counter || end > list->count))) {
		add_value(out, OPERATION_DATA, value_unknown(event->token), event->token);
		return;
	}
	if (list->table)
		APPEND(out->source, out->parts, list->table);
	for (size_t i = loop->first; i < end; i++)
		add_value(out, OPERATION_DATA, list->items[i], event->token);
	add_text(out, OPERATION_NOTE, event->token,
		 "this loop is taken to send %s%zu values of its table as parameters.",
		 is_whole ? "all " : "", end - (size_t)loop->first);
}

bool add_loop(struct operations *out, const struct event *event, bool has_command)
{
	const struct loop *loop = event->loop;
	const struct list *list = loop->list;
	bool is_flat = list && list->count && list->items->kind != VALUE_LIST;

	if (list &&
	    (loop->sends_commands || !has_command ||
	     (!is_flat && !loop->sends_single_parameters)) &&
	    add_table(out, list, loop, event->token)) {
		return true;
	}
	if (loop->sends_commands) {
		out->is_incomplete = true;
		add_text(out, OPERATION_NOTE, event->token,
			 "this loop is not followed, so the commands in it are left out.");
	} else if (is_flat && has_command) {
		send_parameter_loop(out, event);
	} else if (has_command) {
		add_value(out, OPERATION_DATA, value_unknown(event->token), event->token);
	} else if (list && list->table) {
		note_unread_table(out, list, event->token);
	}
	return has_command;
}
