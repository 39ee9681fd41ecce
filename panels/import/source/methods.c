/* Python's slices, and its methods of numbers and dicts. */
#include "panels/import/source/evaluate.h"

#define MAX_INTEGER_BYTES 4

/* One end of a slice of @count items; -1 if it is not known. */
static int64_t slice_end(struct source *source, struct range range, int64_t count, int64_t usual)
{
	if (range.at >= range.end)
		return usual;
	struct value end = evaluate_constant(source, range);

	if (end.kind != VALUE_INTEGER)
		return -1;
	return end.integer < 0 ? MAX(end.integer + count, 0) : MIN(end.integer, count);
}

struct value evaluate_slice(struct source *source, struct value list, struct range bounds)
{
	struct token *colon = range_find(source, bounds, ":");

	if (list.kind != VALUE_LIST || list.list->is_dict)
		return list.kind == VALUE_UNKNOWN ? list : value_unknown(colon);
	int64_t count = list.list->count;
	int64_t first = slice_end(source, (struct range){ bounds.at, colon }, count, 0);
	int64_t end = slice_end(source, (struct range){ colon + 1, bounds.end }, count, count);

	if (first < 0 || end < first)
		return value_unknown(colon);
	struct value slice = value_tail(source, list, first);

	((struct list *)slice.list)->count = end - first;
	return slice;
}

/* @arguments are the length and the byte order. */
static struct value to_bytes(struct source *source, const struct token *name, struct value number,
			     const struct value *arguments, size_t count)
{
	size_t start = source->stack.count;

	if (number.kind == VALUE_UNKNOWN)
		return number;
	if (number.kind != VALUE_INTEGER || count != 2 || arguments[0].kind != VALUE_INTEGER ||
	    (uint64_t)arguments[0].integer > MAX_INTEGER_BYTES || arguments[1].kind != VALUE_TEXT)
		return value_unknown(name);
	bool is_big = strcmp(arguments[1].text->text, "big") == 0;

	for (int64_t i = 0, size = arguments[0].integer; i < size; i++)
		APPEND(source, source->stack,
		       value_integer((uint8_t)(number.integer >> 8 * (is_big ? size - 1 - i : i)),
				     name));
	return value_from_stack(source, start, name);
}

bool is_builtin_method(const struct source *source, const struct token *name, struct value object)
{
	return source->is_python && token_is(name + 1, "(") &&
	       (token_is(name, "to_bytes") ||
		(token_is(name, "get") && object.kind == VALUE_LIST && object.list->is_dict));
}

struct value evaluate_method(struct source *source, const struct token *name, struct value object,
			     const struct list *arguments)
{
	if (!arguments->count)
		return value_unknown(name);
	if (token_is(name, "get"))
		return value_index(source, object, arguments->items[0]);
	if (token_is(name - 2, "int"))
		return to_bytes(source, name, arguments->items[0], arguments->items + 1,
				arguments->count - 1);
	return to_bytes(source, name, object, arguments->items, arguments->count);
}
