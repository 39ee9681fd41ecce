/* Reads definitions of functions, classes, enums and variables, and plain statements. */
#include "panels/import/source/evaluate.h"

#define MAX_BUFFER 256
#define ATTRIBUTES "__attribute__ __declspec alignas const override noexcept final PROGMEM"

static int type_bits(struct range range)
{
	for (const struct token *at = range.at; at < range.end; at++) {
		uint32_t words = at->kind != TOKEN_NAME ? 0
				 : at->macro		? at->macro->words | at->symbol->words
							: at->symbol->words;

		if (token_is(at, "bool"))
			return 1;
		if (words & (WORD_8_BIT | WORD_16_BIT))
			return words & WORD_16_BIT ? 16 : 8;
	}
	return 0;
}

/* The last name in @range before any [, that is no attribute; or NULL. */
static struct token *declared_name(struct range range)
{
	struct token *name = NULL;

	for (struct token *at = range.at; at < range.end && !token_is(at, "[");
	     at = token_skip(at)) {
		if (at->kind == TOKEN_NAME && !token_is_any(at, ATTRIBUTES))
			name = at;
	}
	return name;
}

static void read_parameters(struct source *source, struct definition *function, struct range range)
{
	ARRAY(struct parameter) parameters = { 0 };

	for (struct token *at = range.at, *comma; at < range.end; at = comma + 1) {
		comma = range_find(source, (struct range){ at, range.end }, ",");
		struct token *equals = range_find(source, (struct range){ at, comma }, "=");
		struct token *name = declared_name((struct range){
			at, range_find(source, (struct range){ at, equals }, ":") });

		if (name && token_is_any(name, "self cls void"))
			continue;
		APPEND(source, parameters,
		       { name ? name->symbol : NULL,
			 type_bits((struct range){ at, name ? name : at }),
			 token_is_any(at, "* ...") || token_is(comma - 1, "..."),
			 { equals < comma ? equals + 1 : NULL, comma } });
	}
	function->parameters = parameters.items;
	function->n_parameters = parameters.count;
}

static struct class *define_class(struct source *source, struct symbol *name)
{
	if (!name->class) {
		name->class = source_allocate(source, 1, sizeof(*name->class));
		name->class->name = name;
	}
	return name->class;
}

struct definition *define_function(struct source *source, struct token *name, struct range body)
{
	struct definition *function = source_allocate(source, 1, sizeof(*function));

	*function = (struct definition){ name, source->class, body,
					 .same_name = name->symbol->functions };
	if (token_is(name - 1, "::") && name[-2].kind == TOKEN_NAME)
		function->class = define_class(source, name[-2].symbol);
	read_parameters(source, function, token_inside(name + 1));
	name->symbol->functions = function;
	name->is_recorded = true;
	if (body.at)
		APPEND(source, source->definitions, function);
	return function;
}

void define_table(struct source *source, struct token *name, struct value value, struct range range,
		  size_t first_event)
{
	if (value.kind != VALUE_LIST || value.list->whole != value.list || value.list->table ||
	    value.token < range.at || value.token >= range.end || value.token->kind == TOKEN_NAME)
		return;
	struct list *list = (struct list *)value.list;
	struct definition *table = source_allocate(source, 1, sizeof(*table));

	*table = (struct definition){ name, source->class, range, .list = list };
	list->table = table;
	list->n_events = source->events.count - first_event;
	if (list->n_events)
		list->events = source_copy(source, source->events.items + first_event,
					   list->n_events, sizeof(*list->events));
	source->events.count = first_event;
	if (!name->is_recorded)
		APPEND(source, source->definitions, table);
	name->is_recorded = true;
}

static void read_enum(struct source *source, struct range range)
{
	struct value next = value_integer(0, range.at);

	for (struct token *at = range.at, *comma; at < range.end; at = comma + 1) {
		comma = range_find(source, (struct range){ at, range.end }, ",");
		if (token_is(at + 1, "="))
			next = evaluate_constant(source, (struct range){ at + 2, comma });
		if (at->kind == TOKEN_NAME && !at->symbol->is_fixed)
			variable_set(source, &at->symbol->value, next, false);
		next = value_binary(source, "+", next, value_integer(1, at));
	}
}

