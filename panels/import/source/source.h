/*
 * The state of the reader for C, C++ and Python source. The reader works in stages:
 *
 *   lexer.h        text to tokens
 *   evaluate.h     tokens to events, which are the calls that a function makes
 *   operations.h   events to commands, parameters and delays
 *   choose.h       those of the chosen sequence to a panel
 *
 * It only folds constants. It repeats no loop, and does nothing that the input asks for.
 */
#pragma once

#include <setjmp.h>
#include <string.h>

#include "panels/import/context.h"
#include "panels/import/source/names.h"

#define SOURCE_MAX_DEPTH 200

/* A growing array in the source's memory. APPEND() may move its items. */
#define ARRAY(type) \
	struct { \
		type *items; \
		size_t count, capacity; \
	}
#define APPEND(source, array, ...) \
	do { \
		__typeof__((array).items[0]) appended = __VA_ARGS__; \
		if ((array).count == (array).capacity) \
			(array).items = source_grow(source, (array).items, &(array).capacity, \
						    sizeof(__typeof__(appended))); \
		(array).items[(array).count++] = appended; \
	} while (0)

enum token_kind {
	TOKEN_END,
	TOKEN_NAME,
	TOKEN_PUNCTUATOR,
	TOKEN_INTEGER,
	TOKEN_REAL,
	TOKEN_TEXT,
	TOKEN_BYTES,
	/* A malformed number or literal. */
	TOKEN_INVALID,
};

struct token {
	uint8_t kind;
	/* An index into source->paths. */
	uint8_t file;
	bool starts_line;
	/* The function, class or table that this token names has been recorded. */
	bool is_recorded;
	int line;
	/* The undecided #if that this token depends on, counted from 1; or 0. */
	int assumption;
	/* For an opening bracket, the distance to its closing one; 0 if it has none. */
	int span;
	/* The spelling, or a literal's contents. NULL for numbers. */
	struct symbol *symbol;
	/* The macro that this token was expanded from, or NULL. */
	struct symbol *macro;
	union {
		int64_t integer;
		double real;
	};
};

/* The tokens from `at` up to, but not including, `end`. */
struct range {
	struct token *at, *end;
};

enum value_kind {
	VALUE_UNKNOWN,
	VALUE_INTEGER,
	VALUE_REAL,
	/* None, NULL or nullptr. */
	VALUE_NONE,
	VALUE_TEXT,
	VALUE_LIST,
};

struct value {
	uint8_t kind;
	/* Unknown: the cause is a name that nothing declares; or branches that disagree. */
	bool is_undeclared, is_conflict;
	/* Unknown: the cause is a name to which several classes give different values. */
	bool differs_by_class;
	/* Unknown: the value is the cause times `real`, plus this. */
	int32_t addend;
	union {
		int64_t integer;
		double real;
		const struct symbol *text;
		const struct list *list;
	};
	/* Its place in the source, or the cause if it is unknown. NULL if it was never set. */
	const struct token *token;
	/* The name that it was written as, and the keyword or field that it was given to. */
	const struct symbol *name, *key;
};

struct list {
	const struct value *items;
	size_t count;
	/* The list that this is the tail of, or itself. */
	const struct list *whole;
	/* A Python dict has [key, value] rows. */
	bool is_dict, is_bytes_literal;
	/* The calls among the items, as in { CMD(0x11), WAIT(120) }. */
	const struct event *events;
	size_t n_events;
	/* NULL unless it is the initial value of a variable. */
	struct definition *table;
	/* The variables that have held this list or a part of it. */
	struct holder *holders;
};

struct holder {
	struct value *variable;
	struct holder *next;
};

/* One for each distinct spelling. */
struct symbol {
	struct symbol *next_in_bucket;
	size_t length;
	/* Bits of enum word: for all words of the name, and for its last word. */
	uint32_t words, last_word;
	bool is_macro, is_function_macro, is_expanding;
	/* -D gave it a value, which the file cannot change. */
	bool is_fixed;
	struct range expansion;
	/* Its value as a variable, and as a member of any object. */
	struct value value, member;
	struct definition *functions;
	struct class *class;
	/* Scratch space of shape.c. */
	struct callee *callee;
	char text[];
};

struct parameter {
	struct symbol *name;
	/* 8 or 16 if the type says so, 1 for bool, else 0. */
	int bits;
	bool is_variadic;
	struct range initial;
};

struct class
{
	const struct symbol *name, *base;
	struct range body;
};

/* A function, a function-like macro, a table, or the code outside all functions. */
struct definition {
	/* NULL for the code outside all functions. */
	const struct token *name;
	const struct class *class;
	/* Empty for a prototype. */
	struct range body;
	bool is_macro, is_active;
	const struct parameter *parameters;
	size_t n_parameters;
	struct definition *same_name;
	/* Set for a table. The loop, which may be NULL, sends it. */
	const struct list *list;
	const struct loop *loop;
	/* Set by choose.c if it holds commands. */
	struct candidate *candidate;
};

