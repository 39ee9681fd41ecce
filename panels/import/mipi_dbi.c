/* The firmware of Linux's panel-mipi-dbi driver, and the text that mipi-dbi-cmd makes it from. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "panels/firmware.h"
#include "panels/import/importer.h"
#include "panels/import/scan.h"

#define SEPARATORS " \t,"

static enum probe_score probe_binary(const struct import_input *input)
{
	size_t size = strlen(FIRMWARE_HEADER) + 1;
	bool has_magic = input->size >= size && memcmp(input->data, FIRMWARE_HEADER, size) == 0;

	return has_magic ? PROBE_CERTAIN : PROBE_NO;
}

static int add_record(struct import *import, uint8_t command, const uint8_t *data, size_t size)
{
	if (command == FIRMWARE_PAUSE && size == 1)
		return import_delay(import, data[0]);
	int result = import_command(import, command);

	for (size_t i = 0; result == 0 && i < size; i++)
		result = import_parameter(import, data[i]);
	return result;
}

static int read_binary(struct import *import, const struct import_input *input)
{
	const uint8_t *data = input->data;
	size_t size = input->size, at = FIRMWARE_HEADER_SIZE;

	import->kind = "panel-mipi-dbi firmware";
	import->is_for_mipi_dbi = true;
	if (size < at + 2)
		return refuse(import,
			      "the firmware is cut short: it ends before its first command");
	if (memcmp(data, FIRMWARE_HEADER, at - 1) != 0)
		return refuse(import, "the firmware's magic is not 'MIPI DBI' and seven zeros");
	if (data[at - 1] != (uint8_t)FIRMWARE_HEADER[at - 1])
		return refuse(import, "the firmware has version %d, and only version 1 is known",
			      data[at - 1]);
	for (; at < size; at += 2 + data[at + 1]) {
		if (size - at < 2 || size - at - 2 < data[at + 1])
			return refuse(import,
				      "the firmware is cut short: command %02X at byte %zu runs "
				      "past the end of the file",
				      data[at], at);
		if (add_record(import, data[at], data + at + 2, data[at + 1]) < 0)
			return -EINVAL;
	}
	return 0;
}

static bool has_keyword(const char *line, const char *keyword)
{
	return strncasecmp(line, keyword, strlen(keyword)) == 0 &&
	       strchr(" \t\n#", line[strlen(keyword)]);
}

static enum probe_score probe_text(const struct import_input *input)
{
	struct cursor cursor = { input->text };

	while (scan_skip(&cursor, "") == '#')
		cursor.at = strchrnul(cursor.at, '\n');
	const char *rest = cursor.at + scan_word_length(cursor.at);

	if ((has_keyword(cursor.at, "command") || has_keyword(cursor.at, "delay")) &&
	    rest[strspn(rest, " \t")] != '(')
		return PROBE_CERTAIN;
	return strcasestr(input->text, "command 0x") ? PROBE_POSSIBLE : PROBE_NO;
}

/* Numbers are Python's, where C would read 010 as 8. */
static int to_number(struct import *import, const char *word, uint32_t max, uint32_t *value)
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
		return refuse(import, "'%.*s' is not a number; hex needs 0x, as in 0xFF",
			      scan_shown(word), word);
	if (base == 10 && digits[0] == '0' && number)
		return refuse(import, "'%s' could be hex, octal or decimal; write 0x%s or %llu",
			      word, digits, number);
	if (number > max)
		return refuse(import, "%s is more than %u", word, max);
	*value = number;
	return 0;
}

static int read_delay(struct import *import, char **rest)
{
	const char *word = strtok_r(NULL, SEPARATORS, rest);
	uint32_t ms;

	if (!word || strtok_r(NULL, SEPARATORS, rest))
		return refuse(import, "delay takes exactly one value, in milliseconds");
	if (to_number(import, word, PANEL_MAX_DELAY_MS, &ms) < 0)
		return -EINVAL;
	return import_delay(import, ms);
}

static int read_command(struct import *import, char **rest)
{
	uint8_t bytes[1 + FIRMWARE_MAX_VALUE];
	size_t count = 0;

	for (const char *word; (word = strtok_r(NULL, SEPARATORS, rest));) {
		uint32_t value;

		if (count == sizeof(bytes))
			return refuse(import, "a command takes at most %d parameters",
				      FIRMWARE_MAX_VALUE);
		if (to_number(import, word, FIRMWARE_MAX_VALUE, &value) < 0)
			return -EINVAL;
		bytes[count++] = value;
	}
	if (!count)
		return refuse(import, "this command has no value");
	return add_record(import, bytes[0], bytes + 1, count - 1);
}

static int read_line(struct import *import, char *line)
{
	char *rest;

	*strchrnul(line, '#') = '\0';
	const char *keyword = strtok_r(line, SEPARATORS, &rest);

	if (!keyword)
		return 0;
	if (has_keyword(keyword, "command"))
		return read_command(import, &rest);
	if (has_keyword(keyword, "delay"))
		return read_delay(import, &rest);
	return refuse(import, "expected 'command', 'delay' or a # comment, but found '%.*s'",
		      scan_shown(keyword), keyword);
}

static int read_text(struct import *import, const struct import_input *input)
{
	char *text = input->text;

	import->kind = "panel-mipi-dbi text";
	import->is_for_mipi_dbi = true;
	for (char *line; (line = strsep(&text, "\n"));) {
		import->line++;
		if (read_line(import, line) < 0)
			return -EINVAL;
	}
	return 0;
}

const struct importer mipi_dbi_importer = {
	.name = "mipi-dbi",
	.probe = probe_text,
	.read = read_text,
};

const struct importer mipi_dbi_binary_importer = {
	.name = "mipi-dbi-binary",
	.is_binary = true,
	.probe = probe_binary,
	.read = read_binary,
};
