/* Reads every function and table of a file, and keeps those that hold commands. */
#include "panels/import/source/choose.h"

#define TOP_LEVEL "top-level"
#define MAX_CLASS_DEPTH 4

static const struct list no_arguments;

/* Classes often use the same names for different constants, so each is read again before use. */
static void read_class_constants(struct source *source, const struct class *class, int depth)
{
	if (!class || depth == MAX_CLASS_DEPTH)
		return;
	read_class_constants(source, find_class(class->base), depth + 1);
	source->class = class;
	read_statements(source, class->body);
	source->class = NULL;
}

static struct operations operations_since(struct source *source, size_t first)
{
	struct operations operations = { source };

	if (source->events.count > first)
		add_events(&operations, source->events.items + first, source->events.count - first,
			   NULL);
	source->events.count = first;
	resolve_branches(&operations);
	return operations;
}

struct operations read_call(struct source *source, struct definition *function,
			    const struct list *arguments)
{
	size_t first = source->events.count;

	source->object_class = function->class;
	enter_function(source, function, arguments);
	source->object_class = NULL;
	return operations_since(source, first);
}

struct operations read_function(struct source *source, struct definition *function)
{
	size_t first = source->events.count;

	source->object_class = function->class;
	read_class_constants(source, function->class, 0);
	if (source->is_python && function->class && !token_is(function->name, "__init__")) {
		struct definition *constructor = find_function(
			source, source_intern_name(source, "__init__", strlen("__init__")),
			function->class, 0);

		/* The constructor is read for its attributes, and must not call this method. */
		function->is_active = true;
		if (constructor && is_derived(function->class, constructor->class))
			enter_function(source, constructor, &no_arguments);
	}
	source->events.count = first;
	return read_call(source, function, &no_arguments);
}

static size_t weigh(const struct operations *operations)
{
	size_t weight = 0;

	for (size_t i = 0; i < operations->list.count; i++) {
		const struct operation *operation = &operations->list.items[i];

		if (operation->kind == OPERATION_COMMAND)
			weight += operation->value.kind == VALUE_INTEGER
					  ? !is_window_command(operation->value.integer)
					  : value_is_undefined(&operation->value);
	}
	return weight;
}

static void add_candidate(struct source *source, struct choice *choice,
			  struct definition *definition, struct operations operations,
			  size_t weight)
{
	if (!weight)
		return;
	struct candidate *candidate = source_allocate(source, 1, sizeof(*candidate));
	const struct symbol *name = definition->name ? definition->name->symbol : NULL;

	*candidate = (struct candidate){ definition, operations, name ? name->text : TOP_LEVEL,
					 weight, name ? name->words : 0 };
	/* "lcd_sleep_out" is no init sequence, but "init_after_sleep" is. */
	if (candidate->words & WORD_INIT && !(candidate->words & (WORD_DRAW | WORD_WINDOW)))
		candidate->words &= ~NOT_INIT;
	if (operations.is_incomplete)
		candidate->words &= ~(WORD_INIT | WORD_START);
	candidate->is_eligible = !(candidate->words & NOT_INIT);
	definition->candidate = candidate;
	APPEND(source, choice->all, candidate);
}

static void consider_table(struct source *source, struct choice *choice, struct definition *table)
{
	struct operations operations = { source };
	uint32_t words = table->name->symbol->words;
	bool is_named = words & (WORD_INIT | WORD_COMMAND) || source->import->options->sequences;

	if (add_table(&operations, table->list, table->loop, table->name)) {
		resolve_branches(&operations);
		if (operations.is_evident || is_named || words & WORD_SLEEP)
			add_candidate(source, choice, table, operations, weigh(&operations));
	} else if (words & WORD_INIT && table->list->count > 2 &&
		   table->list->items->kind != VALUE_TEXT) {
		operations.is_circuitpython =
			table->list->is_bytes_literal ||
			strcasestr(table->name->symbol->text, "init_sequence");
		add_text(
			&operations, OPERATION_ERROR, table->name,
			table->list->items->kind == VALUE_INTEGER &&
					table->list->items->integer > 0xff
				? "the words of %s are wider than a byte, and it is not known what "
				  "their bits mean. Write one byte for each command and parameter"
				: "no known layout of commands and counts ends exactly at the end "
				  "of %s. "
				  "Is a count wrong, or the table cut short?",
			table->name->symbol->text);
		add_candidate(source, choice, table, operations, 1);
	}
}

void find_candidates(struct source *source, struct choice *choice)
{
	struct definition *top_level = source_allocate(source, 1, sizeof(*top_level));

	/* The first and the last token are TOKEN_END. */
	top_level->body = (struct range){ source->tokens.items + 2,
					  source->tokens.items + source->tokens.count - 2 };
	read_statements(source, top_level->body);
	struct operations operations = operations_since(source, 0);
	size_t mark = source->undo.count;

	add_candidate(source, choice, top_level, operations, weigh(&operations));
	/* Reading a function adds its local tables to the definitions. */
	for (size_t i = 0; i < source->definitions.count; i++) {
		struct definition *definition = source->definitions.items[i];

		if (definition->list ||
		    (definition->name->symbol->words & (WORD_DRAW | WORD_INIT)) == WORD_DRAW)
			continue;
		operations = read_function(source, definition);
		variables_restore(source, mark);
		add_candidate(source, choice, definition, operations, weigh(&operations));
	}
	/* By now each table knows the loop that sends it. */
	for (size_t i = 0; i < source->definitions.count; i++) {
		if (source->definitions.items[i]->list)
			consider_table(source, choice, source->definitions.items[i]);
	}
}
