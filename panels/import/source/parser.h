/* What expression.c and operand.c share. */
#pragma once

#include "panels/import/source/evaluate.h"

/* That of Python's `not`. Only `or` and `and` are lower. */
#define NOT_PRECEDENCE 3

struct parser {
	struct source *source;
	struct token *at, *end;
	/* In an operand that is never evaluated, calls and assignments do nothing. */
	bool is_skipped;

	/* The variable, or item of one, that the tokens before `target.end` name. */
	struct {
		struct value *variable;
		struct token *name, *end;
		bool has_index;
		struct value index;
	} target;
};

static inline bool peek(const struct parser *parser, const char *texts)
{
	return parser->at < parser->end && token_is_any(parser->at, texts);
}

static inline bool take(struct parser *parser, const char *texts)
{
	bool is_there = peek(parser, texts);

	parser->at += is_there;
	return is_there;
}

/* expression.c */
struct value evaluate_range(struct source *source, struct range range, bool is_skipped);
struct value parse_items(struct source *source, struct range range, bool is_skipped);
struct value parse_binary(struct parser *parser, int lowest);

/* operand.c */
struct value parse_unary(struct parser *parser);
/* Whether the tokens before @end name something that store() can assign to. */
bool has_target(const struct parser *parser, const struct token *end);
void store(struct parser *parser, struct value value);
