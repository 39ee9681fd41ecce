/* Finds the sequences in a file, chooses among them, and makes a panel of the choice. */
#pragma once

#include "panels/import/source/operations.h"

#define NOT_INIT (WORD_SLEEP | WORD_RUNTIME | WORD_DRAW | WORD_WINDOW)

/* A function or a table that holds commands. */
struct candidate {
	struct definition *definition;
	struct operations operations;
	/* What --sequence calls it. */
	const char *name;
	/* How many commands it has, not counting those that set the window. */
	size_t weight;
	uint32_t words;
	bool is_eligible, is_used;
};

struct choice {
	ARRAY(struct candidate *) all;
	/* In order. None if the file has no sequence. */
	ARRAY(struct candidate *) init;
	/* May be NULL. */
	struct candidate *sleep;
};

/* choose.c */
void choose_sequences(struct source *source, struct choice *choice);
/* The names and lines of the candidates that are not used, for a message; or NULL. */
const char *list_other_sequences(struct source *source, const struct choice *choice);

/* candidates.c */
void find_candidates(struct source *source, struct choice *choice);
/* Reads a function as if it were called with @arguments. The variables keep what it leaves. */
struct operations read_call(struct source *source, struct definition *function,
			    const struct list *arguments);
/* The same with default arguments, and for a method after its class has been set up. */
struct operations read_function(struct source *source, struct definition *function);

/* assemble.c: fills in source->import. @text is searched for the controller's name. */
void assemble_panel(struct source *source, const struct choice *choice, const char *text);

/* geometry.c */
/* Takes size and offset from the file's constants and its window function, if they are there. */
void find_geometry(struct source *source, const struct choice *choice);
/* Finds an index controller's window registers in the file's window function. */
bool find_registers(struct source *source, const struct choice *choice,
		    struct panel_registers *registers);
