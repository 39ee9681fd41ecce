/* Splits INI text into headings, keys and values, and reports malformed lines. */
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#include "common/ini_file.h"

#define BLANKS " \t"
#define NAME_MAX_LENGTH 48

struct parser {
	const struct ini_visitor *visitor;
	int line;
	char section[NAME_MAX_LENGTH + 1];
};

static char *trim(char *text)
{
	size_t length = strlen(text);

	while (length && strchr(BLANKS, text[length - 1]))
		text[--length] = '\0';
	return text + strspn(text, BLANKS);
}

static bool is_blank_or_comment(const char *text)
{
	return strchr("#;", text[strspn(text, BLANKS)]);
}

/* A # that opens the value and touches a word, as in #ff8000, is part of it. */
static void cut_comment(char *text)
{
	const char *first = text + strspn(text, BLANKS);

	for (char *at = text; (at = strpbrk(at, "#;")); at++) {
		bool is_color = at == first && *at == '#' && !strchr(BLANKS, at[1]);

		if (!is_color && (at == text || strchr(BLANKS, at[-1]))) {
			*at = '\0';
			return;
		}
	}
}

static char *clean_value(char *text)
{
	static const char *const quotes[][2] = {
		{ "\"", "\"" },
		{ "'", "'" },
		{ "\xe2\x80\x9c", "\xe2\x80\x9d" },
		{ "\xe2\x80\x98", "\xe2\x80\x99" },
	};
	char *first = text + strspn(text, BLANKS);

	for (size_t i = 0; i < ARRAY_SIZE(quotes); i++) {
		size_t length = strlen(quotes[i][0]);

		if (strncmp(first, quotes[i][0], length) != 0)
			continue;
		char *close = strstr(first + length, quotes[i][1]);

		if (close && is_blank_or_comment(close + length)) {
			*close = '\0';
			return first + length;
		}
	}
	cut_comment(text);
	return trim(text);
}

/* Also drops form feeds and vertical tabs, which no name has. NULL if a comment starts inside. */
static const char *clean_name(char *text)
{
	size_t length = strlen(text);

	if (strstr(text, " ;") || strstr(text, "\t;"))
		return NULL;
	while (length && strchr(BLANKS "\f\v", text[length - 1]))
		text[--length] = '\0';
	return text + strspn(text, BLANKS "\f\v");
}

static void visit(const struct parser *parser, const char *key, const char *value)
{
	struct ini_entry entry = { parser->section, key, value, parser->line };

	parser->visitor->entry(parser->visitor->data, &entry);
}

/* These return what is wrong with the line, or NULL. */
static const char *parse_heading(struct parser *parser, char *line)
{
	size_t length = strcspn(line, "]");

	if (!line[length])
		return "this heading lacks its closing ]";
	if (length > NAME_MAX_LENGTH + 1)
		return "this heading is longer than the limit of 48 characters";
	if (!is_blank_or_comment(line + length + 1))
		return "text follows this heading; put it on a line of its own";
	line[length] = '\0';
	const char *name = clean_name(line + 1);

	if (!name)
		return "this heading should look like [name]";
	snprintf(parser->section, sizeof(parser->section), "%s", name);
	visit(parser, NULL, "");
	return NULL;
}

static const char *parse_key(struct parser *parser, char *line)
{
	char *separator = strpbrk(line, "=:");

	if (!separator)
		return "expected 'key = value', a [section] or a # comment";
	*separator = '\0';
	if (strlen(trim(line)) > NAME_MAX_LENGTH)
		return "this key is longer than the limit of 48 characters";
	const char *key = clean_name(line);

	if (!key || !*key)
		return "expected a key before the =";
	visit(parser, key, clean_value(separator + 1));
	return NULL;
}

static const char *parse_line(struct parser *parser, const char *text, size_t length)
{
	char copy[INI_LINE_MAX + 1];

	if (text[strspn(text, BLANKS)] == '\n' || is_blank_or_comment(text))
		return NULL;
	if (length > INI_LINE_MAX)
		return "this line is longer than the limit of 16384 bytes";
	memcpy(copy, text, length);
	copy[length] = '\0';
	char *line = trim(copy);

	return *line == '[' ? parse_heading(parser, line) : parse_key(parser, line);
}

void ini_file_parse(const char *text, const struct ini_visitor *visitor)
{
	struct parser parser = { .visitor = visitor };

	while (*text) {
		size_t length = strcspn(text, "\n");

		parser.line++;
		const char *fault = parse_line(&parser, text, length);

		if (fault && visitor->fault)
			visitor->fault(visitor->data, parser.line, fault);
		text += length + (text[length] == '\n');
	}
}
