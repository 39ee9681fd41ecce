/* Reads the cells and bytes of a device tree property. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "panels/import/tree.h"

#define MAX_NUMBER 2000000000

struct cell_reader property_cells(struct import *import, const struct property *property)
{
	return (struct cell_reader){ import, property, property->value };
}

static int refuse_value(struct cell_reader *reader, const char *expected)
{
	const char *at = reader->cursor.at, *name = reader->property->name;

	if (*at == SCAN_CONDITION)
		return refuse(reader->import, "%s depends on this #if; keep only one branch", name);
	if (!*at)
		return refuse(reader->import, "%s is cut short: it lacks its closing %c", name,
			      reader->closer ? reader->closer : '>');
	return refuse(reader->import, "%s has '%.*s' where %s should be", name, scan_shown(at), at,
		      expected);
}

static int open_list(struct cell_reader *reader)
{
	struct cursor *cursor = &reader->cursor;
	uint32_t bits = 32;

	if (strncmp(cursor->at, "/bits/", strlen("/bits/")) == 0) {
		cursor->at += strlen("/bits/");
		scan_skip(cursor, "");
		if (!scan_c_integer(cursor, &bits) || (bits != 8 && bits != 16 && bits != 32))
			return refuse_value(reader, "8, 16 or 32");
		scan_skip(cursor, "");
	}
	if (*cursor->at != '<' && *cursor->at != '[')
		return refuse_value(reader, "a < or [");
	reader->closer = *cursor->at++ == '<' ? '>' : ']';
	reader->size = reader->closer == ']' ? 1 : bits / 8;
	reader->is_inside = true;
	return 0;
}

/* Pairs of digits may run together. A lone digit, or 0x, is how people often write a byte. */
static int take_byte(struct cell_reader *reader, uint32_t *value)
{
	const char *at = reader->cursor.at;
	bool continues = isxdigit((unsigned char)at[-1]);
	bool has_prefix = at[0] == '0' && tolower((unsigned char)at[1]) == 'x' && !continues;
	const char *digits = at + 2 * has_prefix;
	size_t length = continues ? 2 : scan_word_length(digits);
	char pair[3] = { digits[0] };

	if (!continues && (!length || strspn(digits, "0123456789abcdefABCDEF") != length ||
			   (length > 2 && (has_prefix || length % 2))))
		return refuse_value(reader, "a hex byte");
	if (length > 1)
		pair[1] = digits[1];
	*value = strtoul(pair, NULL, 16);
	reader->cursor.at = digits + MIN(length, 2);
	return 1;
}

/* A number, or numbers that are joined by | within brackets. */
static int take_cell(struct cell_reader *reader, uint32_t *value)
{
	struct cursor *cursor = &reader->cursor;
	bool has_brackets = *cursor->at == '(';
	uint32_t term;

	*value = 0;
	do {
		scan_skip(cursor, has_brackets ? "(|" : "");
		if (!scan_c_integer(cursor, &term))
			return refuse_value(reader, "a plain number");
		*value |= term;
	} while (has_brackets && scan_skip(cursor, ")") == '|');
	if (reader->size < 4 && *value >> 8 * reader->size)
		return refuse(reader->import, "0x%X does not fit %d bits", *value,
			      8 * reader->size);
	return 1;
}

int cells_next(struct cell_reader *reader, uint32_t *value)
{
	for (;;) {
		char next = scan_skip(&reader->cursor, ",");

		reader->import->path = reader->property->path;
		reader->import->line = reader->cursor.line;
		if (!reader->is_inside) {
			if (!next)
				return 0;
			if (open_list(reader) < 0)
				return -EINVAL;
		} else if (next == reader->closer) {
			reader->cursor.at++;
			reader->is_inside = false;
		} else {
			return reader->closer == ']' ? take_byte(reader, value)
						     : take_cell(reader, value);
		}
	}
}

int property_number(struct import *import, const struct property *property, int32_t *value)
{
	uint32_t cells[4];
	int count = 0, result = 0;

	if (!property)
		return 0;
	struct cell_reader reader = property_cells(import, property);

	while (count < 4 && (result = cells_next(&reader, &cells[count])) > 0)
		count++;
	if (result < 0)
		return result;
	if ((count != 1 && count != 3) || cells[count / 2] > MAX_NUMBER)
		return refuse(import, "%s should be one number up to %d, or three", property->name,
			      MAX_NUMBER);
	*value = cells[count / 2];
	return 0;
}

void property_optional_number(struct import *import, const struct property *property, int32_t max,
			      int32_t *value)
{
	int32_t number = *value;

	if (!property)
		return;
	if (property_number(import, property, &number) == 0 && number <= max) {
		*value = number;
		return;
	}
	const char *text = property->value.at + strspn(property->value.at, " \t\n");

	import_note(import, "%s = %.*s is left out: it is not a number up to %d.", property->name,
		    scan_shown(text), text, max);
}

int property_bytes(struct import *import, const struct property *property, struct byte_string *out)
{
	uint32_t value;
	int result;

	*out = (struct byte_string){ 0 };
	if (!property)
		return 0;
	/* At most, one digit and a space make a cell of four bytes. */
	size_t capacity = 2 * strlen(property->value.at) + 4;
	struct cell_reader reader = property_cells(import, property);

	out->bytes = calloc(capacity, 1);
	out->lines = calloc(capacity, sizeof(*out->lines));
	if (!out->bytes || !out->lines)
		return error_no_memory(import->error);
	while ((result = cells_next(&reader, &value)) > 0) {
		for (int i = reader.size; i-- > 0; out->size++) {
			out->bytes[out->size] = value >> 8 * i;
			out->lines[out->size] = import->line;
		}
	}
	return result;
}

void byte_string_free(struct byte_string *string)
{
	free(string->bytes);
	free(string->lines);
}
