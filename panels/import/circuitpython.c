/* CircuitPython's init bytes: Python bytes literals, or a list of numbers as in a board's C. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "panels/dialect.h"
#include "panels/import/controller.h"
#include "panels/import/importer.h"
#include "panels/import/scan.h"

#define DELAY_FOLLOWS 0x80
#define LONG_DELAY 255
#define LONG_DELAY_MS 500
#define USUAL_DELAY_MS 10
/* No DCS controller has fewer bits per pixel. */
#define LEAST_DCS_DEPTH 12

struct bytes {
	uint8_t *data;
	size_t size;
	int first_line;
};

static bool is_quote(char character)
{
	return character == '"' || character == '\'';
}

static bool is_bytes_literal(const char *at)
{
	return tolower((unsigned char)at[0]) == 'b' && is_quote(at[1]);
}

static const char *python_string_end(const char *at)
{
	char quote = *at;

	if (at[1] != quote || at[2] != quote)
		return scan_string_end(at);
	for (at += 3; *at; at++) {
		if (at[0] == quote && at[1] == quote && at[2] == quote)
			return at + 3;
	}
	return at;
}

/* Bytes literals are kept. */
static void blank_comments_and_strings(char *text)
{
	for (char *at = text, *end; *at; at = end) {
		bool is_prose = *at == '#' || is_quote(*at);

		if (is_bytes_literal(at))
			end = (char *)scan_string_end(at + 1);
		else if (is_prose)
			end = *at == '#' ? strchrnul(at, '\n') : (char *)python_string_end(at);
		else
			end = at + MAX(scan_word_length(at), 1);
		if (is_prose)
			scan_blank(at, end);
	}
}

static int take_literal(struct import *import, struct cursor *cursor, struct bytes *bytes)
{
	char quote = cursor->at[1];
	const char *at = cursor->at + 2;

	import->line = cursor->line;
	while (*at != quote) {
		const char *start = at;
		int byte = (unsigned char)*at++;

		if (!byte || byte == '\n')
			return refuse(import, "this bytes literal is never closed");
		if (byte == '\\' && *at == '\n') {
			at++;
			continue;
		}
		if (byte > 0x7f || (byte == '\\' && (byte = scan_escape(&at)) < 0))
			return refuse(import,
				      "'%.4s' is not a byte; write two hex digits, as in \\x0F",
				      start);
		bytes->data[bytes->size++] = byte;
	}
	scan_to(cursor, at + 1);
	return 0;
}

static bool starts_next_row(struct cursor cursor)
{
	cursor.at += *cursor.at == ')' || *cursor.at == ']';
	return scan_skip(&cursor, ",") && strchr("([", *cursor.at) &&
	       is_bytes_literal(cursor.at + 1);
}

static int take_literals(struct import *import, struct cursor *cursor, struct bytes *bytes)
{
	bool is_joined = false;
	int n_commas = 0;

	while (is_bytes_literal(cursor->at)) {
		if (take_literal(import, cursor, bytes) < 0)
			return -EINVAL;
		n_commas += scan_skip(cursor, "\\") == ',';
		is_joined = scan_skip(cursor, ",\\") == '+';
		scan_skip(cursor, "+\\");
	}
	if (n_commas && (isdigit((unsigned char)*cursor->at) || starts_next_row(*cursor)))
		return refuse(import,
			      "these are rows, and not CircuitPython's bytes; try --from source");
	if (is_joined || *cursor->at == '%' || *cursor->at == '*')
		return refuse(import, "the sequence is computed from here on; write out its bytes");
	return 0;
}

static int take_numbers(struct import *import, struct cursor *cursor, struct bytes *bytes)
{
	for (bool is_joined = false; !strchr("])}", scan_skip(cursor, ","));) {
		uint32_t value = DELAY_FOLLOWS;

		import->line = cursor->line;
		if (strncmp(cursor->at, "DELAY", strlen("DELAY")) == 0)
			cursor->at += strlen("DELAY");
		else if (!scan_c_integer(cursor, &value) || value > 0xff)
			return refuse(import, "'%.*s' is not a byte", scan_shown(cursor->at),
				      cursor->at);
		if (is_joined)
			bytes->data[bytes->size - 1] |= value;
		else
			bytes->data[bytes->size++] = value;
		is_joined = scan_skip(cursor, "") == '|';
		cursor->at += is_joined;
	}
	return *cursor->at ? 0 : refuse(import, "the list is cut short: it is never closed");
}

/* Where the bytes begin that are assigned to the name at @at, or NULL. */
static const char *assigned_bytes(const char *at, size_t length)
{
	char name[64] = "";
	struct cursor cursor = { at + length };

	memcpy(name, at, MIN(length, sizeof(name) - 1));
	if (!strcasestr(name, "init") || scan_skip(&cursor, "[]") != '=')
		return NULL;
	scan_skip(&cursor, "=\\([{");
	if (strncmp(cursor.at, "byte", strlen("byte")) == 0)
		cursor.at += scan_word_length(cursor.at);
	bool is_list = isdigit((unsigned char)scan_skip(&cursor, "([")) &&
		       cursor.at[scan_word_length(cursor.at)] == ',';

	return is_list || is_bytes_literal(cursor.at) ? cursor.at : NULL;
}

/* The bytes with "init" in their name, or else the first literal. */
static const char *find_bytes(const char *text)
{
	const char *first = NULL;

	for (const char *at = text; *at;) {
		size_t length = scan_word_length(at);
		const char *assigned = length ? assigned_bytes(at, length) : NULL;

		if (assigned)
			return assigned;
		if (is_bytes_literal(at) && !first)
			first = at;
		at = is_bytes_literal(at) ? scan_string_end(at + 1) : at + MAX(length, 1);
	}
	return first;
}

