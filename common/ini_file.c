/*
 * inih reads headings and keys, a line at a time. Values go around it, because
 * it cuts long lines short and its limit is fixed when it is built.
 */
#include <ini.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#include "common/ini_file.h"

#define BLANKS " \t"
/* Below inih's own limit on a section's name. */
#define NAME_MAX_LENGTH 48

struct parser {
	const struct ini_visitor *visitor;
	int line;
	char section[NAME_MAX_LENGTH + 1], key[NAME_MAX_LENGTH + 1];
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

static int take_section(void *data, const char *section, const char *key, const char *value)
{
	struct parser *parser = data;
	char name[NAME_MAX_LENGTH + 1];

	snprintf(name, sizeof(name), "%s", section);
	snprintf(parser->section, sizeof(parser->section), "%s", trim(name));
	return true;
}

static int take_key(void *data, const char *section, const char *key, const char *value)
{
	struct parser *parser = data;

	snprintf(parser->key, sizeof(parser->key), "%s", key ? key : "");
	return parser->key[0];
}

static void visit(const struct parser *parser, const char *key, const char *value)
{
	struct ini_entry entry = { parser->section, key, value, parser->line };

	parser->visitor->entry(parser->visitor->data, &entry);
}

/* These return what is wrong with the line, or NULL. */
static const char *parse_heading(struct parser *parser, const char *line)
{
	int length = strcspn(line, "]");
	char head[2 * NAME_MAX_LENGTH];

	if (!line[length])
		return "this heading lacks its closing ]";
	if (length > NAME_MAX_LENGTH + 1)
		return "this heading is longer than the limit of 48 characters";
	if (!is_blank_or_comment(line + length + 1))
		return "text follows this heading; put it on a line of its own";
	/* inih tells of a section only with its first key. */
	snprintf(head, sizeof(head), "%.*s]\nkey=\n", length, line);
	if (ini_parse_string(head, take_section, parser) != 0)
		return "this heading should look like [name]";
	visit(parser, NULL, "");
	return NULL;
}

static const char *parse_key(struct parser *parser, char *line)
{
	char *separator = strpbrk(line, "=:");
	char head[2 * NAME_MAX_LENGTH];

	if (!separator)
		return "expected 'key = value', a [section] or a # comment";
	*separator = '\0';
	if (strlen(trim(line)) > NAME_MAX_LENGTH)
		return "this key is longer than the limit of 48 characters";
	snprintf(head, sizeof(head), "%s=\n", line);
	parser->key[0] = '\0';
	if (ini_parse_string(head, take_key, parser) != 0 || !parser->key[0])
		return "expected a key before the =";
	visit(parser, parser->key, clean_value(separator + 1));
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

		if (fault)
			visitor->fault(visitor->data, parser.line, fault);
		text += length + (text[length] == '\n');
	}
}
