/* Where panel files are found. */
#pragma once

#include <limits.h>

#include "common/error.h"

#define PANEL_SUFFIX ".panel"

/*
 * Finds the file that @name means. @referrer is the file that extends it, or NULL;
 * its folder is then searched first, and it is never the answer itself.
 */
int library_find(const char *name, const char *referrer, char path[PATH_MAX], struct error *error);
