/* The one evaluator of expressions, for C, Python and the preprocessor. */
#include "panels/import/source/evaluate.h"

#define ASSIGNMENTS "= += -= *= /= %= |= &= ^= <<= >>="
#define NOT_PRECEDENCE 3

struct parser {
	struct source *source;
	struct token *at, *end;
	/* In an operand that is never evaluated, calls and assignments do nothing. */
	bool is_skipped;

	/* The variable, or item of one, that the tokens before `target.end` name. */
	struct {
		struct value *variable;
		struct token *name, *end;
		bool has_index;
		struct value index;
	} target;
};

static struct value parse_assignment(struct parser *parser);
static struct value parse_binary(struct parser *parser, int precedence);

static bool peek(const struct parser *parser, const char *texts)
{
	return parser->at < parser->end && token_is_any(parser->at, texts);
}

static bool accept(struct parser *parser, const char *texts)
{
	bool is_there = peek(parser, texts);

	parser->at += is_there;
	return is_there;
}

/* Passes a bracket and its contents, and gives the contents. */
static struct range take_brackets(struct parser *parser)
{
	struct token *bracket = parser->at;

	if (!bracket->span)
		record_event(parser->source, EVENT_UNCLOSED, bracket);
	parser->at = MIN(token_skip(bracket), parser->end);
	return token_inside(bracket);
}

/* The name of a constant or a macro that is the whole of @range. */
static const struct symbol *name_of(struct range range)
{
	const struct token *last = range.end - 1;

	if (range.at->macro && range.at->macro == last->macro)
		return range.at->macro;
	if (last->kind == TOKEN_NAME && (last == range.at || token_is_any(last - 1, ". -> ::")))
		return last->symbol;
	return NULL;
}

static struct value evaluate_range(struct source *source, struct range range, bool is_skipped)
{
	struct parser parser = { source, range.at, range.end, is_skipped };

	if (range.at >= range.end)
		return value_unknown(range.at - 1);
	struct value value = parse_assignment(&parser);

	if (parser.at < parser.end)
		value = value_unknown(parser.at);
	value.name = name_of(range);
	value.key = NULL;
	return value;
}

/* Pushes an item, which may be `name=value`, `.name = value`, `key: value` or `*list`. */
static void push_item(struct source *source, struct range item, bool is_skipped)
{
	struct token *key = item.at + token_is(item.at, ".");
	struct token *colon = source->is_python ? range_find(source, item, ":") : item.end;
	bool has_key = key + 1 < item.end && key->kind == TOKEN_NAME && token_is(key + 1, "=") &&
		       (source->is_python || key > item.at);
	bool is_spread = source->is_python && token_is(item.at, "*");
	size_t start = source->stack.count;

	if (colon < item.end && !has_key) {
		APPEND(source, source->stack, evaluate(source, (struct range){ item.at, colon }));
		APPEND(source, source->stack,
		       evaluate(source, (struct range){ colon + 1, item.end }));
		APPEND(source, source->stack, value_from_stack(source, start, item.at));
		return;
	}
	item.at = has_key ? key + 2 : item.at + is_spread;
	struct value value = evaluate_range(source, item, is_skipped);

	value.key = has_key ? key->symbol : NULL;
	if (!is_spread || value.kind != VALUE_LIST)
		APPEND(source, source->stack, value);
	for (size_t i = 0; is_spread && value.kind == VALUE_LIST && i < value.list->count; i++)
		APPEND(source, source->stack, value.list->items[i]);
}

static struct value parse_items(struct source *source, struct range range, bool is_skipped)
{
	size_t start = source->stack.count;

	for (struct token *at = range.at, *comma; at < range.end; at = comma + 1) {
		comma = range_find(source, (struct range){ at, range.end }, ",");
		if (comma > at)
			push_item(source, (struct range){ at, comma }, is_skipped);
	}
	return value_from_stack(source, start, range.at - 1);
}

static struct value parse_bytes(struct parser *parser)
{
	struct source *source = parser->source;
	const struct token *first = parser->at;
	size_t start = source->stack.count;

	for (; parser->at < parser->end && parser->at->kind == TOKEN_BYTES; parser->at++) {
		for (size_t i = 0; i < parser->at->symbol->length; i++)
			APPEND(source, source->stack,
			       value_integer((uint8_t)parser->at->symbol->text[i], parser->at));
	}
	struct value value = value_from_stack(source, start, first);

