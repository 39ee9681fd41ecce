/* Constant values, their operators, and the variables that hold them. */
#include <math.h>

#include "panels/import/source/evaluate.h"

#define MAX_COMPUTED_LIST 4096
#define MAX_TUPLE 4
#define MAX_REAL 1e15

struct value value_unknown(const struct token *cause)
{
	return (struct value){ VALUE_UNKNOWN, .real = 1, .token = cause };
}

struct value value_integer(int64_t integer, const struct token *token)
{
	return (struct value){ VALUE_INTEGER, .integer = integer, .token = token };
}

struct value value_list(struct source *source, const struct value *items, size_t count,
			const struct token *token)
{
	struct list *list = source_allocate(source, 1, sizeof(*list));

	*list = (struct list){ items, count, list };
	return (struct value){ VALUE_LIST, .list = list, .token = token };
}

struct value value_from_stack(struct source *source, size_t start, const struct token *token)
{
	size_t count = source->stack.count - start;
	const struct value *items = count ? source->stack.items + start : NULL;

	source->stack.count = start;
	return value_list(source, source_copy(source, items, count, sizeof(*items)), count, token);
}

struct value value_tail(struct source *source, struct value list, int64_t start)
{
	if (start < 0 || (uint64_t)start > list.list->count)
		return value_unknown(list.token);
	struct value tail =
		value_list(source, list.list->items + start, list.list->count - start, list.token);

	((struct list *)tail.list)->whole = list.list->whole;
	return tail;
}

/* An unknown result with the same cause as @value. */
static struct value unknown_like(struct value value)
{
	struct value result = value_unknown(value.token);

	result.is_undeclared = value.is_undeclared;
	result.differs_by_class = value.differs_by_class;
	return result;
}

struct value value_index(struct source *source, struct value list, struct value index)
{
	if (list.kind != VALUE_LIST)
		return unknown_like(list);
	/* An index that is not defined is the user's choice, such as a rotation. */
	if (index.kind == VALUE_UNKNOWN)
		return value_unknown(index.token);
	const struct value *items = list.list->items;
	int64_t count = list.list->count;

	for (int64_t i = 0; list.list->is_dict && i < count; i++) {
		source_spend(source, 1);
		if (items[i].kind == VALUE_LIST && items[i].list->count == 2 &&
		    value_equals(items[i].list->items[0], index))
			return items[i].list->items[1];
	}
	if (list.list->is_dict || index.kind != VALUE_INTEGER || index.integer >= count ||
	    index.integer < (source->is_python ? -count : 0))
		return value_unknown(list.token);
	return items[index.integer < 0 ? index.integer + count : index.integer];
}

enum truth value_truth(struct value value)
{
	switch (value.kind) {
	case VALUE_INTEGER:
		return value.integer != 0;
	case VALUE_REAL:
		return value.real != 0;
	case VALUE_NONE:
		return TRUTH_NO;
	case VALUE_TEXT:
		return value.text->length != 0;
	case VALUE_LIST:
		return value.list->count != 0;
	default:
		return TRUTH_UNKNOWN;
	}
}

/* Only short lists of numbers, such as (width, height), are compared by their items. */
static bool are_equal_tuples(const struct list *a, const struct list *b)
{
	if (a->count != b->count || a->count > MAX_TUPLE)
		return false;
	for (size_t i = 0; i < a->count; i++) {
		if (a->items[i].kind != VALUE_INTEGER || b->items[i].kind != VALUE_INTEGER ||
		    a->items[i].integer != b->items[i].integer)
			return false;
	}
	return true;
}

bool value_equals(struct value a, struct value b)
{
	if (a.kind != b.kind)
		return false;
	switch (a.kind) {
	case VALUE_INTEGER:
		return a.integer == b.integer;
	case VALUE_REAL:
		return a.real == b.real;
	case VALUE_TEXT:
		return a.text == b.text;
	case VALUE_LIST:
		return a.list == b.list || are_equal_tuples(a.list, b.list);
	default:
		return a.kind == VALUE_NONE || a.token == b.token;
	}
}

uint32_t value_words(const struct value *value)
{
	return value->name ? value->name->words : 0;
}

bool value_has_key(const struct value *value, uint32_t words)
{
	return value->key && value->key->last_word & words;
}

const struct value *values_with_command_first(struct source *source, const struct value *values,
					      size_t count)
{
	size_t at = 0;

	while (at < count && values[at].key && !value_has_key(&values[at], WORD_COMMAND))
		at++;
	if (!at || at == count || !values[at].key)
		return values;
	struct value *sorted = source_copy(source, values, count, sizeof(*values));

	memcpy(sorted + 1, values, at * sizeof(*values));
	sorted[0] = values[at];
	return sorted;
}

