/* The firmware of Linux's panel-mipi-dbi driver, and the text that mipi-dbi-cmd makes it from. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "panels/firmware.h"
#include "panels/import/draft.h"
#include "panels/import/scan.h"

#define SEPARATORS " \t,"

bool is_mipi_dbi_binary(const void *data, size_t size)
{
	return size > strlen(FIRMWARE_HEADER) &&
	       memcmp(data, FIRMWARE_HEADER, strlen(FIRMWARE_HEADER) + 1) == 0;
}

static int add_record(struct draft *draft, uint8_t command, const uint8_t *data, size_t size)
{
	if (command == FIRMWARE_PAUSE && size == 1)
		return draft_delay(draft, data[0]);
	int result = draft_command(draft, command);

	for (size_t i = 0; result == 0 && i < size; i++)
		result = draft_parameter(draft, data[i]);
	return result;
}

int read_mipi_dbi_binary(struct draft *draft, const uint8_t *data, size_t size)
{
	size_t at = FIRMWARE_HEADER_SIZE;

	draft->kind = "panel-mipi-dbi firmware";
	draft->is_for_mipi_dbi = true;
	if (size < at + 2)
		return refuse(draft, "the firmware is cut short: it ends before its first command");
	if (memcmp(data, FIRMWARE_HEADER, at - 1) != 0)
		return refuse(draft, "the firmware's magic is not 'MIPI DBI' and seven zeros");
	if (data[at - 1] != (uint8_t)FIRMWARE_HEADER[at - 1])
		return refuse(draft, "the firmware has version %d, and only version 1 is known",
			      data[at - 1]);
	for (; at < size; at += 2 + data[at + 1]) {
		if (size - at < 2 || size - at - 2 < data[at + 1])
			return refuse(draft,
				      "the firmware is cut short: command %02X at byte %zu runs "
				      "past the end of the file",
				      data[at], at);
		if (add_record(draft, data[at], data + at + 2, data[at + 1]) < 0)
			return -EINVAL;
	}
	return 0;
}

static bool has_keyword(const char *line, const char *keyword)
{
	return strncasecmp(line, keyword, strlen(keyword)) == 0 &&
	       strchr(" \t\n#", line[strlen(keyword)]);
}

bool starts_as_mipi_dbi(const char *text)
{
	struct cursor cursor = { text };

	while (scan_skip(&cursor, "") == '#')
		cursor.at = strchrnul(cursor.at, '\n');
	return has_keyword(cursor.at, "command") || has_keyword(cursor.at, "delay");
}

/* Numbers are Python's, where C would read 010 as 8. */
static int to_number(struct draft *draft, const char *word, uint32_t max, uint32_t *value)
{
	const char *at = word + (*word == '+');
	int letter = at[0] == '0' ? tolower((unsigned char)at[1]) : 0;
	int base = letter == 'x' ? 16 : letter == 'o' ? 8 : letter == 'b' ? 2 : 10;
	char digits[SCAN_SHOWN_MAX + 1], *end;
	size_t count = 0;

	for (at += base == 10 ? 0 : 2; isalnum((unsigned char)*at) || *at == '_'; at++) {
		if (*at != '_' && count < SCAN_SHOWN_MAX)
			digits[count++] = *at;
	}
	digits[count] = '\0';
	unsigned long long number = strtoull(digits, &end, base);

	if (*at || *end || !count || count == SCAN_SHOWN_MAX)
		return refuse(draft, "'%.*s' is not a number; hex needs 0x, as in 0xFF",
			      scan_shown(word), word);
	if (base == 10 && digits[0] == '0' && number)
		return refuse(draft, "'%s' could be hex, octal or decimal; write 0x%s or %llu",
			      word, digits, number);
	if (number > max)
		return refuse(draft, "%s is more than %u", word, max);
	*value = number;
	return 0;
}

static int read_delay(struct draft *draft, char **rest)
{
	const char *word = strtok_r(NULL, SEPARATORS, rest);
	uint32_t ms;

	if (!word || strtok_r(NULL, SEPARATORS, rest))
		return refuse(draft, "delay takes exactly one value, in milliseconds");
	if (to_number(draft, word, PANEL_MAX_DELAY_MS, &ms) < 0)
		return -EINVAL;
	return draft_delay(draft, ms);
}

static int read_command(struct draft *draft, char **rest)
{
	uint8_t bytes[1 + FIRMWARE_MAX_VALUE];
	size_t count = 0;

	for (const char *word; (word = strtok_r(NULL, SEPARATORS, rest));) {
		uint32_t value;

		if (count == sizeof(bytes))
			return refuse(draft, "a command takes at most %d parameters",
				      FIRMWARE_MAX_VALUE);
		if (to_number(draft, word, FIRMWARE_MAX_VALUE, &value) < 0)
			return -EINVAL;
		bytes[count++] = value;
	}
	if (!count)
		return refuse(draft, "this command has no value");
	return add_record(draft, bytes[0], bytes + 1, count - 1);
}

static int read_line(struct draft *draft, char *line)
{
	char *rest;

	*strchrnul(line, '#') = '\0';
	const char *keyword = strtok_r(line, SEPARATORS, &rest);

	if (!keyword)
		return 0;
	if (has_keyword(keyword, "command"))
		return read_command(draft, &rest);
	if (has_keyword(keyword, "delay"))
		return read_delay(draft, &rest);
	return refuse(draft, "expected 'command', 'delay' or a # comment, but found '%.*s'",
		      scan_shown(keyword), keyword);
}

int read_mipi_dbi(struct draft *draft, char *text)
{
	draft->kind = "panel-mipi-dbi text";
	draft->is_for_mipi_dbi = true;
	for (char *line; (line = strsep(&text, "\n"));) {
		draft->line++;
		if (read_line(draft, line) < 0)
			return -EINVAL;
	}
	return 0;
}
