/* Evaluates operands: literals, names, calls, indexes, casts and unary operators. */
#include "panels/import/source/parser.h"

/* Passes a bracket and its contents, and gives the contents. */
static struct range take_brackets(struct parser *parser)
{
	struct token *bracket = parser->at;

	if (!bracket->span)
		record_event(parser->source, EVENT_UNCLOSED, bracket);
	parser->at = MIN(token_skip(bracket), parser->end);
	return token_inside(bracket);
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

bool has_target(const struct parser *parser, const struct token *end)
{
	return parser->target.variable && parser->target.end == end && !parser->is_skipped;
}

void store(struct parser *parser, struct value value)
{
	struct source *source = parser->source;
	struct value *variable = parser->target.variable, index = parser->target.index;

	if (parser->target.has_index)
		forget_aliases(source, variable, parser->target.name);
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

/* The name after the . or -> that follows @object. */
static struct value parse_member(struct parser *parser, struct value object)
{
	struct token *name = parser->at;

	if (name + 1 >= parser->end || !is_builtin_method(parser->source, name, object))
		return parse_name(parser, name - 2);
	parser->at++;
	struct value arguments =
		parse_items(parser->source, take_brackets(parser), parser->is_skipped);

	return evaluate_method(parser->source, name, object, arguments.list);
}

static struct value parse_postfix(struct parser *parser)
{
	struct value value = parse_primary(parser);

	while (peek(parser, ". -> :: [ ++ --")) {
		struct token *op = parser->at;

		if (token_is(op, "[")) {
			bool is_variable = has_target(parser, op);
			struct range inside = take_brackets(parser);
			struct value index =
				evaluate_range(parser->source, inside, parser->is_skipped);

			if (parser->source->is_python &&
			    range_find(parser->source, inside, ":") < inside.end)
				value = evaluate_slice(parser->source, value, inside);
			else
				value = value_index(parser->source, value, index);
			if (is_variable) {
				parser->target.index =
					parser->target.has_index ? value_unknown(op) : index;
				parser->target.has_index = true;
				parser->target.end = parser->at;
			}
		} else if (take(parser, "++ --")) {
			if (has_target(parser, op))
				increment(parser, op, value);
		} else if (++parser->at < parser->end && parser->at->kind == TOKEN_NAME) {
			/* Methods such as append() change a list. */
			if (value.kind == VALUE_LIST && has_target(parser, op) &&
			    token_is_any(parser->at, "append extend insert pop push_back remove "
						     "reverse sort clear fill update")) {
				forget_aliases(parser->source, parser->target.variable, parser->at);
				store(parser, value_unknown(parser->at));
			}
			value = parse_member(parser, value);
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

struct value parse_unary(struct parser *parser)
{
	const struct token *op = parser->at;
	struct value value;

	source_spend(parser->source, 1);
	source_descend(parser->source, op - (op >= parser->end));
	if (parser->source->is_python && take(parser, "not")) {
		value = apply_unary(parser, op, parse_binary(parser, NOT_PRECEDENCE));
	} else if (op < parser->end && is_cast(parser)) {
		take_brackets(parser);
		value = apply_unary(parser, op, parse_unary(parser));
	} else if (take(parser, "- + ! ~ * & ++ -- await")) {
		value = apply_unary(parser, op, parse_unary(parser));
	} else {
		value = parse_postfix(parser);
	}
	parser->source->depth--;
	return value;
}