bool value_is_undefined(const struct value *value)
{
	return value->kind == VALUE_UNKNOWN &&
	       (value->token->kind == TOKEN_INVALID ||
		((value->is_undeclared || value->differs_by_class) &&
		 value->token->symbol->words & WORD_CAPITALS));
}

struct value value_merge(struct value a, struct value b, const struct token *cause)
{
	struct value conflict = value_unknown(cause);

	if (value_equals(a, b))
		return a;
	/* A driver uses its own table unless its caller passes another. */
	if (a.kind == VALUE_LIST && b.kind != VALUE_LIST && !b.is_conflict)
		return a;
	if (b.kind == VALUE_LIST && a.kind != VALUE_LIST && !a.is_conflict)
		return b;
	conflict.is_conflict = a.kind == VALUE_LIST || b.kind == VALUE_LIST;
	return conflict;
}

static bool is_number(struct value value)
{
	return value.kind == VALUE_INTEGER || value.kind == VALUE_REAL;
}

static double to_real(struct value value)
{
	return value.kind == VALUE_REAL ? value.real : (double)value.integer;
}

/* Keeps track of `cause * factor + addend`, which delays and delay flags are written as. */
static struct value unknown_binary(const char *op, struct value left, struct value right)
{
	bool is_left = left.kind == VALUE_UNKNOWN &&
		       (!value_is_undefined(&right) || value_is_undefined(&left));
	struct value unknown = is_left ? left : right, other = is_left ? right : left;
	struct value result = unknown_like(unknown);

	result.addend = -1;
	if (!is_number(other) || op[1] || fabs(to_real(other)) > 1e6)
		return result;
	if (strchr("+|", *op) && !unknown.addend && other.kind == VALUE_INTEGER)
		result.addend = other.integer;
	else if (*op == '&' && other.kind == VALUE_INTEGER && other.integer == 0xff)
		result.addend = unknown.addend;
	else if (*op == '*')
		result.real = fmin(unknown.real * fabs(to_real(other)), MAX_REAL);
	else if (*op == '/' && is_left && fabs(to_real(other)) >= 1)
		result.real = unknown.real / fabs(to_real(other));
	return result;
}

static struct value list_binary(struct source *source, const char *op, struct value left,
				struct value right)
{
	const struct list *list = left.list;
	size_t start = source->stack.count;
	bool joins = *op == '+' && right.kind == VALUE_LIST;
	bool repeats = *op == '*' && right.kind == VALUE_INTEGER && right.integer >= 0 &&
		       right.integer <= MAX_COMPUTED_LIST &&
		       right.integer * list->count <= MAX_COMPUTED_LIST;

	if (!source->is_python && *op == '+' && right.kind == VALUE_INTEGER)
		return value_tail(source, left, right.integer);
	if (!source->is_python || (!joins && !repeats))
		return value_unknown(left.token);
	for (size_t i = 0; i < (repeats ? right.integer * list->count : list->count); i++)
		APPEND(source, source->stack, list->items[i % list->count]);
	for (size_t i = 0; joins && i < right.list->count; i++)
		APPEND(source, source->stack, right.list->items[i]);
	return value_from_stack(source, start, left.token);
}

static struct value integer_binary(const char *op, struct value left, struct value right)
{
	uint64_t a = left.integer, b = right.integer;
	bool cannot_divide = right.integer <= 0 || left.integer < 0;

	switch (*op) {
	case '+':
		return value_integer(a + b, left.token);
	case '-':
		return value_integer(a - b, left.token);
	case '*':
		return value_integer(a * b, left.token);
	case '&':
		return value_integer(a & b, left.token);
	case '|':
		return value_integer(a | b, left.token);
	case '^':
		return value_integer(a ^ b, left.token);
	case '/':
	case '%':
		return cannot_divide ? value_unknown(left.token)
				     : value_integer(*op == '/' ? a / b : a % b, left.token);
	default:
		return b > 63 ? value_unknown(left.token)
			      : value_integer(*op == '<' ? a << b : a >> b, left.token);
	}
}

static struct value real_binary(char op, struct value left, struct value right)
{
	double a = to_real(left), b = to_real(right);
	double result = op == '+'	 ? a + b
			: op == '-'	 ? a - b
			: op == '*'	 ? a * b
			: op == '/' && b ? a / b
					 : MAX_REAL;

