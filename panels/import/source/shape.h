/* Works out what each called function does, from its name and from the shape of its calls. */
#pragma once

#include "panels/import/source/operations.h"

/* So many calls that agree are taken for a pattern. */
#define ENOUGH_CALLS 4

#define FOR_EACH_CALL(call, callee) \
	for (const struct event *const *each = (callee)->calls.items, *call; \
	     each < (callee)->calls.items + (callee)->calls.count && ((call) = *each); each++)

enum role {
	ROLE_UNKNOWN,
	ROLE_IGNORED,
	/* Sends a command, and any parameters that the call has. */
	ROLE_COMMAND,
	ROLE_DATA,
	ROLE_DELAY,
	/* One argument says whether the other is a command or data. */
	ROLE_SELECTED,
};

struct callee {
	ARRAY(const struct event *) calls;
	enum role role;
	/* The role comes from the shape alone. */
	bool is_guessed;
	bool is_noted;
	/* The D/C pin gives the role. Such a function has a callee for each level. */
	bool follows_dc_pin;
	/* Sets a pin that may be D/C, and that differs between this function's calls. */
	const struct token *unnamed_pin;
	/* How many leading arguments name the device. */
	size_t n_handles;
	/* ROLE_SELECTED: the index of that argument, and its value for a command. */
	size_t selector;
	const struct value *command_mark;
	/* Some call passes it a list, so in C every call does. */
	bool takes_list;
	/* The index of a count among numbers, or -1. */
	int inline_count;
	/* Which of the spare numbers beside a list is its length, or -1. The other is a delay. */
	int spare_count;
	/* As in struct operation, or 32. */
	uint8_t bits;
	bool sends_two_bytes;
};

/* The arguments of a call, sorted by meaning. */
struct arguments {
	/* The command and its parameters are on source->stack from `start` on. */
	size_t start;
	bool has_list;
	/* The last list, which a count refers to, and where it begins on the stack. */
	const struct list *list;
	size_t list_start;
	const struct value *count, *delay, *spare[2];
	size_t n_spare;
};

/* shape.c: the callee of each event, with NULL for events that are no calls. */
struct callee **find_callees(struct source *source, const struct event *events, size_t count);

/* arguments.c */
/* Finds the handles, and a selecting argument. @model, the command function, may be NULL. */
void find_handles(struct callee *callee, const struct callee *model);
void find_counts(struct source *source, struct callee *callee);
void find_width(struct source *source, struct callee *callee);
/* Whether every call has one number after its handles. */
bool has_single_values(const struct callee *callee);
/* The caller pops source->stack back to `start`. */
struct arguments sort_arguments(struct source *source, const struct callee *callee,
				const struct event *call);
/* WORD_DELAY or WORD_END if @value is a pseudo-command such as REGFLAG_DELAY, else 0. */
uint32_t pseudo_command(const struct value *value);
/* The role that the selecting argument of @call gives. */
enum role selected_role(const struct callee *callee, const struct event *call);