static void read_class(struct source *source, struct token *keyword, struct token *brace)
{
	const struct class *outer = source->class;
	struct token *bases = range_find(source, (struct range){ keyword, brace }, ": (");

	if (keyword[1].kind == TOKEN_NAME) {
		struct class *class = define_class(source, keyword[1].symbol);
		struct range list =
			token_is(bases, "(") ? token_inside(bases) : (struct range){ bases, brace };
		struct token *base =
			declared_name((struct range){ list.at, range_find(source, list, ", <") });

		class->base = base ? base->symbol : NULL;
		class->body = token_inside(brace);
		source->class = class;
	}
	size_t mark = source->undo.count;

	read_statements(source, token_inside(brace));
	source->class = outer;
	/* Outside its classes, a constant that two of them define differently is unknown. */
	source_spend(source, source->undo.count - mark);
	for (size_t i = mark, end = source->undo.count; i < end; i++) {
		struct undo undo = source->undo.items[i];

		if (!undo.is_local ||
		    (undo.value.kind == VALUE_UNKNOWN && !undo.value.differs_by_class) ||
		    value_equals(undo.value, *undo.variable))
			continue;
		struct value unknown = value_unknown(token_named(
			source, brace, CONTAINER_OF(undo.variable, struct symbol, value)));

		unknown.differs_by_class = true;
		variable_set(source, undo.variable, unknown, false);
	}
}

/* The name before the parameters in the head of a function, or NULL. */
static struct token *function_name(struct range head)
{
	struct token *name = NULL;

	for (struct token *at = head.at; at < head.end; at = token_skip(at)) {
		if (name && token_is_any(at, ": ->"))
			break;
		if (at->kind == TOKEN_NAME && token_is(at + 1, "(") &&
		    !token_is_any(at, ATTRIBUTES))
			name = at;
	}
	return name;
}

static enum flow read_block_statement(struct source *source, struct range head)
{
	struct token *name = function_name(head), *brace = head.end;
	struct token *keyword = range_find(source, head, "enum class struct union");

	if (!brace->span) {
		record_event(source, EVENT_UNCLOSED, brace);
	} else if (keyword < brace && (source->is_python || !name)) {
		if (token_is(keyword, "enum"))
			read_enum(source, token_inside(brace));
		else
			read_class(source, keyword, brace);
	} else if (name && (!source->is_python || token_is(name - 1, "def"))) {
		if (!name->is_recorded)
			define_function(source, name, token_inside(brace));
	} else if (!token_is(head.at, "except")) {
		return read_statements(source, token_inside(brace));
	}
	return FLOW_NEXT;
}

/* The members of a struct are kept by name. Where two structs disagree, the member is unknown. */
static struct value read_struct(struct source *source, struct value value)
{
	for (size_t i = 0; i < value.list->count; i++) {
		struct value item = value.list->items[i];
		struct value *member = item.key ? &((struct symbol *)item.key)->member : NULL;

		if (member && member->token)
			item = value_merge(*member, item,
					   token_named(source, item.token, item.key));
		if (member)
			variable_set(source, member, item, false);
	}
	return value_unknown(value.token);
}

/* An array that has a size gets zeros after its initial values, and unknowns if it has none. */
static struct value pad_array(struct source *source, struct token *name, struct value value)
{
	struct value size = evaluate_constant(source, token_inside(name + 1));
	size_t count = value.kind == VALUE_LIST ? value.list->count : 0;

	if (size.kind != VALUE_INTEGER || size.integer > MAX_BUFFER ||
	    size.integer <= (int64_t)count || (count && value.list->items[0].kind != VALUE_INTEGER))
		return value;
	struct value *items = source_allocate(source, size.integer, sizeof(*items));

	source_spend(source, size.integer);
	for (size_t i = 0; i < (size_t)size.integer; i++)
		items[i] = i < count ? value.list->items[i]
			   : count   ? value_integer(0, name)
				     : value;
	return value_list(source, items, size.integer, value.token);
}

static void read_declarator(struct source *source, struct range range, bool is_container)
{
	struct token *equals = range_find(source, range, "= {");
	struct token *name = declared_name((struct range){ range.at, equals });
	struct range initial = { equals + token_is(equals, "="), range.end };
	size_t first_event = source->events.count;

	if (!name)
		return;
	struct value value = equals < range.end ? evaluate(source, initial) : value_unknown(name);

	if (token_is(name + 1, "[")) {
		value = pad_array(source, name, value);
	} else if (value.kind == VALUE_LIST && token_is(initial.at, "{") && !is_container) {
		value = read_struct(source, value);
		/* Macros among a struct's initial values send nothing. */
		source->events.count = first_event;
	} else if (value.kind == VALUE_UNKNOWN && !value_is_undefined(&value) && value.real == 1 &&
		   !value.is_conflict) {
		value = value_unknown(name);
	}
	if (equals < range.end)
		define_table(source, name, value, initial, first_event);
	if (!name->symbol->is_fixed && (equals < range.end || !token_is(range.at, "extern")))
		variable_set(source, &name->symbol->value, value, true);
}

