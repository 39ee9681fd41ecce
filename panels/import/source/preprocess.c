/* Follows C's preprocessor conditions, and expands object-like macros. */
#include "panels/import/source/evaluate.h"
#include "panels/import/source/lexer.h"

#define MAX_CONDITIONS 64

struct condition {
	struct token place;
	bool is_active, was_taken;
	/* The assumption that this condition, or else one around it, rests on. */
	int assumption;
	bool owns_assumption;
};

struct preprocessor {
	struct source *source;
	struct lexer *lexer;
	/* The first is the file itself. */
	struct condition open[MAX_CONDITIONS + 1], *innermost;
	/* The assumption under which code was just left out. The next token carries it. */
	int pending;
	/* The name of an #ifndef that was the last directive. */
	const struct symbol *guard;
	ARRAY(struct token) line;
};

/* Appends @token, or its expansion, as if it stood at @place. */
static void expand(struct source *source, struct token token, const struct token *place)
{
	struct symbol *symbol = token.symbol;

	source_spend(source, 1);
	token.line = place->line;
	token.file = place->file;
	token.assumption = token.assumption ? token.assumption : place->assumption;
	if (token.kind != TOKEN_NAME || !symbol->is_macro || symbol->is_expanding) {
		APPEND(source, source->tokens, token);
		return;
	}
	source_descend(source, place);
	symbol->is_expanding = true;
	for (const struct token *at = symbol->expansion.at; at < symbol->expansion.end; at++) {
		struct token copy = *at;

		copy.macro = token.macro ? token.macro : symbol;
		copy.starts_line = token.starts_line && at == symbol->expansion.at;
		source_spend(source, 8);
		expand(source, copy, &token);
	}
	symbol->is_expanding = false;
	source->depth--;
}

/* Takes the tokens from @start on out of source->tokens. Two TOKEN_END stand at either side. */
static struct range cut_tokens(struct source *source, size_t start)
{
	size_t count = source->tokens.count - start;
	struct token *copy = source_allocate(source, count + 4, sizeof(*copy));
	struct range range = { copy + 2, copy + 2 + count };

	for (size_t i = 0; i < count; i++)
		range.at[i] = source->tokens.items[start + i];
	source->tokens.count = start;
	match_brackets(source, range);
	return range;
}

static bool is_defined(const struct symbol *symbol)
{
	return symbol->is_macro || symbol->is_function_macro || symbol->is_fixed;
}

/* Names that the compiler defines are not the user's choice. */
static void assume_undefined(struct preprocessor *state, const struct token *name)
{
	struct source *source = state->source;
	struct condition *condition = state->innermost;

	if (condition->owns_assumption || strncmp(name->symbol->text, "__", 2) == 0)
		return;
	APPEND(source, source->assumptions, { name->symbol, *name, condition->assumption });
	condition->assumption = source->assumptions.count;
	condition->owns_assumption = true;
}

/* As in C, a name that is not defined counts as 0. */
static bool evaluate_condition(struct preprocessor *state, struct range line, bool tests_name)
{
	struct source *source = state->source;
	size_t start = source->tokens.count;

	for (struct token *at = line.at; at < line.end; at++) {
		if (token_is(at, "defined")) {
			tests_name = true;
		} else if (tests_name && at->kind == TOKEN_NAME) {
			APPEND(source, source->tokens,
			       { TOKEN_INTEGER, .integer = is_defined(at->symbol) });
			if (!is_defined(at->symbol))
				assume_undefined(state, at);
			tests_name = false;
		} else {
			expand(source, *at, at);
		}
	}
	struct range range = cut_tokens(source, start);
	struct value value = evaluate_constant(source, range);

	for (struct token *at = range.at; at < range.end; at++) {
		if (at->assumption && !state->innermost->assumption)
			state->innermost->assumption = at->assumption;
		if (value.kind == VALUE_UNKNOWN && at->kind == TOKEN_NAME &&
		    !is_defined(at->symbol) && !token_is_any(at, "true false")) {
			assume_undefined(state, at);
			*at = (struct token){ TOKEN_INTEGER };
		}
	}
	if (value.kind == VALUE_UNKNOWN)
		value = evaluate_constant(source, range);
	return value_truth(value) == TRUTH_YES;
}

