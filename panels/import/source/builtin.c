/* The library functions and macros that constants are commonly written with. */
#include <ctype.h>
#include <stdlib.h>

#include "panels/import/source/evaluate.h"

#define MAX_ZEROS 1024

static struct value filled_list(struct source *source, struct value count)
{
	size_t start = source->stack.count;

	if (count.integer < 0 || count.integer > MAX_ZEROS)
		return value_unknown(count.token);
	for (int64_t i = 0; i < count.integer; i++)
		APPEND(source, source->stack, value_integer(0, count.token));
	return value_from_stack(source, start, count.token);
}

static struct value from_hex(struct source *source, struct value text)
{
	size_t start = source->stack.count;

	for (const char *at = text.text->text; *(at += strspn(at, " ")); at += 2) {
		char pair[3] = { at[0], at[1] };

		if (!isxdigit((unsigned char)at[0]) || !isxdigit((unsigned char)at[1])) {
			source->stack.count = start;
			return value_unknown(text.token);
		}
		APPEND(source, source->stack, value_integer(strtol(pair, NULL, 16), text.token));
	}
	return value_from_stack(source, start, text.token);
}

/* struct.pack() with the formats B and >H. */
static struct value pack(struct source *source, const struct list *arguments)
{
	const struct value *format = arguments->items;
	bool is_big_endian = format->text->text[0] == '>' || format->text->text[0] == '!';
	const char *letters = format->text->text + is_big_endian;
	size_t start = source->stack.count, count = arguments->count - 1;

	if (strspn(letters, is_big_endian ? "BH" : "B") != count || letters[count])
		return value_unknown(format->token);
	for (size_t i = 0; i < count; i++) {
		struct value value = format[i + 1];

		if (letters[i] == 'H') {
			APPEND(source, source->stack,
			       value_binary(source, ">>", value, value_integer(8, value.token)));
			value = value_binary(source, "&", value, value_integer(0xff, value.token));
		}
		APPEND(source, source->stack, value);
	}
	return value_from_stack(source, start, format->token);
}

/* dict(key=value, ...) */
static struct value dict_of(struct source *source, const struct token *name,
			    const struct list *arguments)
{
	size_t start = source->stack.count;

	for (size_t i = 0; i < arguments->count && arguments->items[i].key; i++) {
		const struct value *item = &arguments->items[i];
		struct value pair[] = { { VALUE_TEXT, .text = item->key, .token = name }, *item };

		APPEND(source, source->stack,
		       value_list(source, source_copy(source, pair, 2, sizeof(*pair)), 2, name));
	}
	struct value dict = value_from_stack(source, start, name);

	((struct list *)dict.list)->is_dict = true;
	return dict;
}

bool evaluate_builtin(struct source *source, const struct token *name, const struct list *arguments,
		      struct value *result)
{
	if (!arguments->count)
		return false;
	struct value first = arguments->items[0];

	*result = first.kind == VALUE_UNKNOWN ? first : value_unknown(name);
	if (token_is_any(name, "bytes bytearray") && first.kind == VALUE_INTEGER) {
		*result = filled_list(source, first);
	} else if (token_is_any(name, "const bytes bytearray tuple list memoryview int float byte "
				      "uint8_t uint16_t static_cast reinterpret_cast const_cast "
				      "pdMS_TO_TICKS K_MSEC milliseconds")) {
		*result = first;
	} else if (token_is_any(name, "len sizeof ARRAY_SIZE countof _countof")) {
		/* Sizes are counted in items, so sizeof(a) / sizeof(a[0]) comes out right. */
		if (first.kind == VALUE_LIST || first.kind == VALUE_INTEGER)
			*result = value_integer(first.kind == VALUE_LIST ? first.list->count : 1,
						name);
	} else if (token_is_any(name, "BIT _BV bit")) {
		*result = value_binary(source, "<<", value_integer(1, name), first);
	} else if (token_is_any(name, "highByte lowByte")) {
		first = value_binary(source, ">>", first,
				     value_integer(token_is(name, "highByte") ? 8 : 0, name));
		*result = value_binary(source, "&", first, value_integer(0xff, name));
	} else if (token_is_any(name, "min max MIN MAX") && arguments->count == 2) {
		struct value is_less = value_binary(source, "<", first, arguments->items[1]);
		bool takes_second = is_less.kind == VALUE_INTEGER &&
				    is_less.integer == token_is_any(name, "max MAX");

		*result = is_less.kind == VALUE_UNKNOWN ? is_less : arguments->items[takes_second];
	} else if (token_is(name, "dict") && first.key) {
		*result = dict_of(source, name, arguments);
	} else if (token_is(name, "K_SECONDS")) {
		*result = value_binary(source, "*", first, value_integer(1000, name));
	} else if (token_is_any(name, "pgm_read_byte pgm_read_word")) {
		*result = value_index(source, first, value_integer(0, name));
	} else if (token_is(name, "fromhex") && first.kind == VALUE_TEXT) {
		*result = from_hex(source, first);
	} else if (token_is(name, "pack") && first.kind == VALUE_TEXT) {
		*result = pack(source, arguments);
	} else {
		return false;
	}
	return true;
}

/* What memset() or memcpy() leaves in its first argument. */
static struct value overwritten(struct source *source, const struct token *name,
				const struct list *arguments)
{
	const struct value *target = arguments->items, *from = target + 1, *count = target + 2;
	bool fills = token_is(name, "memset");
	size_t start = source->stack.count;

	if (arguments->count != 3 || target->kind != VALUE_LIST || count->kind != VALUE_INTEGER ||
	    (uint64_t)count->integer > target->list->count ||
	    (!fills && (from->kind != VALUE_LIST || (uint64_t)count->integer > from->list->count)))
		return value_unknown(name);
	source_spend(source, target->list->count);
	for (size_t i = 0; i < target->list->count; i++)
		APPEND(source, source->stack,
		       i >= (size_t)count->integer ? target->list->items[i]
		       : fills			   ? *from
						   : from->list->items[i]);
	return value_from_stack(source, start, name);
}

void apply_side_effects(struct source *source, struct token *name, const struct list *arguments)
{
	struct range inside = token_inside(name + 1);
	bool copies = token_is_any(name, "memset memcpy memcpy_P memmove");

	for (struct token *at = inside.at; token_is(name, "pack_into") && at < inside.end;
	     at = token_skip(at)) {
		if (at->kind == TOKEN_NAME && token_is(at + 1, ","))
			forget_list(source, at);
	}
	if (source->is_python || !(copies || name->symbol->words & WORD_READ))
		return;
	for (struct token *at = inside.at; at < inside.end; at = token_skip(at)) {
		if (copies && token_is(at, ","))
			break;
		if (at->kind != TOKEN_NAME || at->symbol->is_fixed ||
		    token_is_any(at + 1, ". ->") ||
		    !(copies || (token_is(at - 1, "&") && token_is_any(at - 2, "( ,"))))
			continue;
		forget_aliases(source, &at->symbol->value, at);
		variable_set(source, &at->symbol->value,
			     copies && at == inside.at && token_is(at + 1, ",")
				     ? overwritten(source, name, arguments)
				     : value_unknown(at),
			     false);
		if (copies)
			break;
	}
}
