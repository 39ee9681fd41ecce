/* The one evaluator of expressions, for C, Python and the preprocessor. */
#include "panels/import/source/parser.h"

#define ASSIGNMENTS "= += -= *= /= %= |= &= ^= <<= >>="

static struct value parse_assignment(struct parser *parser);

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

struct value evaluate_range(struct source *source, struct range range, bool is_skipped)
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

struct value parse_items(struct source *source, struct range range, bool is_skipped)
{
	size_t start = source->stack.count;

	for (struct token *at = range.at, *comma; at < range.end; at = comma + 1) {
		comma = range_find(source, (struct range){ at, range.end }, ",");
		if (comma > at)
			push_item(source, (struct range){ at, comma }, is_skipped);
	}
	return value_from_stack(source, start, range.at - 1);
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

struct value parse_binary(struct parser *parser, int lowest)
{
	struct value left = parse_unary(parser);

	for (int precedence; (precedence = next_precedence(parser)) >= lowest;) {
		bool is_negated = take(parser, "not");

		if (is_negated && !peek(parser, "in"))
			return value_unknown(parser->at - 1);
		const struct token *op = parser->at++;

		if (precedence < NOT_PRECEDENCE) {
			left = parse_logical(parser, precedence, left);
			continue;
		}
		is_negated |= token_is(op, "is") && take(parser, "not");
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

	if (!take(parser, source->is_python ? "if" : "?"))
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
	struct value no = take(parser, ": else") ? parse_assignment(parser) : condition;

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