	if (!(fabs(result) < MAX_REAL))
		return value_unknown(left.token);
	return (struct value){ VALUE_REAL, .real = result, .token = left.token };
}

static struct value contains(struct source *source, struct value item, struct value list)
{
	if (list.kind != VALUE_LIST)
		return value_unknown(list.token);
	source_spend(source, list.list->count);
	for (size_t i = 0; i < list.list->count; i++) {
		struct value each = list.list->items[i];

		if (list.list->is_dict)
			each = value_index(source, each, value_integer(0, NULL));
		if (each.kind == VALUE_UNKNOWN)
			return unknown_like(each);
		if (value_equals(each, item))
			return value_integer(1, item.token);
	}
	return value_integer(0, item.token);
}

struct value value_binary(struct source *source, const char *op, struct value left,
			  struct value right)
{
	bool are_numbers = is_number(left) && is_number(right);

	if (left.kind == VALUE_UNKNOWN || right.kind == VALUE_UNKNOWN)
		return unknown_binary(op, left, right);
	if (strcmp(op, "in") == 0)
		return contains(source, left, right);
	if (strchr("=!i", *op)) {
		bool is_equal =
			are_numbers ? to_real(left) == to_real(right) : value_equals(left, right);

		return value_integer(is_equal != (*op == '!'), left.token);
	}
	if (left.kind == VALUE_LIST)
		return list_binary(source, op, left, right);
	if (!are_numbers)
		return value_unknown(left.token);
	if (strchr("<>", *op) && op[1] != *op) {
		double excess = (to_real(left) - to_real(right)) * (*op == '<' ? -1 : 1);

		return value_integer(excess > 0 || (op[1] && excess == 0), left.token);
	}
	if (left.kind == VALUE_REAL || right.kind == VALUE_REAL ||
	    (source->is_python && strcmp(op, "/") == 0))
		return real_binary(*op, left, right);
	return integer_binary(op, left, right);
}

void variable_set(struct source *source, struct value *variable, struct value value, bool is_local)
{
	APPEND(source, source->undo, { variable, *variable, is_local });
	value.key = NULL;
	*variable = value;
	if (value.kind != VALUE_LIST)
		return;
	struct list *whole = (struct list *)value.list->whole;

	if (!whole->holders || whole->holders->variable != variable)
		whole->holders = source_copy(source, &(struct holder){ variable, whole->holders },
					     1, sizeof(struct holder));
}

void forget_aliases(struct source *source, const struct value *variable, const struct token *cause)
{
	const struct list *whole = variable->kind == VALUE_LIST ? variable->list->whole : NULL;

	for (const struct holder *at = whole ? whole->holders : NULL; at; at = at->next) {
		source_spend(source, 1);
		if (at->variable != variable && at->variable->kind == VALUE_LIST &&
		    at->variable->list->whole == whole)
			variable_set(source, at->variable, value_unknown(cause), false);
	}
}

void forget_list(struct source *source, const struct token *name)
{
	struct symbol *symbol = name->symbol;
	struct value *variable =
		token_is(name - 1, ".") && symbol->member.token ? &symbol->member : &symbol->value;

	if (variable->kind != VALUE_LIST || symbol->is_fixed)
		return;
	forget_aliases(source, variable, name);
	variable_set(source, variable, value_unknown(name), false);
}

void variables_restore(struct source *source, size_t mark)
{
	while (source->undo.count > mark) {
		const struct undo *undo = &source->undo.items[--source->undo.count];

		*undo->variable = undo->value;
	}
}

struct value value_or_size(const struct source *source, const struct token *name,
			   struct value value)
{
	const struct import_options *options = source->import->options;
	const struct symbol *symbol = name->symbol;

	if (value.kind != VALUE_UNKNOWN || !options->width || symbol->words & WORD_OTHER_SIZE ||
	    !(symbol->last_word & (WORD_WIDTH | WORD_HEIGHT)))
		return value;
	return value_integer(symbol->last_word & WORD_WIDTH ? options->width : options->height,
			     name);
}

struct value variable_get(struct source *source, const struct token *name)
{
	const struct symbol *symbol = name->symbol;

	struct value value = symbol->value;
	int64_t integer;

	if (!value.token && token_is_any(name, "None NULL nullptr"))
		return (struct value){ VALUE_NONE, .token = name };
	if (!value.token && name_constant(symbol->text, &integer))
		return value_integer(integer, name);
	if (!value.token) {
		value = value_unknown(name);
		value.is_undeclared = true;
	} else if (value.kind != VALUE_UNKNOWN) {
		value.token = name;
	}
	return value_or_size(source, name, value);
}
