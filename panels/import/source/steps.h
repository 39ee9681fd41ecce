/* The chosen operations, seen as steps of one command each. */
#pragma once

#include "panels/import/source/choose.h"

struct assembler {
	struct source *source;
	const struct choice *choice;
	ARRAY(struct operation) list;
	int n_notes;
	/* An index register's value comes as a high byte and a low byte. */
	bool joins_bytes;
	/* A 16-bit function sends two parameters at a time. */
	bool splits_words;
	bool has_byte_function, has_width_note;
	bool has_command, has_solomon_commands;
};

/* The command at @first, its parameters, and the delays and notes up to the next command. */
struct step {
	const struct operation *first, *end;
	size_t n_values;
	/* The first value that is not a number, or NULL. */
	const struct operation *unknown;
	bool is_wide;
};

#define FOR_EACH_STEP(step, assembler) \
	for (struct step step = { .end = (assembler)->list.items }; \
	     (step).end < (assembler)->list.items + (assembler)->list.count && \
	     ((step) = step_at(assembler, (step).end)).first;)

/* Takes the result of an import_*() function, which has explained its failure already. */
static inline void check(struct source *source, int result)
{
	if (result < 0)
		longjmp(source->on_abort, 1);
}

struct step step_at(const struct assembler *assembler, const struct operation *first);
/* -1 if it is unknown, or if the step holds what comes before the first command. */
int64_t command_of(const struct step *step);
/* Decides between bytes and 16-bit index registers. @text may name the controller. */
void choose_word_size(struct assembler *assembler, const char *text);
