/* The one place that reads text files as people save them, and values as people type them. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "common/error.h"

/*
 * Reads a whole file ("-" is standard input) into @data, to free(), with a NUL
 * after its @size bytes. More than @limit bytes is refused at once.
 */
int file_read(const char *path, size_t limit, char **data, size_t *size, struct error *error);

/*
 * Makes a string of UTF-8 lines that end in LF, to free(). Undoes byte-order
 * marks, UTF-16 and UTF-32, CR and CRLF, and no-break and zero-width spaces.
 * Bytes of a legacy code page pass through; binary data is refused.
 */
int text_decode(const void *data, size_t size, char **text, struct error *error);

/* Both of the above. Errors begin with the path. */
int text_read(const char *path, size_t limit, char **text, struct error *error);

/* What follows the last slash of @path, or all of it. */
const char *text_base_name(const char *path);

/* Compares names without regard to letter case, and with '_' equal to '-'. */
bool text_same_name(const char *a, const char *b);

/* Finds the valid name that a mistyped one is closest to. Start with only `typed` set. */
struct suggestion {
	const char *typed;
	const char *best;
	size_t distance;
};

void suggestion_consider(struct suggestion *suggestion, const char *candidate);

/* Each takes the whole string or fails. Numbers are decimal, or hex after 0x. */
bool text_to_integer(const char *text, int64_t *value);
/* yes/no, true/false, on/off, 1/0. */
bool text_to_bool(const char *text, bool *value);
/* A decimal fraction with a point, whatever the locale. */
bool text_to_real(const char *text, double *value);
/* Two integers with @separator between them, as in 240x320 or 10,-20. */
bool text_to_pair(const char *text, char separator, int32_t *first, int32_t *second);
/* RRGGBB, perhaps after # or 0x. */
bool text_to_color(const char *text, uint32_t *rgb);
