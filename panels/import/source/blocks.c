/* Finds the block structure of tokens: Python's indentation, and matching brackets. */
#include "panels/import/source/lexer.h"

static void insert(struct source *source, const struct token *place, const char *text)
{
	bool is_name = text[0] >= 'a' && text[0] <= 'z';

	APPEND(source, source->tokens,
	       { is_name ? TOKEN_NAME : TOKEN_PUNCTUATOR, place->file, .line = place->line,
		 .symbol = (is_name ? source_intern_name : source_intern)(source, text,
									  strlen(text)) });
}

/* Converts one logical line. Returns true if it opens a block. @token becomes the next line's. */
static bool convert_line(struct lexer *lexer, struct token *token)
{
	struct source *source = lexer->source;
	bool has_condition = token_is_any(token, "if elif while for");
	bool is_header = has_condition ||
			 token_is_any(token, "else def class try except finally with async");
	bool opens_block = false;
	struct token last = *token;
	int depth = 0;

	if (token_is(token, "elif")) {
		insert(source, token, "else");
		token->symbol = source_intern_name(source, "if", 2);
	}
	for (bool is_first = true; token->kind && (is_first || depth || !token->starts_line);
	     *token = lexer_next(lexer), is_first = false) {
		last = *token;
		depth = MAX(depth + token_is_any(token, "( [ {") - token_is_any(token, ") ] }"), 0);
		if (is_header && !opens_block && !depth && token_is(token, ":")) {
			if (has_condition)
				insert(source, token, ")");
			insert(source, token, "{");
			opens_block = true;
			continue;
		}
		APPEND(source, source->tokens, *token);
		if (is_first && has_condition)
			insert(source, token, "(");
	}
	insert(source, &last, ";");
	return opens_block;
}

void convert_python_blocks(struct lexer *lexer)
{
	ARRAY(int) headers = { 0 };
	struct token token = lexer_next(lexer);

	for (;;) {
		int indent = token.kind ? lexer->indent : -1;

		for (; headers.count && headers.items[headers.count - 1] >= indent; headers.count--)
			insert(lexer->source, &token, "}");
		if (!token.kind)
			return;
		if (convert_line(lexer, &token))
			APPEND(lexer->source, headers, indent);
	}
}

void match_brackets(struct source *source, struct range range)
{
	struct token *open[SOURCE_MAX_DEPTH];
	int depth = 0;

	for (struct token *token = range.at; token < range.end; token++) {
		if (token->kind != TOKEN_PUNCTUATOR)
			continue;
		char mark = token->symbol->text[0];

		token->span = 0;
		/* A stray ( or [ ends with its block. */
		while (mark == '}' && depth && !token_is(open[depth - 1], "{"))
			depth--;
		if (strchr("([{", mark)) {
			if (depth == SOURCE_MAX_DEPTH)
				source_abort(source, token,
					     "this is nested deeper than the limit of %d",
					     SOURCE_MAX_DEPTH);
			open[depth++] = token;
		} else if (depth && strchr(")]}", mark) &&
			   token_is(open[depth - 1], mark == ')'   ? "("
						     : mark == ']' ? "["
								   : "{")) {
			depth--;
			open[depth]->span = token - open[depth];
		}
	}
}