enum event_kind {
	EVENT_CALL,
	/* The events of `definition` follow. */
	EVENT_ENTER,
	EVENT_LOOP,
	/* A condition that is not constant: BRANCH, events, ELSE, events, ..., END_BRANCH. */
	EVENT_BRANCH,
	EVENT_ELSE,
	EVENT_END_BRANCH,
	/* The branch that is open leaves its function. */
	EVENT_RETURN,
	/* A bracket that is never closed. */
	EVENT_UNCLOSED,
	/* The D/C pin is set to the event's one value. */
	EVENT_DC_PIN,
	/* Another pin is set. Two values tell apart the pins, and the ways to set them. */
	EVENT_PIN,
	/* An I2C transfer starts. It has the address as its value, or else as its first byte. */
	EVENT_I2C_START,
	EVENT_I2C_STOP,
	/* A whole I2C transfer, address first. It has WORD_COMMAND if it holds a display's
	 * commands. */
	EVENT_I2C_WRITE,
	/* A call that is not followed, although its name suggests that it sends or waits. */
	EVENT_UNREAD,
};

/* What the body of a loop does. */
struct loop {
	/* The table that it reads, or NULL. */
	const struct list *list;
	bool sends_commands, sends_data;
	/* A counting loop goes from `first` up to `end`, which is 0 if the bounds are not known. */
	int64_t first, end;
	/* The counter alone is the index into a table. */
	bool indexes_by_counter;
	/* It sends the table's values changed, backwards, or with others between them. */
	bool alters_values;
	/* It calls a function that sends one parameter. */
	bool sends_single_parameters;
	/* The counter goes up by 2. */
	bool reads_pairs;
	/* The numbers that it takes for a delay and for the end, in place of a command; or -1. */
	int64_t delay_mark, end_mark;
	/* A constant delay, and the milliseconds per unit of a variable one. 0 if there is none. */
	double fixed_ms, unit_ms;
};

struct event {
	enum event_kind kind;
	/* The words of the callee's name. */
	uint32_t words;
	const struct token *token;
	struct definition *definition;
	/* A call's arguments, or a branch's condition. */
	const struct value *values;
	size_t count;
	const struct loop *loop;
};

/* An #if that tested a name which nothing defines. */
struct assumption {
	const struct symbol *name;
	struct token place;
	int parent;
	/* How many tokens it left out, and whether it has an #else or an #elif. */
	size_t n_left_out;
	bool has_branches, is_noted;
};

/* A variable's earlier value. */
struct undo {
	struct value *variable, value;
	bool is_local;
};

struct source {
	struct import *import;
	bool is_python;
	/* The file, then its headers. */
	const char *paths[1 + IMPORT_MAX_HEADERS];

	/* The undefined name that the whole file depends on, if there is one. */
	char guard[NAME_MAX_LENGTH + 1];

	jmp_buf on_abort;
	struct block *blocks;
	char *free_space;
	size_t free_size, allocated;
	int64_t steps_left;
	int depth;

	/* The symbol table. Set `n_buckets` before the first symbol. */
	struct symbol **buckets;
	size_t n_buckets;
	ARRAY(struct symbol *) names;
	ARRAY(struct token) tokens;
	ARRAY(struct assumption) assumptions;
	ARRAY(struct definition *) definitions;

	ARRAY(struct event) events;
	ARRAY(struct undo) undo;
	/* Scratch space for the items of lists that are being evaluated. */
	ARRAY(struct value) stack;
	/* The class whose body is being read, and the class of the object whose methods are. */
	const struct class *class, *object_class;
	int call_depth;
	struct value returned;
	/* It explains a file in which no sequence is found. */
	const struct token *first_i2c_write;
	/* Where the last goto leads, until the label is found. */
	const struct symbol *label;
	/* Drawing functions are followed whole only to find an index controller's registers. */
	bool follows_drawing, is_in_drawing;
};

/* Explains an error at @token, which may be NULL, and jumps to source->on_abort. */
_Noreturn void source_abort(struct source *source, const struct token *token, const char *format,
			    ...) PRINTF_LIKE(3, 4);
/* These abort instead of failing. The memory is zeroed, and lasts until source_finish(). */
void *source_allocate(struct source *source, size_t count, size_t size);
void *source_copy(struct source *source, const void *items, size_t count, size_t size);
void *source_grow(struct source *source, void *items, size_t *capacity, size_t size);
char *source_format(struct source *source, const char *format, ...) PRINTF_LIKE(2, 3);
void source_finish(struct source *source);

/* Work is charged to a budget that is linear in the input's size. */
void source_spend(struct source *source, size_t steps);
/* Limits recursion. The caller decrements source->depth afterwards. */
void source_descend(struct source *source, const struct token *token);

struct symbol *source_intern(struct source *source, const char *text, size_t length);
struct symbol *source_intern_name(struct source *source, const char *text, size_t length);
/* "line 12", or "line 12 of lcd.h". */
const char *source_place(struct source *source, const struct token *token);
/* A token for @name that stands where @place does. */
struct token *token_named(struct source *source, const struct token *place,
			  const struct symbol *name);
/* What to call @token in a message. */
const char *token_spelling(const struct token *token);

/* Whether @token is the name or punctuator @text. */
static inline bool token_is(const struct token *token, const char *text)
{
	return (token->kind == TOKEN_NAME || token->kind == TOKEN_PUNCTUATOR) &&
	       token->symbol->text[0] == text[0] && strcmp(token->symbol->text, text) == 0;
}

/* The same for any of @texts, which are separated by spaces. */
bool token_is_any(const struct token *token, const char *texts);

/* The next token, or the one after the closing bracket if @token opens one. */
static inline struct token *token_skip(struct token *token)
{
	return token + token->span + 1;
}

static inline struct range token_inside(struct token *bracket)
{
	return (struct range){ bracket + 1, bracket + MAX(bracket->span, 1) };
}

/* The first of @texts in @range that is outside brackets, or range.end. */
struct token *range_find(struct source *source, struct range range, const char *texts);
