/* Loads a large library only when a command needs it, so that the other commands start quickly. */
#pragma once

#include <stddef.h>

#include "common/error.h"

/* For a list of functions: the members of a struct of pointers, and their names in that order. */
#define LIBRARY_POINTER(name) __typeof__(name) *(name);
#define LIBRARY_NAME(name) #name,

/*
 * Fills the struct @pointers from @file and the libraries that it uses. @names ends with NULL.
 * The library stays loaded. If it is missing, the error names the Debian @package.
 */
int shared_library_load(const char *file, const char *package, const char *const *names,
			void *pointers, struct error *error);

/* The error for a @feature that the meson @option left out. */
#define error_not_built(error, feature, option) \
	error_set(error, -ENOTSUP, \
		  "this displayctl was built without " feature ". Rebuild it with -D" option \
		  "=enabled.")