static void follow_condition(struct preprocessor *state, const struct token *word,
			     struct range line)
{
	if (token_is_any(word, "if ifdef ifndef")) {
		if (state->innermost == &state->open[MAX_CONDITIONS])
			source_abort(state->source, word,
				     "this is nested deeper than the limit of %d", MAX_CONDITIONS);
		state->innermost++;
		*state->innermost =
			(struct condition){ *word, false, !state->innermost[-1].is_active,
					    state->innermost[-1].assumption };
	} else if (state->innermost == state->open) {
		source_abort(state->source, word, "this #%s has no #if. Is the file cut short?",
			     word->symbol->text);
	} else if (token_is(word, "endif")) {
		state->innermost--;
		return;
	}
	struct condition *condition = state->innermost;
	bool is_negated = token_is_any(word, "ifndef elifndef");

	if (condition->owns_assumption)
		state->source->assumptions.items[condition->assumption - 1].has_branches = true;

	condition->is_active =
		!condition->was_taken &&
		(token_is(word, "else") ||
		 evaluate_condition(state, line, !token_is_any(word, "if elif")) != is_negated);
	condition->was_taken |= condition->is_active;
	if (is_negated && condition->owns_assumption && line.at < line.end)
		state->guard = line.at->symbol;
}

static void define(struct preprocessor *state, struct range line, bool has_parameters)
{
	struct source *source = state->source;
	struct symbol *symbol = line.at->symbol;
	size_t start = source->tokens.count;

	for (struct token *at = line.at; at < line.end; at++) {
		at->assumption = state->innermost->assumption;
		if (has_parameters && at > line.at)
			expand(source, *at, at);
		else
			APPEND(source, source->tokens, *at);
	}
	line = cut_tokens(source, start);
	symbol->is_function_macro = has_parameters;
	symbol->is_macro = !has_parameters;
	symbol->expansion = (struct range){ line.at + 1, line.end };
	if (has_parameters && line.at[1].span)
		define_function(source, line.at,
				(struct range){ token_skip(line.at + 1), line.end })
			->is_macro = true;
}

static void leave_out(struct preprocessor *state)
{
	const struct condition *condition = state->innermost;

	while (!condition[-1].is_active)
		condition--;
	if (condition->owns_assumption) {
		state->source->assumptions.items[condition->assumption - 1].n_left_out++;
		state->pending = condition->assumption;
	}
}

static void read_directive(struct preprocessor *state)
{
	struct lexer *lexer = state->lexer;
	const struct symbol *guard = state->guard;
	bool has_parameters = false;

	state->guard = NULL;
	state->line.count = 0;
	lexer->in_directive = true;
	for (struct token token; (token = lexer_next(lexer)).kind;) {
		APPEND(state->source, state->line, token);
		has_parameters |= state->line.count == 2 && *lexer->at == '(';
	}
	lexer->in_directive = false;
	if (!state->line.count)
		return;
	struct token *word = state->line.items;
	struct range line = { word + 1, word + state->line.count };

	if (token_is_any(word, "if ifdef ifndef elif elifdef elifndef else endif")) {
		follow_condition(state, word, line);
	} else if (!token_is_any(word, "define undef") || line.at == line.end ||
		   line.at->kind != TOKEN_NAME || line.at->symbol->is_fixed) {
		return;
	} else if (!state->innermost->is_active) {
		leave_out(state);
	} else if (token_is(word, "undef")) {
		line.at->symbol->is_macro = line.at->symbol->is_function_macro = false;
	} else {
		/* An include guard, or a default value, assumes nothing. */
		if (guard == line.at->symbol) {
			state->innermost->assumption = state->innermost[-1].assumption;
			state->innermost->owns_assumption = false;
		}
		define(state, line, has_parameters);
	}
}

void preprocess(struct lexer *lexer)
{
	struct preprocessor state = { lexer->source, lexer, { { .is_active = true } } };

	state.innermost = state.open;
	for (struct token token; (token = lexer_next(lexer)).kind;) {
		if (token.starts_line && token_is(&token, "#")) {
			read_directive(&state);
		} else if (!state.innermost->is_active) {
			leave_out(&state);
		} else {
			token.assumption =
				state.pending ? state.pending : state.innermost->assumption;
			state.pending = 0;
			state.guard = NULL;
			expand(state.source, token, &token);
		}
	}
	if (state.innermost != state.open)
		source_abort(state.source, &state.innermost->place,
			     "this #%s has no #endif. Is the file cut short?",
			     state.innermost->place.symbol->text);
}