static int add_records(struct import *import, const struct bytes *bytes)
{
	import->line = bytes->first_line;
	for (size_t at = 0; at < bytes->size;) {
		const uint8_t *record = bytes->data + at;
		size_t left = bytes->size - at, count = left > 1 ? record[1] & ~DELAY_FOLLOWS : 0;
		bool has_delay = left > 1 && record[1] & DELAY_FOLLOWS;

		if (2 + count + has_delay > left)
			return refuse(
				import,
				"the sequence is cut short: command %02X at byte %zu runs past "
				"its end. Is a count before it wrong?",
				record[0], at);
		uint32_t ms = has_delay ? record[2 + count] : USUAL_DELAY_MS;
		int result = import_command(import, record[0]);

		for (size_t i = 0; result == 0 && i < count; i++)
			result = import_parameter(import, record[2 + i]);
		if (result < 0 ||
		    (ms && import_delay(import, ms == LONG_DELAY ? LONG_DELAY_MS : ms) < 0))
			return -EINVAL;
		at += 2 + count + has_delay;
	}
	return 0;
}

/* A board's C gives these by position, after the display and its bus. */
static bool find_argument(const char *text, const char *name, uint32_t *value)
{
	static const char *const names[] = { "width",	 "height",   "colstart",
					     "rowstart", "rotation", "color_depth" };
	struct cursor cursor = { strstr(text, "display_construct(") };

	for (int commas = 0; cursor.at && commas < 2; commas++)
		cursor.at = strchr(cursor.at + 1, ',');
	for (size_t i = 0; cursor.at && i < ARRAY_SIZE(names); i++) {
		scan_skip(&cursor, ",");
		if (strcmp(names[i], name) == 0)
			return scan_c_integer(&cursor, value) && scan_skip(&cursor, "") == ',';
		cursor.at = strchr(cursor.at, ',');
	}
	return false;
}

static int32_t setting(const char *text, const char *name, int32_t fallback)
{
	uint32_t value;
	bool is_found = find_argument(text, name, &value) || scan_setting(text, name, &value);

	return is_found ? (int32_t)MIN(value, INT32_MAX) : fallback;
}

static int check_dialect(struct import *import, const char *text)
{
	bool is_dcs = !setting(text, "data_as_commands", false) &&
		      setting(text, "color_depth", LEAST_DCS_DEPTH) >= LEAST_DCS_DEPTH &&
		      setting(text, "set_column_command", DCS_COLUMNS) == DCS_COLUMNS;

	if (strcasestr(text, "EPaperDisplay"))
		return refuse(import,
			      "this is an e-paper display, whose commands displayd does not speak");
	if (!is_dcs &&
	    import_extend_controller(import, controller_of(import, text, FAMILY_OTHER)) < 0)
		return -EINVAL;
	if (!is_dcs && !import->parent)
		return refuse(import, "this controller does not speak DCS. If it is like a shipped "
				      "one, name that, as in --extends ssd1306");
	return 0;
}

/* displayio gives the size after its own rotation, and the offsets before. */
static void read_geometry(struct import *import, const char *text)
{
	struct panel *panel = &import->panel;

	import->rotation = setting(text, "rotation", 0) / 90 % 4;
	panel->width =
		setting(text, transform_swaps_axes(import->rotation) ? "height" : "width", 0);
	panel->height =
		setting(text, transform_swaps_axes(import->rotation) ? "width" : "height", 0);
	panel->offset_x = setting(text, "colstart", 0);
	panel->offset_y = setting(text, "rowstart", 0);
	import->has_offset = panel->offset_x || panel->offset_y;
}

static int read_bytes(struct import *import, const char *text, struct bytes *bytes)
{
	struct cursor cursor = { text, 1 };
	const char *start = find_bytes(text);

	if (!start)
		return refuse(import, "the file holds no init sequence outside its comments");
	scan_to(&cursor, start);
	bytes->first_line = cursor.line;
	if ((is_bytes_literal(start) ? take_literals : take_numbers)(import, &cursor, bytes) < 0)
		return -EINVAL;
	if (find_bytes(cursor.at))
		import_note(import,
			    "Only the bytes from line %d are taken. The file has more, which "
			    "its code may add for inversion or colour order.",
			    bytes->first_line);
	return add_records(import, bytes);
}

static enum probe_score probe_circuitpython(const struct import_input *input)
{
	static const char *const marks[] = { "b\"\\x", "b'\\x", "init_sequence", NULL };
	static const char *const displayio[] = { "displayio",	      "busdisplay",
						 "display_construct", "EPaperDisplay",
						 "data_as_commands",  NULL };

	if (!scan_mentions_any(input->text, marks))
		return PROBE_NO;
	return scan_mentions_any(input->text, displayio) ? PROBE_CERTAIN : PROBE_LIKELY;
}

static int read_circuitpython(struct import *import, const struct import_input *input)
{
	char *text = input->text;

	/* The source importer can choose among sequences. */
	if (import->options->sequences && !import->options->from)
		return IMPORTER_DECLINES;
	import->kind = "CircuitPython";
	if (strstr(text, "uint8_t"))
		scan_blank_c_comments(text);
	blank_comments_and_strings(text);
	if (check_dialect(import, text) < 0)
		return -EINVAL;
	read_geometry(import, text);
	struct bytes bytes = { calloc(strlen(text) + 1, 1) };
	int result = bytes.data ? read_bytes(import, text, &bytes) : error_no_memory(import->error);

	free(bytes.data);
	return result;
}

const struct importer circuitpython_importer = {
	.name = "circuitpython",
	.probe = probe_circuitpython,
	.read = read_circuitpython,
};
