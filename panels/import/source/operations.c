/* Builds a list of operations, and holds the facts about DCS that all shapes use. */
#include "panels/import/source/operations.h"

#include <stdarg.h>

void add_value(struct operations *out, enum operation_kind kind, struct value value,
	       const struct token *place)
{
	source_spend(out->source, 1);
	APPEND(out->source, out->list, { kind, .place = place, .value = value });
}

void add_delay(struct operations *out, struct value time, double unit_ms, const struct token *place)
{
	if (time.kind == VALUE_INTEGER || time.kind == VALUE_REAL) {
		time.real = unit_ms * (time.kind == VALUE_REAL ? time.real : (double)time.integer);
		time.kind = VALUE_REAL;
	}
	if (time.kind != VALUE_NONE && (time.kind != VALUE_REAL || time.real > 0))
		add_value(out, OPERATION_DELAY, time, place);
}

void add_text(struct operations *out, enum operation_kind kind, const struct token *place,
	      const char *format, ...)
{
	char text[400];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	APPEND(out->source, out->list,
	       { kind, .place = place, .text = source_format(out->source, "%s", text) });
}

static bool is_one_of(int64_t command, const char *commands)
{
	return command > 0 && command <= 0xff && strchr(commands, (int)command);
}

bool is_window_command(int64_t command)
{
	return is_one_of(command, "\x2a\x2b\x2c\x3c");
}

bool is_picture_command(int64_t command)
{
	return is_window_command(command) || is_one_of(command, "\x01\x20\x21\x29\x36\x3a\xa6\xa7");
}

bool is_marked_parameter(int64_t word)
{
	return is_one_of(word >> 8, "\x01\x72\x76");
}

bool is_marked_command(int64_t word)
{
	return word >> 8 == 0 || is_one_of(word >> 8, "\x70\x74");
}

const char *explain_unknown_value(struct source *source, const struct value *value)
{
	const char *name = token_spelling(value->token);

	if (value->token->kind == TOKEN_INVALID)
		return source_format(source, "'%.24s' is not a valid number or byte", name);
	if (value->kind != VALUE_UNKNOWN || value->token->kind != TOKEN_NAME)
		return source_format(source, "the expression at '%s' is not a constant number",
				     name);
	if (value->differs_by_class)
		return source_format(
			source, "%s has several values, in different classes; -D %s=VALUE sets it",
			name, name);
	if (value_is_undefined(value))
		return source_format(
			source,
			"%s is not defined; add --header with the file that defines it, "
			"or -D %s=VALUE",
			name, name);
	if (token_is(value->token + 1, "("))
		return source_format(source, "the result of %s() is not known", name);
	return source_format(source, "%s is not a constant; -D %s=VALUE sets it", name, name);
}
