/* INI syntax, shared by config, panel and board files. */
#pragma once

#include "common/error.h"

#define INI_LINE_MAX 16384

struct ini_entry {
	/* Empty before the first section. */
	const char *section;
	/* NULL when the entry is a section's heading. */
	const char *key;
	/* Trimmed, without a trailing comment or enclosing quotes. */
	const char *value;
	int line;
};

struct ini_visitor {
	void (*entry)(void *data, const struct ini_entry *entry);
	/* A line that is not INI. Reading goes on after it. This may be NULL. */
	void (*fault)(void *data, int line, const char *message);
	void *data;
};

/* Visits every line of @text, which text_decode() made, in order. Indentation means nothing. */
void ini_file_parse(const char *text, const struct ini_visitor *visitor);
