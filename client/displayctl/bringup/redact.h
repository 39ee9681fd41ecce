/* Removes personal details from lines of text: paths, and the names of the user and the host. */
#pragma once

#include <stddef.h>

/* Adds a path to remove whole, even if it is relative or has spaces. A system's path stays. */
void redact_add_path(const char *path);

/* Copies @text to @out, with PATH, USER or HOST in place of each detail. */
void redact(const char *text, char *out, size_t size);