	((struct list *)value.list)->is_bytes_literal = true;
	return value;
}

static struct value parse_brackets(struct parser *parser)
{
	struct source *source = parser->source;
	const struct token *bracket = parser->at;
	struct range inside = take_brackets(parser);

	if (token_is(bracket, "(") && inside.at < inside.end &&
	    range_find(source, inside, ",") == inside.end)
		return evaluate_range(source, inside, parser->is_skipped);
	struct value value = parse_items(source, inside, parser->is_skipped);

	((struct list *)value.list)->is_dict = source->is_python && token_is(bracket, "{");
	return value;
}

static struct value parse_name(struct parser *parser, const struct token *receiver)
{
	struct source *source = parser->source;
	struct token *name = parser->at++;
	struct symbol *symbol = name->symbol;
	bool is_member = receiver && !token_is(receiver, "this") && !token_is(receiver + 1, "::");

	if (token_is_any(name, "static_cast reinterpret_cast const_cast"))
		parser->at = range_find(source, (struct range){ name, parser->end }, "(");
	if (peek(parser, "(")) {
		struct value arguments =
			parse_items(source, take_brackets(parser), parser->is_skipped);

		return parser->is_skipped ? value_unknown(name)
					  : follow_call(source, name, receiver, arguments.list);
	}
	parser->target.variable = symbol->is_fixed ? NULL
				  : is_member	   ? &symbol->member
						   : &symbol->value;
	parser->target.name = name;
	parser->target.end = parser->at;
	parser->target.has_index = false;
	if (!is_member || symbol->is_fixed)
		return variable_get(source, name);
	if (symbol->member.token)
		return value_or_size(source, name, symbol->member);
	/* In Python this may be a constant of a class or a module. */
	return source->is_python ? variable_get(source, name)
				 : value_or_size(source, name, value_unknown(name));
}

static struct value parse_primary(struct parser *parser)
{
	struct token *token = parser->at;

	if (token >= parser->end)
		return value_unknown(token - 1);
	if (token->kind == TOKEN_NAME)
		return parse_name(parser, NULL);
	if (token->kind == TOKEN_BYTES)
		return parse_bytes(parser);
	if (token_is_any(token, "( [ {"))
		return parse_brackets(parser);
	parser->at++;
	if (token->kind == TOKEN_INTEGER)
		return value_integer(token->integer, token);
	if (token->kind == TOKEN_REAL)
		return (struct value){ VALUE_REAL, .real = token->real, .token = token };
	if (token->kind == TOKEN_TEXT)
		return (struct value){ VALUE_TEXT, .text = token->symbol, .token = token };
	return value_unknown(token);
}

static bool has_target(const struct parser *parser, const struct token *end)
{
	return parser->target.variable && parser->target.end == end && !parser->is_skipped;
}

static void store(struct parser *parser, struct value value)
{
	struct source *source = parser->source;
	struct value *variable = parser->target.variable, index = parser->target.index;

	if (!parser->target.has_index) {
		variable_set(source, variable, value,
			     source->is_python && variable == &parser->target.name->symbol->value);
	} else if (variable->kind == VALUE_LIST && index.kind == VALUE_INTEGER &&
		   (uint64_t)index.integer < variable->list->count && !variable->list->is_dict) {
		size_t count = variable->list->count;
		struct value *items =
			source_copy(source, variable->list->items, count, sizeof(value));

		items[index.integer] = value;
		variable_set(source, variable, value_list(source, items, count, variable->token),
			     false);
	} else {
		variable_set(source, variable, value_unknown(parser->target.name), false);
	}
}

static struct value increment(struct parser *parser, const struct token *op, struct value value)
{
	value = value_binary(parser->source, token_is(op, "++") ? "+" : "-", value,
			     value_integer(1, op));
	store(parser, value);
	return value;
}

static struct value parse_postfix(struct parser *parser)
{
	struct value value = parse_primary(parser);

