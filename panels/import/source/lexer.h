/* Turns C or Python text into source->tokens. */
#pragma once

#include "panels/import/source/source.h"

struct lexer {
	struct source *source;
	const char *at;
	int line, file;
	/* The indentation of the last token that started a line. */
	int indent;
	bool at_line_start;
	/* Outside a directive, a # after code starts a comment, as in pasted text. */
	bool in_directive;
};

struct lexer lexer_start(struct source *source, const char *text, int file);
/* Gives TOKEN_END at the end of the text and, in a directive, at the end of the line. */
struct token lexer_next(struct lexer *lexer);
/* Guesses the language from the name and the text of a file. */
bool text_is_python(const char *path, const char *text);

/* Appends C tokens, with conditions followed and object-like macros expanded. */
void preprocess(struct lexer *lexer);
/* Appends Python tokens in the form of C: with braces, semicolons, and conditions in brackets. */
void convert_python_blocks(struct lexer *lexer);
/* Sets the span of each opening bracket in @range. */
void match_brackets(struct source *source, struct range range);
