/* Folds the constants of C and Python code, and records its calls in source->events. */
#pragma once

#include "panels/import/source/source.h"

/* A FreeRTOS tick at ESP-IDF's default rate. Most other systems have a shorter one. */
#define TICK_MS 10

enum truth {
	TRUTH_NO,
	TRUTH_YES,
	TRUTH_UNKNOWN,
};

/* How a statement ends. */
enum flow {
	FLOW_NEXT,
	FLOW_BREAK,
	FLOW_RETURN,
};

/* value.c */
struct value value_unknown(const struct token *cause);
struct value value_integer(int64_t integer, const struct token *token);
struct value value_list(struct source *source, const struct value *items, size_t count,
			const struct token *token);
/* A list of the values on source->stack from @start on, which are removed. */
struct value value_from_stack(struct source *source, size_t start, const struct token *token);
/* The items of a list from @start on. */
struct value value_tail(struct source *source, struct value list, int64_t start);
struct value value_index(struct source *source, struct value list, struct value index);
struct value value_binary(struct source *source, const char *op, struct value left,
			  struct value right);
enum truth value_truth(struct value value);
bool value_equals(struct value a, struct value b);
/* The words of the name that it was written as. */
uint32_t value_words(const struct value *value);
/* Whether @value was given to a keyword or a field whose last word is one of @words. */
bool value_has_key(const struct value *value, uint32_t words);
/* Keywords and fields come in any order. This moves the one for the command to the front. */
const struct value *values_with_command_first(struct source *source, const struct value *values,
					      size_t count);
/* Unknown because of a constant that is not defined, or of a malformed number. */
bool value_is_undefined(const struct value *value);
/* What a variable holds after one branch left @a in it and another @b. */
struct value value_merge(struct value a, struct value b, const struct token *cause);

/* A local variable gets its earlier value back when its function returns. */
void variable_set(struct source *source, struct value *variable, struct value value, bool is_local);
/* The list in @variable is about to change, so other variables that hold it become unknown. */
void forget_aliases(struct source *source, const struct value *variable, const struct token *cause);
/* If @name holds a list, it has changed in a way that is not followed. */
void forget_list(struct source *source, const struct token *name);
/* Undoes the changes that were made since source->undo had @mark entries. */
void variables_restore(struct source *source, size_t mark);
/* --size stands in for an unknown @value whose @name is that of a width or a height. */
struct value value_or_size(const struct source *source, const struct token *name,
			   struct value value);
struct value variable_get(struct source *source, const struct token *name);

/* expression.c */
/* The value of the whole of @range. Calls in it become events. */
struct value evaluate(struct source *source, struct range range);
/* The same, but it records no events. */
struct value evaluate_constant(struct source *source, struct range range);
/* Evaluates every expression in @range, and passes over what is none. */
void evaluate_loosely(struct source *source, struct range range);
/* A list of the comma-separated items of @range. */
struct value evaluate_items(struct source *source, struct range range);

/* call.c */
/* @receiver is the token before the . or ->, or NULL. */
struct value follow_call(struct source *source, struct token *name, const struct token *receiver,
			 const struct list *arguments);
/* Reads the body of @function, with defaults for the parameters that @arguments lacks. */
struct value enter_function(struct source *source, struct definition *function,
			    const struct list *arguments);
/* NULL if the file has no such function. @class is searched first, then its bases. */
struct definition *find_function(struct source *source, const struct symbol *name,
				 const struct class *class, size_t n_arguments);
const struct class *find_class(const struct symbol *name);
/* Whether @class is @base, or inherits from it. */
bool is_derived(const struct class *class, const struct class *base);
/* Whether @call gives FreeRTOS a plain number of ticks. */
bool waits_in_ticks(const struct event *call);
/* The milliseconds per unit of a delay call's argument. */
double delay_unit(const struct source *source, const struct event *call);
/* The argument of a delay call that holds the time. The call has at least one. */
const struct value *delay_argument(const struct event *call);

/* builtin.c: functions such as const(), bytes() and sizeof(). False if @name is none of them. */
bool evaluate_builtin(struct source *source, const struct token *name, const struct list *arguments,
		      struct value *result);
/* Changes the variables that a call such as memcpy() writes to. @name is followed by brackets. */
void apply_side_effects(struct source *source, struct token *name, const struct list *arguments);

/* methods.c */
/* @bounds has a colon. */
struct value evaluate_slice(struct source *source, struct value list, struct range bounds);
bool is_builtin_method(const struct source *source, const struct token *name, struct value object);
struct value evaluate_method(struct source *source, const struct token *name, struct value object,
			     const struct list *arguments);

/* transfers.c: records an event if @name is a library's function that makes a whole transfer. */
bool record_transfer(struct source *source, const struct token *name, const struct list *arguments);

/* bus.c */
/* Records an event if @statement names the D/C pin, or sets a pin that may be it. */
void record_dc_pin(struct source *source, struct range statement);
/* Records an event if a call of @name starts or stops an I2C transfer. */
bool record_i2c_call(struct source *source, const struct token *name, const struct list *arguments);
/* Records `LCD->LCD_REG = 0x11` as a call. False if @statement is no such assignment. */
bool read_bus_write(struct source *source, struct range statement);

/* declaration.c */
/* @name is followed by the parameters in brackets. */
struct definition *define_function(struct source *source, struct token *name, struct range body);
/* Records @value as a table if it is a list. Calls since @first_event become part of it. */
void define_table(struct source *source, struct token *name, struct value value, struct range range,
		  size_t first_event);
/* The end of a statement that starts with no keyword. */
struct token *plain_statement_end(struct source *source, struct range range);
enum flow read_plain_statement(struct source *source, struct range statement);

/* statement.c */
enum flow read_statements(struct source *source, struct range range);
void record_event(struct source *source, enum event_kind kind, const struct token *token);
void record_branch(struct source *source, struct value condition);

/* loop.c */
void read_loop(struct source *source, const struct token *keyword, struct range header,
	       struct range body);
/* Whether @loop, which may be NULL, takes @command for a delay, or for the end of its table. */
bool loop_waits_at(const struct loop *loop, const struct value *command);
bool loop_ends_at(const struct loop *loop, const struct value *command);
