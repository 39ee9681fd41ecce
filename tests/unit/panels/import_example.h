/* Imports a piece of C or Python source, and checks the result. */
#pragma once

#include "panels/import.h"

struct example {
	const char *source;
	/* The init sequence; or after a !, part of the refusal. */
	const char *result;
	/* Part of a note, if there must be one. */
	const char *note;
	const char *sequences, *define, *header, *extends;
};

/* NULL if @source is refused. */
struct panel *import(const char *source, struct import_options options, struct error *error);
/* The notes of the last import, one on each line. */
const char *import_notes(void);
void check_example(const struct example *example);
