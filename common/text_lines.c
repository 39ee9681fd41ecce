/* Splits a text file into lines, and keeps their bytes and line ends. */
#include "common/text_lines.h"

#include <stdlib.h>
#include <string.h>

#include "common/text.h"

#define BYTE_ORDER_MARK "\xef\xbb\xbf"
#define BLANKS " \t\n"

static char *clean_text(const char *raw, size_t size)
{
	char *text = NULL;
	size_t start, length;

	if (memchr(raw, '\0', size) || text_decode(raw, size, &text, NULL) < 0)
		return strdup("");
	start = strspn(text, BLANKS);
	length = strlen(text + start);
	while (length && strchr(BLANKS, text[start + length - 1]))
		length--;
	memmove(text, text + start, length);
	text[length] = '\0';
	return text;
}

static struct text_line take_line(const char *at, const char *end)
{
	struct text_line line = { at, .end = "" };

	while (at < end && *at != '\n' && *at != '\r')
		at++;
	line.size = at - line.raw;
	if (at < end)
		line.end = *at == '\n' ? "\n" : at + 1 < end && at[1] == '\n' ? "\r\n" : "\r";
	line.text = clean_text(line.raw, line.size);
	return line;
}

int text_lines_split(struct text_lines *lines, const char *data, size_t size)
{
	const char *end = data + size;
	size_t most = 1;

	*lines = (struct text_lines){ .mark = "", .newline = "\n" };
	if (size >= strlen(BYTE_ORDER_MARK) &&
	    !memcmp(data, BYTE_ORDER_MARK, strlen(BYTE_ORDER_MARK)))
		lines->mark = BYTE_ORDER_MARK;
	for (size_t i = 0; i < size; i++)
		most += data[i] == '\n' || data[i] == '\r';
	lines->list = calloc(most, sizeof(*lines->list));
	if (!lines->list)
		return -ENOMEM;
	for (const char *at = data + strlen(lines->mark); at < end;) {
		struct text_line line = take_line(at, end);

		if (!line.text) {
			text_lines_finish(lines);
			return -ENOMEM;
		}
		if (!lines->count && *line.end)
			lines->newline = line.end;
		lines->list[lines->count++] = line;
		at += line.size + strlen(line.end);
	}
	return 0;
}

void text_lines_finish(struct text_lines *lines)
{
	for (size_t i = 0; i < lines->count; i++)
		free(lines->list[i].text);
	free(lines->list);
	lines->list = NULL;
	lines->count = 0;
}

void text_lines_copy(const struct text_lines *lines, size_t index, const char *prefix,
		     bool needs_end, FILE *out)
{
	const struct text_line *line = &lines->list[index];

	fputs(prefix, out);
	fwrite(line->raw, 1, line->size, out);
	fputs(*line->end || !needs_end ? line->end : lines->newline, out);
}
