/* Splits a text file into lines, for programs that change some lines and keep the rest as it is. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

struct text_line {
	/* The bytes as they are in the file, without the line end. */
	const char *raw;
	size_t size;
	/* "\n", "\r\n" or "\r"; or "" for a last line without one. */
	const char *end;
	/* Cleaned by text_decode() and trimmed. Empty if the line is not text. */
	char *text;
};

struct text_lines {
	struct text_line *list;
	size_t count;
	/* The byte-order mark that the file starts with, or "". */
	const char *mark;
	/* The line end for new lines: that of the first line, or "\n". */
	const char *newline;
};

/* @data is UTF-8 or a legacy code page, and must outlive @lines. 0 or -ENOMEM. */
int text_lines_split(struct text_lines *lines, const char *data, size_t size);
void text_lines_finish(struct text_lines *lines);

/* Writes line @index after @prefix. With @needs_end, a missing line end is added. */
void text_lines_copy(const struct text_lines *lines, size_t index, const char *prefix,
		     bool needs_end, FILE *out);
