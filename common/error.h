/* A failure's explanation, carried up to whoever can show it to a person. */
#pragma once

#include <errno.h>

#include "common/util.h"

struct error {
	char text[512];
};

/* Name the cause and the fix. @error may be NULL. */
void error_format(struct error *error, const char *format, ...) PRINTF_LIKE(2, 3);

/* The same, evaluating to @code, a negative errno: `return error_set(error, -EINVAL, ...)`. */
#define error_set(error, code, ...) (error_format(error, __VA_ARGS__), (code))

#define error_no_memory(error) error_set(error, -ENOMEM, "out of memory.")

/* Puts context, such as "file:line: ", in front of the text. */
void error_prefix(struct error *error, const char *format, ...) PRINTF_LIKE(2, 3);
