/* Edits displayd.conf: names the board, and turns off the keys that would override it. */
#include <string.h>
#include <strings.h>

#include "client/displayctl/setup/edits.h"
#include "common/ini_file.h"
#include "common/text.h"

#define NOWHERE ((size_t)-1)
#define DEFAULT_OUTPUT "main"

/* The keys that are the user's choice, whatever the board. */
static const char *const kept_keys[] = {
	"background",
	"backlight-default",
	"backlight-fade-ms",
	"backlight-max",
	"backlight-min",
	"dither",
	"gamma",
	"health-check-ms",
	"idle-timeout-s",
	"pan",
	"rotate",
	"scroll",
	"splash",
	"tolerance",
};

/* One line, as the daemon reads it. */
struct parsed {
	bool is_heading, is_output, is_input;
	/* The key, or the name of the output or input. */
	char name[64];
	char value[256];
};

static bool read_heading(struct parsed *parsed, const char *heading, const char *kind)
{
	size_t word = strlen(kind);

	if (strncasecmp(heading, kind, word) != 0 || !strchr(" \t.:", heading[word]))
		return false;
	heading += word + strspn(heading + word, " \t.:\"");
	snprintf(parsed->name, sizeof(parsed->name), "%.*s", (int)strcspn(heading, "\""), heading);
	if (!parsed->name[0])
		snprintf(parsed->name, sizeof(parsed->name), DEFAULT_OUTPUT);
	return true;
}

static void on_entry(void *data, const struct ini_entry *entry)
{
	struct parsed *parsed = data;

	parsed->is_heading = !entry->key;
	if (entry->key) {
		snprintf(parsed->name, sizeof(parsed->name), "%s", entry->key);
		snprintf(parsed->value, sizeof(parsed->value), "%s", entry->value);
	} else {
		parsed->is_output = read_heading(parsed, entry->section, "output");
		parsed->is_input = read_heading(parsed, entry->section, "input");
	}
}

static struct parsed parse_line(const struct text_lines *lines, size_t index)
{
	struct parsed parsed = { 0 };

	ini_file_parse(lines->list[index].text, &(struct ini_visitor){ on_entry, NULL, &parsed });
	return parsed;
}

/* The heading of the section to change. Unless it is named, one that has the board comes first. */
static size_t find_section(const struct text_lines *lines, const char *board, const char *output,
			   bool *has_board)
{
	size_t chosen = NOWHERE, heading = NOWHERE;

	for (size_t i = 0; i < lines->count; i++) {
		struct parsed line = parse_line(lines, i);

		if (line.is_heading)
			heading = line.is_output && (!output || !strcmp(line.name, output))
					  ? i
					  : NOWHERE;
		if (chosen == NOWHERE)
			chosen = heading;
		*has_board = heading != NOWHERE && !line.is_heading &&
			     text_same_name(line.name, "board") &&
			     text_same_name(line.value, board);
		if (*has_board)
			return heading;
	}
	return chosen;
}

/* Beside the same board, a key is an override that the user wants, unless it hides the display. */
static bool is_in_the_way(const struct parsed *line, bool has_board)
{
	if (line->is_heading || !line->name[0])
		return false;
	if (has_board)
		return text_same_name(line->name, "backend") &&
		       (text_same_name(line->value, "memory") ||
			text_same_name(line->value, "sim"));
	for (size_t i = 0; i < ARRAY_SIZE(kept_keys); i++) {
		if (text_same_name(line->name, kept_keys[i]))
			return false;
	}
	return true;
}

size_t daemon_config_outputs(const struct text_lines *lines, const char *board, const char *output,
			     struct output_section *sections, size_t capacity)
{
	bool has_board = false;
	size_t heading = find_section(lines, board, output, &has_board), count = 0;
	bool is_inside = false;

	for (size_t i = 0; i < lines->count; i++) {
		struct parsed line = parse_line(lines, i);

		if (line.is_heading)
			is_inside = line.is_output && count < capacity;
		if (is_inside && line.is_heading) {
			sections[count] = (struct output_section){ .is_chosen = i == heading };
			memcpy(sections[count++].name, line.name, sizeof(sections->name));
		} else if (is_inside && text_same_name(line.name, "board")) {
			memcpy(sections[count - 1].board, line.value, sizeof(sections->board));
		}
	}
	if (heading == NOWHERE && count < capacity)
		sections[count++] = (struct output_section){ .is_chosen = true };
	return count;
}

void edit_daemon_config(const struct text_lines *lines, const char *board, const char *output,
			const struct board_lines *old_inputs, FILE *out)
{
	bool has_board = false, is_inside = false, is_old_input = false;
	size_t heading = find_section(lines, board, output, &has_board);
	const char *end = lines->newline;

	fputs(lines->mark, out);
	for (size_t i = 0; i < lines->count; i++) {
		struct parsed line = parse_line(lines, i);
		bool adds_board = i == heading && !has_board;

		if (line.is_heading) {
			is_inside = i == heading;
			is_old_input = line.is_input && board_lines_have(old_inputs, line.name);
		}
		bool turns_off = is_old_input ? line.name[0] != '\0'
					      : is_inside && is_in_the_way(&line, has_board);

		text_lines_copy(lines, i, turns_off ? ";" : "", adds_board || heading == NOWHERE,
				out);
		if (adds_board)
			fprintf(out, "board = %s%s", board, end);
	}
	if (heading == NOWHERE)
		fprintf(out, "%s[output %s]%sboard = %s%s", lines->count ? end : "",
			output ? output : DEFAULT_OUTPUT, end, board, end);
}
