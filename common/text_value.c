/* Parses numbers, sizes and names from text. */
#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/text.h"

#define COMPARED_MAX 48
#define DIGITS "0123456789"

static int fold(char character)
{
	return character == '_' ? '-' : tolower((unsigned char)character);
}

const char *text_base_name(const char *path)
{
	const char *slash = strrchr(path, '/');

	return slash ? slash + 1 : path;
}

bool text_same_name(const char *a, const char *b)
{
	for (; *a && fold(*a) == fold(*b); a++)
		b++;
	return !*a && !*b;
}

static size_t edit_distance(const char *a, const char *b)
{
	size_t a_length = strnlen(a, COMPARED_MAX), b_length = strnlen(b, COMPARED_MAX);
	size_t cost[COMPARED_MAX + 1][COMPARED_MAX + 1];

	for (size_t i = 0; i <= a_length; i++) {
		for (size_t j = 0; j <= b_length; j++) {
			size_t best = i + j;

			if (i && j) {
				best = cost[i - 1][j - 1] + (fold(a[i - 1]) != fold(b[j - 1]));
				best = MIN(best, MIN(cost[i - 1][j], cost[i][j - 1]) + 1);
			}
			if (i > 1 && j > 1 && fold(a[i - 1]) == fold(b[j - 2]) &&
			    fold(a[i - 2]) == fold(b[j - 1]))
				best = MIN(best, cost[i - 2][j - 2] + 1);
			cost[i][j] = best;
		}
	}
	return cost[a_length][b_length];
}

void suggestion_consider(struct suggestion *suggestion, const char *candidate)
{
	size_t distance = edit_distance(suggestion->typed, candidate);

	/* Part of a name, such as "reset" for "reset-gpio", is as near as a slip of the finger. */
	if (distance > 2 && strlen(suggestion->typed) > 2 &&
	    (strcasestr(candidate, suggestion->typed) || strcasestr(suggestion->typed, candidate)))
		distance = 2;
	if (!suggestion->best || distance < suggestion->distance) {
		suggestion->best = candidate;
		suggestion->distance = distance;
	}
}

static const char *skip_sign(const char *text)
{
	return text + (*text == '-' || *text == '+');
}

/* Returns what follows the number and any blanks, or NULL. */
static const char *scan_integer(const char *text, int base, int64_t *value)
{
	char *end;

	text += strspn(text, " \t");
	if (!isdigit((unsigned char)*skip_sign(text)))
		return NULL;
	errno = 0;
	*value = strtoll(text, &end, base);
	return errno ? NULL : end + strspn(end, " \t");
}

bool text_to_integer(const char *text, int64_t *value)
{
	const char *end =
		scan_integer(text, strncasecmp(skip_sign(text), "0x", 2) ? 10 : 16, value);

	return end && !*end;
}

bool text_to_bool(const char *text, bool *value)
{
	static const char *const words[] = { "no", "yes", "false", "true", "off", "on", "0", "1" };

	for (size_t i = 0; i < ARRAY_SIZE(words); i++) {
		if (strcasecmp(text, words[i]) == 0) {
			*value = i % 2;
			return true;
		}
	}
	return false;
}

bool text_to_real(const char *text, double *value)
{
	const char *digits = skip_sign(text);
	size_t whole = strspn(digits, DIGITS);
	const char *fraction = digits + whole + (digits[whole] == '.');
	size_t decimals = strspn(fraction, DIGITS);
	double number = 0, scale = *text == '-' ? -1 : 1;

	if (fraction[decimals] || whole + decimals == 0 || whole + decimals > 30)
		return false;
	for (; *digits; digits++) {
		if (*digits != '.')
			number = number * 10 + (*digits - '0');
		if (digits >= fraction)
			scale *= 10;
	}
	*value = number / scale;
	return true;
}

bool text_to_pair(const char *text, char separator, int32_t *first, int32_t *second)
{
	static const char times_sign[] = "\xc3\x97";
	int64_t a, b;

	text = scan_integer(text, 10, &a);
	if (text && tolower((unsigned char)*text) == separator)
		text++;
	else if (text && separator == 'x' && strncmp(text, times_sign, strlen(times_sign)) == 0)
		text += strlen(times_sign);
	else
		return false;
	text = scan_integer(text, 10, &b);
	if (!text || *text || a != (int32_t)a || b != (int32_t)b)
		return false;
	*first = (int32_t)a;
	*second = (int32_t)b;
	return true;
}

bool text_to_color(const char *text, uint32_t *rgb)
{
	if (*text == '#')
		text++;
	else if (strncasecmp(text, "0x", 2) == 0)
		text += 2;
	if (strlen(text) != 6 || strspn(text, DIGITS "abcdefABCDEF") != 6)
		return false;
	*rgb = strtoul(text, NULL, 16);
	return true;
}
