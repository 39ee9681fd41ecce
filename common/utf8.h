/* Keeps other people's text harmless in logs, terminals and messages. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Decodes one character of a NUL-terminated string. Returns its length, or 0 if it is not UTF-8. */
size_t utf8_decode(const char *text, uint32_t *character);

/* True for valid UTF-8 without control characters. */
bool utf8_is_printable(const char *text);

/* Replaces each byte of a control character or an invalid sequence with '?'. */
void utf8_make_printable(char *text);