/* Whether the brackets after @name hold parameters, and not arguments. */
static bool is_prototype(struct token *name)
{
	const struct token *first = name + 2;

	if (name->starts_line && !token_is(name - 1, "void"))
		return false;
	return (name[-1].kind == TOKEN_NAME || token_is(name - 1, "*")) &&
	       (token_is_any(first, ") void") ||
		(first->kind == TOKEN_NAME &&
		 (first[1].kind == TOKEN_NAME || token_is_any(first + 1, "* &") ||
		  strstr(first->symbol->text, "_t") || token_is_any(first, "int char u8 u16"))));
}

static void read_c_statement(struct source *source, struct range statement)
{
	struct range head = { statement.at, range_find(source, statement, "= , {") };
	struct token *function = function_name(head), *name = declared_name(head);

	if (function && function > head.at && is_prototype(function)) {
		if (!function->is_recorded)
			define_function(source, function, (struct range){ 0 });
		return;
	}
	if (function || !name || name == head.at || head.at->kind != TOKEN_NAME ||
	    range_find(source, head, ". -> += -= *= /= %= |= &= ^= <<= >>= ++ -- (") < name ||
	    range_find(source, head, "+= -= *= /= %= |= &= ^= <<= >>= . ->") < head.end) {
		if (!read_bus_write(source, statement))
			evaluate_loosely(source, statement);
		return;
	}
	bool is_container = range_find(source, head, "<") < head.end;

	for (struct token *at = statement.at, *comma; at < statement.end; at = comma + 1) {
		comma = range_find(source, (struct range){ at, statement.end }, ",");
		read_declarator(source, (struct range){ at, comma }, is_container);
	}
}

/* The evaluator assigns to one name. This handles `name: type = ...` and `a, b = ...`. */
static void read_python_statement(struct source *source, struct range statement)
{
	struct token *equals = range_find(source, statement, "=");
	struct range left = { statement.at,
			      range_find(source, (struct range){ statement.at, equals }, ":") };
	struct range right = { equals + 1, statement.end };
	bool unpacks = range_find(source, left, ",") < left.end;
	size_t first_event = source->events.count;

	if (token_is_any(statement.at, "import from global @"))
		return;
	bool is_tuple = equals < statement.end && range_find(source, right, ",") < right.end;

	if (equals == statement.end || (left.end == equals && !unpacks && !is_tuple)) {
		evaluate_loosely(source, statement);
		return;
	}
	struct value value = is_tuple ? evaluate_items(source, right) : evaluate(source, right);
	int64_t index = 0;

	for (struct token *at = left.at, *comma; at < left.end; at = comma + 1, index++) {
		comma = range_find(source, (struct range){ at, left.end }, ",");
		struct token *name = comma - 1;
		bool is_member = token_is(name - 1, ".");
		struct token *bracket = range_find(source, (struct range){ at, comma }, "[");

		if (bracket < comma && bracket[-1].kind == TOKEN_NAME)
			forget_list(source, bracket - 1);
		if (name->kind != TOKEN_NAME || name->symbol->is_fixed)
			continue;
		if (!unpacks)
			define_table(source, name, value, (struct range){ equals, right.end },
				     first_event);
		variable_set(source, is_member ? &name->symbol->member : &name->symbol->value,
			     unpacks ? value_index(source, value, value_integer(index, name))
				     : value,
			     !is_member);
	}
}

/* The { that opens the body of a function, class or block; or where the statement ends. */
static struct token *find_body(struct source *source, struct range range)
{
	bool has_value = false;
	struct token *at = range.at;

	for (; at < range.end && !token_is(at, ";"); at = token_skip(at)) {
		source_spend(source, 1);
		has_value |= token_is_any(at, "= return");
		if (token_is(at, "{") && (source->is_python ? at->span && token_is(at + 1, ";")
							    : !has_value && !token_is(at - 1, "]")))
			break;
		/* Python's `if x: y` has no line end after its brace. */
		if (token_is(at, "{") && source->is_python && token_is(at + at->span - 1, ";"))
			break;
		/* Pasted code may lack its semicolons. */
		if (!source->is_python && at > range.at && at->starts_line &&
		    at->kind == TOKEN_NAME &&
		    ((token_is(at - 1, ")") && !token_is_any(at, ATTRIBUTES)) ||
		     token_is_any(at, "if else for while switch void static")))
			break;
	}
	return MIN(at, range.end);
}

struct token *plain_statement_end(struct source *source, struct range range)
{
	struct token *end = find_body(source, range);

	return end < range.end && token_is_any(end, "; {") ? MIN(token_skip(end), range.end) : end;
}

enum flow read_plain_statement(struct source *source, struct range statement)
{
	struct range head = { statement.at, find_body(source, statement) };

	if (head.end < statement.end && token_is(head.end, "{"))
		return read_block_statement(source, head);
	if (head.at >= head.end)
		return FLOW_NEXT;
	(source->is_python ? read_python_statement : read_c_statement)(source, head);
	record_dc_pin(source, head);
	return FLOW_NEXT;
}
