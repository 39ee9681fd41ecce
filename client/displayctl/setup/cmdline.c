/* Edits cmdline.txt, whose first line is the kernel's command line. */
#include <stdlib.h>
#include <string.h>

#include "client/displayctl/setup/edits.h"

#define BLANKS " \t"
#define BUFSIZ_NAME "spidev.bufsiz="

/* Blanks inside double quotes belong to the word. */
static size_t word_length(const char *text)
{
	bool is_quoted = false;
	size_t length = 0;

	for (; text[length] && (is_quoted || !strchr(BLANKS, text[length])); length++)
		is_quoted ^= text[length] == '"';
	return length;
}

/* The index of the wanted word that has the same name as @word, or the count. */
static size_t find_wanted(const struct board_lines *words, const char *word, size_t length)
{
	size_t name = strcspn(word, "="), i = 0;

	name = MIN(name, length);
	while (i < words->count &&
	       (strcspn(words->list[i], "=") != name || strncmp(words->list[i], word, name) != 0))
		i++;
	return i;
}

static bool is_larger_bufsiz(const char *word, const char *wanted)
{
	size_t name = strlen(BUFSIZ_NAME);

	return !strncmp(word, BUFSIZ_NAME, name) && !strncmp(wanted, BUFSIZ_NAME, name) &&
	       word[name] >= '0' && word[name] <= '9' &&
	       strtoll(word + name, NULL, 0) >= strtoll(wanted + name, NULL, 0);
}

/* Writes the line with its new words, if @out is not NULL. Returns whether any word changes. */
static bool write_line(const char *text, const struct board_lines *words, FILE *out)
{
	bool is_seen[ARRAY_SIZE(words->list)] = { false }, changes = false;
	const char *separator = "";

	/* What follows "--" is for init, and not for the kernel. */
	for (size_t length;
	     (length = word_length(text)) && (length != 2 || strncmp(text, "--", 2) != 0);
	     text += length + strspn(text + length, BLANKS), separator = " ") {
		size_t i = find_wanted(words, text, length);
		bool stays = i == words->count || is_larger_bufsiz(text, words->list[i]) ||
			     (strlen(words->list[i]) == length &&
			      !strncmp(words->list[i], text, length));

		if (i < words->count)
			is_seen[i] = true;
		changes |= !stays;
		if (out)
			fprintf(out, "%s%.*s", separator, stays ? (int)length : BOARD_BOOT_LINE_MAX,
				stays ? text : words->list[i]);
	}
	for (size_t i = 0; i < words->count; i++) {
		changes |= !is_seen[i];
		if (is_seen[i] || !out)
			continue;
		fprintf(out, "%s%s", separator, words->list[i]);
		separator = " ";
	}
	if (out && *text)
		fprintf(out, "%s%s", separator, text);
	return changes;
}

/* A new word after an open quote would become part of that quote. */
static bool has_open_quote(const char *text)
{
	bool is_open = false;

	for (; *text; text++)
		is_open ^= *text == '"';
	return is_open;
}

bool edit_cmdline(const struct text_lines *lines, const struct board_lines *words, FILE *out)
{
	bool is_first = true, has_words = false;

	fputs(lines->mark, out);
	for (size_t i = 0; i < lines->count; i++) {
		const struct text_line *line = &lines->list[i];
		bool is_command_line = *line->text && *line->text != '#';
		bool is_editable = is_command_line && is_first && !has_open_quote(line->text);

		has_words |= is_editable;
		if (is_editable && write_line(line->text, words, NULL)) {
			write_line(line->text, words, out);
			fputs(line->end, out);
		} else {
			text_lines_copy(lines, i, "", false, out);
		}
		is_first &= !is_command_line;
	}
	return has_words;
}