	while (peek(parser, ". -> :: [ ++ --")) {
		struct token *op = parser->at;

		if (token_is(op, "[")) {
			bool is_variable = has_target(parser, op);
			struct value index = evaluate_range(parser->source, take_brackets(parser),
							    parser->is_skipped);

			value = value_index(parser->source, value, index);
			if (is_variable) {
				parser->target.index =
					parser->target.has_index ? value_unknown(op) : index;
				parser->target.has_index = true;
				parser->target.end = parser->at;
			}
		} else if (accept(parser, "++ --")) {
			if (has_target(parser, op))
				increment(parser, op, value);
		} else if (++parser->at < parser->end && parser->at->kind == TOKEN_NAME) {
			/* Methods such as append() change a list. */
			if (value.kind == VALUE_LIST && has_target(parser, op) &&
			    token_is_any(parser->at, "append extend insert pop push_back"))
				store(parser, value_unknown(parser->at));
			value = parse_name(parser, op - 1);
		}
	}
	return value;
}

/* Whether the bracket at parser->at holds a C type. */
static bool is_cast(const struct parser *parser)
{
	struct range inside = token_inside(parser->at);
	const struct token *next = inside.end + 1;

	if (parser->source->is_python || !token_is(parser->at, "(") || inside.at == inside.end ||
	    next >= parser->end || inside.at->kind != TOKEN_NAME || inside.at->symbol->value.token)
		return false;
	for (struct token *at = inside.at; at < inside.end; at = token_skip(at)) {
		if (at->kind != TOKEN_NAME && !token_is_any(at, "* [ ::"))
			return false;
	}
	return next->kind != TOKEN_PUNCTUATOR || token_is_any(next, "( { ~ !") ||
	       token_is(inside.end - 1, "*");
}

static struct value apply_unary(struct parser *parser, const struct token *op, struct value value)
{
	struct source *source = parser->source;

	if (token_is(op, "(")) {
		bool is_byte = op[op->span - 1].kind == TOKEN_NAME &&
			       op[op->span - 1].symbol->words & WORD_8_BIT;

		if (is_byte && value.kind == VALUE_INTEGER)
			value.integer &= 0xff;
	} else if (token_is_any(op, "! not")) {
		if (value.kind != VALUE_UNKNOWN)
			return value_integer(!value_truth(value), op);
	} else if (token_is(op, "-")) {
		return value_binary(source, "-", value_integer(0, op), value);
	} else if (token_is(op, "~")) {
		return value_binary(source, "^", value_integer(-1, op), value);
	} else if (token_is(op, "*")) {
		parser->target.index = value_unknown(op);
		parser->target.has_index = true;
		return value_index(source, value, value_integer(0, op));
	} else if (token_is_any(op, "++ --") && has_target(parser, parser->at)) {
		return increment(parser, op, value);
	} else if (token_is(op, "&") && value.kind == VALUE_INTEGER) {
		if (has_target(parser, parser->at) && parser->target.has_index &&
		    parser->target.variable->kind == VALUE_LIST)
			return value_tail(source, *parser->target.variable,
					  parser->target.index.integer);
		return value_list(source, source_copy(source, &value, 1, sizeof(value)), 1, op);
	}
	return value;
}

static struct value parse_unary(struct parser *parser)
{
	const struct token *op = parser->at;
	struct value value;

	source_spend(parser->source, 1);
	source_descend(parser->source, op - (op >= parser->end));
	if (parser->source->is_python && accept(parser, "not")) {
		value = apply_unary(parser, op, parse_binary(parser, NOT_PRECEDENCE));
	} else if (op < parser->end && is_cast(parser)) {
		take_brackets(parser);
		value = apply_unary(parser, op, parse_unary(parser));
	} else if (accept(parser, "- + ! ~ * & ++ -- await")) {
		value = apply_unary(parser, op, parse_unary(parser));
	} else {
		value = parse_postfix(parser);
	}
	parser->source->depth--;
	return value;
}

/* 0 if no binary operator comes next. Python's comparisons bind more loosely than C's. */
static int next_precedence(const struct parser *parser)
{
	static const char *const c[] = { "|| or",     "&& and", "|",   "^",	"&", "== !=",
					 "< > <= >=", "<< >>",	"+ -", "* / %", NULL };
	static const char *const python[] = { "or",    "and", "== != < > <= >= is in not",
					      "|",     "^",   "&",
					      "<< >>", "+ -", "* / // %",
					      NULL };
	const char *const *levels = parser->source->is_python ? python : c;

	for (int i = 0; parser->at < parser->end && levels[i]; i++) {
		if (token_is_any(parser->at, levels[i]))
			return i + 1;
	}
	return 0;
}

