/* Scans text for numbers, words and comments. */
#include "panels/import/scan.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/util.h"

#define MAX_CONDITIONS 32

void scan_to(struct cursor *cursor, const char *to)
{
	while (cursor->at < to)
		cursor->line += *cursor->at++ == '\n';
}

char scan_skip(struct cursor *cursor, const char *also)
{
	while (*cursor->at && (isspace((unsigned char)*cursor->at) || strchr(also, *cursor->at)))
		cursor->line += *cursor->at++ == '\n';
	return *cursor->at;
}

static bool is_word(char character)
{
	return isalnum((unsigned char)character) || character == '_';
}

size_t scan_word_length(const char *text)
{
	size_t length = 0;

	while (is_word(text[length]))
		length++;
	return length;
}

int scan_shown(const char *text)
{
	int length = 0;

	while (length < SCAN_SHOWN_MAX && text[length] && !isspace((unsigned char)text[length]))
		length++;
	return length;
}

const char *scan_string_end(const char *text)
{
	char quote = *text++;

	while (*text && *text != quote && *text != '\n')
		text += text[0] == '\\' && text[1] ? 2 : 1;
	return text + (*text == quote);
}

bool scan_c_integer(struct cursor *cursor, uint32_t *value)
{
	const char *at = cursor->at;
	bool is_binary = strncasecmp(at, "0b", 2) == 0 && (at[2] == '0' || at[2] == '1');
	char *end;

	if (!isdigit((unsigned char)*at))
		return false;
	errno = 0;
	unsigned long long number = is_binary ? strtoull(at + 2, &end, 2) : strtoull(at, &end, 0);

	end += strspn(end, "uUlL");
	if (errno || number > UINT32_MAX || is_word(*end) || *end == '.')
		return false;
	*value = number;
	cursor->at = end;
	return true;
}

/* Returns what follows the next whole @word, which is in lower case, or NULL. */
static const char *find_word(const char *text, const char *at, const char *word)
{
	size_t length = strlen(word);

	for (; *at; at++) {
		if (tolower((unsigned char)*at) == *word && (at == text || !is_word(at[-1])) &&
		    strncasecmp(at, word, length) == 0 && !is_word(at[length]))
			return at + length;
	}
	return NULL;
}

bool scan_setting(const char *text, const char *name, uint32_t *value)
{
	for (const char *at = text; (at = find_word(text, at, name));) {
		struct cursor cursor = { at + strspn(at, " \t=") };
		bool is_true = strncasecmp(cursor.at, "true", 4) == 0;

		if (is_true || strncasecmp(cursor.at, "false", 5) == 0) {
			*value = is_true;
			return true;
		}
		if (scan_c_integer(&cursor, value))
			return true;
	}
	return false;
}

void scan_blank(char *start, const char *end)
{
	for (; start < end; start++) {
		if (*start != '\n')
			*start = ' ';
	}
}

static char *comment_end(char *at)
{
	for (at += 2; *at; at++) {
		if (at[0] == '*' && at[1] == '/')
			return at + 2;
	}
	return NULL;
}

static int blank_comments(char *text)
{
	for (char *at = text; *at;) {
		bool is_comment = at[0] == '/' && (at[1] == '/' || at[1] == '*');
		char *end = *at == '"' ? (char *)scan_string_end(at) : at + 1;

		if (is_comment)
			end = at[1] == '/' ? strchrnul(at, '\n') : comment_end(at);
		if (!end) {
			struct cursor cursor = { text, 1 };

			scan_to(&cursor, at);
			return cursor.line;
		}
		if (is_comment)
			scan_blank(at, end);
		at = end;
	}
	return 0;
}

enum branch {
	BRANCH_TAKEN,
	BRANCH_SKIPPED,
	BRANCH_UNKNOWN,
};

struct conditions {
	enum branch open[MAX_CONDITIONS];
	int depth;
};

static bool is_directive(const char *word, const char *name)
{
	return scan_word_length(word) == strlen(name) && strncmp(word, name, strlen(name)) == 0;
}

static enum branch branch_of(const char *condition)
{
	const char *digit = condition + strspn(condition, " \t(");

	if ((*digit != '0' && *digit != '1') || !strchr("\n", digit[1 + strspn(digit + 1, " \t)")]))
		return BRANCH_UNKNOWN;
	return *digit == '1' ? BRANCH_TAKEN : BRANCH_SKIPPED;
}

/* Follows the directive @word. False if it is no condition; else @branch is what it concerns. */
static bool follow(struct conditions *conditions, const char *word, enum branch *branch)
{
	enum branch *innermost = &conditions->open[MAX(conditions->depth - 1, 0)];

	if (is_directive(word, "if") || is_directive(word, "ifdef") ||
	    is_directive(word, "ifndef")) {
		*branch = is_directive(word, "if") ? branch_of(word + 2) : BRANCH_UNKNOWN;
		if (conditions->depth < MAX_CONDITIONS)
			conditions->open[conditions->depth++] = *branch;
	} else if (is_directive(word, "elif") || is_directive(word, "else")) {
		if (*innermost == BRANCH_TAKEN)
			*innermost = BRANCH_SKIPPED;
		else if (*innermost == BRANCH_SKIPPED)
			*innermost =
				is_directive(word, "else") ? BRANCH_TAKEN : branch_of(word + 4);
		*branch = *innermost;
	} else if (is_directive(word, "endif")) {
		*branch = *innermost;
		conditions->depth = MAX(conditions->depth - 1, 0);
	} else {
		return false;
	}
	return true;
}

static bool is_skipping(const struct conditions *conditions)
{
	for (int i = 0; i < conditions->depth; i++) {
		if (conditions->open[i] == BRANCH_SKIPPED)
			return true;
	}
	return false;
}

static void blank_conditions(char *text)
{
	struct conditions conditions = { 0 };

	for (char *line = text, *end; *line; line = end + (*end == '\n')) {
		char *first = line + strspn(line, " \t");
		enum branch branch = BRANCH_TAKEN;
		bool is_condition =
			*first == '#' &&
			follow(&conditions, first + 1 + strspn(first + 1, " \t"), &branch);

		end = strchrnul(line, '\n');
		if (is_condition || is_skipping(&conditions))
			scan_blank(line, end);
		if (branch == BRANCH_UNKNOWN && !is_skipping(&conditions))
			*first = SCAN_CONDITION;
	}
}

int scan_blank_c_comments(char *text)
{
	int open_line = blank_comments(text);

	blank_conditions(text);
	return open_line;
}

bool scan_mentions_any(const char *text, const char *const *words)
{
	while (*words && !strcasestr(text, *words))
		words++;
	return *words;
}

int scan_escape(const char **at)
{
	static const char letters[] = "abfnrtv\\'\"", bytes[] = "\a\b\f\n\r\t\v\\'\"";
	const char *letter = **at ? strchr(letters, **at) : NULL;
	int value = 0, count = 0;

	if (letter) {
		++*at;
		return bytes[letter - letters];
	}
	if (tolower((unsigned char)**at) == 'x' && isxdigit((unsigned char)(*at)[1]) &&
	    isxdigit((unsigned char)(*at)[2])) {
		char digits[] = { (*at)[1], (*at)[2], '\0' };

		*at += 3;
		return strtol(digits, NULL, 16);
	}
	for (; count < 3 && **at >= '0' && **at <= '7'; count++)
		value = 8 * value + *(*at)++ - '0';
	return count && value <= 0xff ? value : -1;
}
