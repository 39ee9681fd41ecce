/* Finds and lists panel and board files. */
#pragma once

#include <limits.h>

#include "common/error.h"

enum library_kind {
	LIBRARY_PANELS,
	LIBRARY_BOARDS,
};

/*
 * Finds the file that @name means. @referrer is the file that names it, or NULL;
 * its folder is then searched first, and it is never the answer itself.
 * The error for an unknown name suggests the nearest panel or board.
 */
int library_find(enum library_kind kind, const char *name, const char *referrer,
		 char path[PATH_MAX], struct error *error);

/* The names of a kind, sorted and NULL-terminated, or NULL without memory. For panel_list_free().
 */
char **library_list(enum library_kind kind);

/* The folder of the files that come with displayd. */
void library_shipped_folder(enum library_kind kind, char folder[PATH_MAX]);