static struct value parse_logical(struct parser *parser, int precedence, struct value left)
{
	enum truth decisive = precedence == 1 ? TRUTH_YES : TRUTH_NO;
	bool was_skipped = parser->is_skipped;

	parser->is_skipped |= value_truth(left) == decisive;
	struct value right = parse_binary(parser, precedence + 1);

	parser->is_skipped = was_skipped;
	if (value_truth(left) == decisive ||
	    (left.kind == VALUE_UNKNOWN && value_truth(right) != decisive))
		right = left;
	if (parser->source->is_python || right.kind == VALUE_UNKNOWN)
		return right;
	return value_integer(value_truth(right), right.token);
}

static struct value parse_binary(struct parser *parser, int lowest)
{
	struct value left = parse_unary(parser);

	for (int precedence; (precedence = next_precedence(parser)) >= lowest;) {
		bool is_negated = accept(parser, "not");

		if (is_negated && !peek(parser, "in"))
			return value_unknown(parser->at - 1);
		const struct token *op = parser->at++;

		if (precedence < NOT_PRECEDENCE) {
			left = parse_logical(parser, precedence, left);
			continue;
		}
		is_negated |= token_is(op, "is") && accept(parser, "not");
		left = value_binary(parser->source, op->symbol->text, left,
				    parse_binary(parser, precedence + 1));
		if (is_negated && left.kind == VALUE_INTEGER)
			left.integer = !left.integer;
	}
	return left;
}

/* Python's `yes if condition else no`, or C's `condition ? yes : no`. */
static struct value parse_conditional(struct parser *parser)
{
	struct source *source = parser->source;
	struct value yes = parse_binary(parser, 1), condition = yes;
	bool was_skipped = parser->is_skipped;

	if (!accept(parser, source->is_python ? "if" : "?"))
		return yes;
	if (source->is_python)
		condition = parse_binary(parser, 1);
	enum truth truth = value_truth(condition);

	if (truth == TRUTH_UNKNOWN)
		record_branch(source, condition);
	parser->is_skipped = was_skipped || truth == TRUTH_NO;
	if (!source->is_python)
		yes = parse_assignment(parser);
	if (truth == TRUTH_UNKNOWN)
		record_event(source, EVENT_ELSE, condition.token);
	parser->is_skipped = was_skipped || truth == TRUTH_YES;
	struct value no = accept(parser, ": else") ? parse_assignment(parser) : condition;

	parser->is_skipped = was_skipped;
	if (truth != TRUTH_UNKNOWN)
		return truth ? yes : no;
	record_event(source, EVENT_END_BRANCH, condition.token);
	yes = value_merge(yes, no, condition.token);
	yes.is_undeclared |= yes.token == condition.token && condition.is_undeclared;
	return yes;
}

static struct value parse_assignment(struct parser *parser)
{
	struct source *source = parser->source;

	source_descend(source, parser->at - (parser->at >= parser->end));
	struct value value = parse_conditional(parser);

	if (peek(parser, ASSIGNMENTS)) {
		struct parser left = *parser;
		const struct symbol *op = parser->at++->symbol;
		size_t first_event = source->events.count;
		struct value right = parse_assignment(parser);
		char binary[3] = "";

		memcpy(binary, op->text, op->length - 1);
		value = *binary ? value_binary(source, binary, value, right) : right;
		if (has_target(&left, left.at)) {
			define_table(source, left.target.name, value,
				     (struct range){ left.at, parser->at }, first_event);
			store(&left, value);
		}
	}
	source->depth--;
	return value;
}

struct value evaluate(struct source *source, struct range range)
{
	return evaluate_range(source, range, false);
}

struct value evaluate_constant(struct source *source, struct range range)
{
	size_t first_event = source->events.count;
	struct value value = evaluate(source, range);

	source->events.count = first_event;
	return value;
}

struct value evaluate_items(struct source *source, struct range range)
{
	return parse_items(source, range, false);
}

void evaluate_loosely(struct source *source, struct range range)
{
	struct parser parser = { source, range.at, range.end };

	while (parser.at < parser.end)
		parse_assignment(&parser);
}
