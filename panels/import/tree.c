/* Parses device tree source into nodes and properties, and reads their values. */
#include "panels/import/tree.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "common/text.h"

#define MAX_ITEMS 65536
#define MAX_NUMBER 2000000000

struct parser {
	struct import *import;
	struct cursor cursor;
	struct node *current, *last;
	int n_items;
};

static void copy_trimmed(char name[64], const char *start, const char *end)
{
	while (start < end && (unsigned char)*start <= ' ')
		start++;
	while (start < end && (unsigned char)end[-1] <= ' ')
		end--;
	size_t length = MIN(end - start, 63);

	memcpy(name, start, length);
	name[length] = '\0';
}

/* A name is the last word before its = or {, whatever stray text came first. */
static const char *last_word(const char *start, const char *end)
{
	while (start < end && (unsigned char)end[-1] <= ' ')
		end--;
	while (start < end && (unsigned char)end[-1] > ' ' && end[-1] != ':')
		end--;
	return end;
}

static void *allocate(struct parser *parser, size_t size)
{
	void *item = ++parser->n_items <= MAX_ITEMS ? calloc(1, size) : NULL;

	if (!item)
		import_error(parser->import,
			     "the tree has more than the limit of %d nodes and properties",
			     MAX_ITEMS);
	return item;
}

static int open_node(struct parser *parser, const char *start, const char *brace)
{
	struct node *node = allocate(parser, sizeof(*node));
	const char *colon = memchr(start, ':', brace - start);

	if (!node)
		return -EINVAL;
	copy_trimmed(node->name, last_word(start, brace), brace);
	if (colon)
		copy_trimmed(node->label, last_word(start, colon), colon);
	node->parent = parser->current;
	parser->last->next = node;
	parser->current = parser->last = node;
	return 0;
}

/* Stops at an = too, so that the caller can report the missing semicolon. */
static char *value_end(const char *at)
{
	while (*at && !strchr(";=", *at) &&
	       !(at[0] == '\n' && at[1 + strspn(at + 1, " \t")] == '}'))
		at = *at == '"' ? scan_string_end(at) : at + 1;
	return (char *)at;
}

static int add_property(struct parser *parser, const char *start, char *mark)
{
	struct property *property = allocate(parser, sizeof(*property));
	char *end = *mark == '=' ? value_end(mark + 1) : mark;
	bool is_last = !*end;

	if (!property)
		return -EINVAL;
	copy_trimmed(property->name, last_word(start, mark), mark);
	property->value = (struct cursor){ *mark == '=' ? mark + 1 : mark, parser->cursor.line };
	property->node = parser->current;
	property->next = parser->current->properties;
	parser->current->properties = property;
	if (*end == '=')
		return refuse(parser->import, "%s lacks its closing ;", property->name);
	scan_to(&parser->cursor, end + !is_last);
	*end = '\0';
	return 0;
}

static bool is_preprocessor_line(const char *at)
{
	if (*at != '#')
		return strncmp(at, "/include/", strlen("/include/")) == 0;
	/* Properties such as #address-cells begin the same way. */
	return at[1 + scan_word_length(at + 1)] != '-';
}

static const char *logical_line_end(const char *at)
{
	while (*at && (*at != '\n' || at[-1] == '\\'))
		at++;
	return at;
}

static int parse_statement(struct parser *parser)
{
	const char *start = parser->cursor.at;

	if (is_preprocessor_line(start)) {
		scan_to(&parser->cursor, logical_line_end(start));
		return 0;
	}
	char *mark = (char *)start + strcspn(start, "{};=");

	scan_to(&parser->cursor, mark);
	parser->import->line = parser->cursor.line;
	if (*mark != '{' && *mark != '}')
		return *start == '/' && *mark != '=' ? 0 : add_property(parser, start, mark);
	parser->cursor.at++;
	if (*mark == '{')
		return open_node(parser, start, mark);
	if (parser->current->parent)
		parser->current = parser->current->parent;
	return 0;
}

int tree_parse(struct import *import, char *text, struct node *root)
{
	static const char ignored[] = { ';', SCAN_CONDITION, '\0' };
	struct parser parser = { import, { text, 1 }, root, root };

	*root = (struct node){ 0 };
	import->line = scan_blank_c_comments(text);
	if (import->line)
		return refuse(import, "this comment is never closed");
	while (scan_skip(&parser.cursor, ignored)) {
		if (parse_statement(&parser) < 0)
			return -EINVAL;
	}
	import->line = 0;
	return 0;
}

void tree_free(struct node *root)
{
	for (struct node *node = root, *next; node; node = next) {
		while (node->properties) {
			struct property *property = node->properties;

			node->properties = property->next;
			free(property);
		}
		next = node->next;
		if (node != root)
			free(node);
	}
}

const struct property *node_property(const struct node *node, const char *name)
{
	const struct property *property = node ? node->properties : NULL;

	while (property && !text_same_name(property->name, name))
		property = property->next;
	return property;
}

const struct node *node_child(const struct node *node, const char *name)
{
	for (const struct node *each = node; each; each = each->next) {
		if (each->parent == node && (!name || text_same_name(each->name, name) ||
					     text_same_name(each->label, name)))
			return each;
	}
	return NULL;
}

bool property_mentions(const struct property *property, const char *word)
{
	return property && strcasestr(property->value.at, word);
}

bool node_mentions(const struct node *node, const char *name, const char *word)
{
	return property_mentions(node_property(node, name), word);
}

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
