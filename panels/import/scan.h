/* Scans text for numbers, words and comments. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Stands where a preprocessor condition was that cannot be decided. */
#define SCAN_CONDITION '\001'
#define SCAN_SHOWN_MAX 24

struct cursor {
	const char *at;
	int line;
};

/* Moves on to @to, counting lines. */
void scan_to(struct cursor *cursor, const char *to);
/* Passes white space and any of @also. Returns the character that follows. */
char scan_skip(struct cursor *cursor, const char *also);
/* Letters, digits and underscores. */
size_t scan_word_length(const char *text);
/* How much of @text to quote in a message. */
int scan_shown(const char *text);
/* The end of the string that opens at @text; its line's end if it is not closed. */
const char *scan_string_end(const char *text);

/* Takes an integer as C writes it, if a whole word is one. */
bool scan_c_integer(struct cursor *cursor, uint32_t *value);
/* Finds the first `name = N` or `name N`, whatever the case. True and False count as numbers. */
bool scan_setting(const char *text, const char *name, uint32_t *value);

/* Replaces from @start to @end with spaces, but keeps the lines. */
void scan_blank(char *start, const char *end);
/* Blanks C comments, and what `#if 0` leaves out. Returns 0, or the line of an open comment. */
int scan_blank_c_comments(char *text);

/* Whether @text holds one of @words, in any letter case. @words ends with NULL. */
bool scan_mentions_any(const char *text, const char *const *words);
/* Takes what follows a backslash. Returns the byte, or -1 if there is no such escape. */
int scan_escape(const char **at);
