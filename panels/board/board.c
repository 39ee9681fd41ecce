/* Reads a board file. */
#include "panels/board/board.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/ini_file.h"
#include "common/text.h"
#include "common/utf8.h"
#include "panels/library.h"

#define MAX_KEYS_PER_SECTION 128
#define SEPARATORS " \t,"

struct reader {
	struct board *board;
	const char *path;
	/* The keys of [board]. */
	struct settings *head;
	/* Where keys go. It is NULL in [boot], and before the first section. */
	struct settings *section;
	bool is_in_boot;
	/* The first error. Reading goes on, because a newer version explains any other error. */
	int result;
	struct error *error;
};

static const struct setting_key head_keys[] = {
	{ "version", SETTING_INTEGER, 1, BOARD_VERSION },
	{ "description", SETTING_TEXT },
	{ "source", SETTING_TEXT },
	{ 0 },
};

static int open_input(struct reader *reader, const char *name, struct error *error)
{
	struct board *board = reader->board;
	struct board_input *input = board->inputs;

	if (!*name || !utf8_is_printable(name))
		return error_set(error, -EINVAL, "an input needs a name, as in [input buttons].");
	while (input < board->inputs + board->n_inputs && !text_same_name(input->name, name))
		input++;
	if (input < board->inputs + board->n_inputs)
		return error_set(error, -EEXIST, "there is an input '%s' already. Rename one.",
				 name);
	if (board->n_inputs == BOARD_MAX_INPUTS)
		return error_set(error, -E2BIG, "a board can have %d inputs at most.",
				 BOARD_MAX_INPUTS);
	snprintf(input->name, sizeof(input->name), "%s", name);
	reader->section = input->settings = settings_create();
	board->n_inputs++;
	return input->settings ? 0 : error_no_memory(error);
}

static bool starts_with_word(const char *heading, const char *word)
{
	return strncasecmp(heading, word, strlen(word)) == 0 &&
	       strchr(" \t", heading[strlen(word)]);
}

static int open_section(struct reader *reader, const char *heading, struct error *error)
{
	static const char *const names[] = { "board", "output", "input NAME", "boot" };
	struct suggestion suggestion = { .typed = heading };

	reader->is_in_boot = text_same_name(heading, "boot");
	/* An output's name is ignored, so that a section can be copied from a config file. */
	reader->section = text_same_name(heading, "board")	? reader->head
			  : starts_with_word(heading, "output") ? reader->board->output
								: NULL;
	if (reader->section || reader->is_in_boot)
		return 0;
	if (starts_with_word(heading, "input")) {
		heading += strlen("input");
		return open_input(reader, heading + strspn(heading, " \t"), error);
	}
	if (text_same_name(heading, "panel"))
		return error_set(error, -EINVAL,
				 "this looks like a panel file, not a board file. Give it as "
				 "'panel' or --panel.");
	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		suggestion_consider(&suggestion, names[i]);
	return error_set(error, -EINVAL, "unknown section [%s]. The nearest valid one is [%s].",
			 heading, suggestion.best);
}

static int add_line(struct board_lines *lines, const char *key, const char *text, size_t length,
		    struct error *error)
{
	char *line = lines->list[lines->count];

	if (lines->count == BOARD_MAX_BOOT_LINES)
		return error_set(error, -E2BIG, "'%s' can have %d values at most.", key,
				 BOARD_MAX_BOOT_LINES);
	snprintf(line, sizeof(lines->list[0]), "%.*s", (int)length, text);
	if (length > BOARD_BOOT_LINE_MAX || !utf8_is_printable(line))
		return error_set(error, -EINVAL, "'%s' takes up to %d bytes of printable text.",
				 key, BOARD_BOOT_LINE_MAX);
	lines->count++;
	return 0;
}

static int add_words(struct board_lines *lines, const char *key, const char *text,
		     const char *separators, struct error *error)
{
	int result = 0;

	for (size_t length; result == 0 && *(text += strspn(text, separators)); text += length) {
		length = strcspn(text, separators);
		result = add_line(lines, key, text, length, error);
	}
	return result;
}

static int read_boot_key(struct board *board, const char *key, const char *value,
			 struct error *error)
{
	static const char *const keys[] = { "config", "cmdline", "replaces" };
	struct suggestion suggestion = { .typed = key };

	if (text_same_name(key, "config") && (!strchr(value, '=') || strchr("[#", *value)))
		return error_set(error, -EINVAL,
				 "'config' takes one setting of config.txt, as in "
				 "'config = dtoverlay=spi1-1cs'.");
	if (text_same_name(key, "config"))
		return add_line(&board->config, key, value, strlen(value), error);
	if (text_same_name(key, "cmdline"))
		return add_words(&board->cmdline, key, value, " \t", error);
	if (text_same_name(key, "replaces"))
		return add_words(&board->replaces, key, value, SEPARATORS, error);
	for (size_t i = 0; i < ARRAY_SIZE(keys); i++)
		suggestion_consider(&suggestion, keys[i]);
	return error_set(error, -EINVAL, "unknown key '%s'. The nearest valid key is '%s'.", key,
			 suggestion.best);
}

static int read_key(struct reader *reader, const struct ini_entry *entry, const char *origin,
		    struct error *error)
{
	if (reader->is_in_boot)
		return read_boot_key(reader->board, entry->key, entry->value, error);
	if (!reader->section)
		return error_set(error, -EINVAL,
				 "'%s' stands before any section. Begin with [board].", entry->key);
	if (settings_has(reader->section, entry->key))
		return error_set(error, -EINVAL,
				 "'%s' is set twice in this section. Remove one of the lines.",
				 entry->key);
	if (settings_key_at(reader->section, MAX_KEYS_PER_SECTION - 1))
		return error_set(error, -E2BIG, "a section can have %d keys at most.",
				 MAX_KEYS_PER_SECTION);
	if (reader->section == reader->board->output && text_same_name(entry->key, "board"))
		return error_set(error, -EINVAL,
				 "a board cannot name another board. Copy that board's lines.");
	return settings_put(reader->section, entry->key, entry->value, origin) < 0
		       ? error_no_memory(error)
		       : 0;
}

static void on_entry(void *data, const struct ini_entry *entry)
{
	struct reader *reader = data;
	char origin[PATH_MAX + 16];
	struct error error;
	int result;

	snprintf(origin, sizeof(origin), "%s:%d", reader->path, entry->line);
	result = entry->key ? read_key(reader, entry, origin, &error)
			    : open_section(reader, entry->section, &error);
	if (result < 0 && reader->result == 0)
		reader->result = error_set(reader->error, result, "%s: %s", origin, error.text);
}

static void on_fault(void *data, int line, const char *message)
{
	struct reader *reader = data;

	if (reader->result == 0)
		reader->result =
			error_set(reader->error, -EINVAL, "%s:%d: %s", reader->path, line, message);
}

static void copy_text(char *field, size_t size, const char *text)
{
	snprintf(field, size, "%s", text ? text : "");
	for (char *tab = field; (tab = strchr(tab, '\t'));)
		*tab = ' ';
	utf8_make_printable(field);
}

static int check_head(struct reader *reader)
{
	static const struct setting_key *const tables[] = { head_keys, NULL };
	struct board *board = reader->board;
	int64_t version = settings_integer(reader->head, "version");

	if (version > BOARD_VERSION)
		return error_set(reader->error, -ENOTSUP,
				 "%s: this board file has version %lld, and this displayd reads up "
				 "to version %d. Upgrade displayd.",
				 reader->path, (long long)version, BOARD_VERSION);
	if (reader->result < 0)
		return reader->result;
	if (!settings_has(reader->head, "version"))
		return error_set(reader->error, -EINVAL,
				 "%s: a board file needs a [board] section with 'version = %d'.",
				 reader->path, BOARD_VERSION);
	copy_text(board->description, sizeof(board->description),
		  settings_text(reader->head, "description"));
	copy_text(board->source, sizeof(board->source), settings_text(reader->head, "source"));
	return settings_check(reader->head, tables, reader->error);
}

/* A panel file beside the board comes before the shipped panels. */
static int find_panel(struct reader *reader)
{
	struct board *board = reader->board;
	const char *name = settings_text(board->output, "panel");
	char path[PATH_MAX], usual[PATH_MAX];
	int result;

	if (!name || !settings_has(board->output, "backend"))
		return error_set(
			reader->error, -EINVAL,
			"%s: [output] needs 'backend' and 'panel', as in 'backend = spidev' "
			"and 'panel = st7789'.",
			reader->path);
	if (strcasecmp(name, "auto") == 0)
		return 0;
	result = library_find(LIBRARY_PANELS, name, board->path, path, reader->error);
	if (result < 0) {
		settings_blame(board->output, "panel", reader->error);
		return result;
	}
	if (library_find(LIBRARY_PANELS, name, NULL, usual, NULL) == 0 && !strcmp(path, usual))
		return 0;
	return settings_put(board->output, "panel", path, settings_origin(board->output, "panel"));
}

static void set_name(struct board *board, const char *path)
{
	char *suffix;

	copy_text(board->name, sizeof(board->name), text_base_name(path));
	suffix = strrchr(board->name, '.');
	if (suffix && suffix != board->name && strcmp(suffix, ".board") == 0)
		*suffix = '\0';
}

static int read_board(const char *path, bool is_file, const char *text, struct board **board,
		      struct error *error)
{
	struct reader reader = { calloc(1, sizeof(**board)), path, settings_create(),
				 .error = error };
	int result;

	if (reader.board)
		reader.board->output = settings_create();
	if (reader.head && reader.board && reader.board->output) {
		reader.board->path = is_file ? realpath(path, NULL) : NULL;
		set_name(reader.board, path);
		ini_file_parse(text, &(struct ini_visitor){ on_entry, on_fault, &reader });
		result = check_head(&reader);
	} else {
		result = error_no_memory(error);
	}
	if (result == 0)
		result = find_panel(&reader);
	settings_destroy(reader.head);
	if (result < 0)
		board_destroy(reader.board);
	*board = result < 0 ? NULL : reader.board;
	return result;
}

int board_parse(const char *name, const char *text, struct board **board, struct error *error)
{
	return read_board(name, false, text, board, error);
}

int board_load(const char *name, struct board **board, struct error *error)
{
	char path[PATH_MAX], *text = NULL;
	int result = library_find(LIBRARY_BOARDS, name, NULL, path, error);

	*board = NULL;
	if (result == 0)
		result = text_read(path, BOARD_MAX_FILE_SIZE, &text, error);
	if (result == 0)
		result = read_board(path, true, text, board, error);
	free(text);
	return result;
}

void board_destroy(struct board *board)
{
	if (!board)
		return;
	for (size_t i = 0; i < board->n_inputs; i++)
		settings_destroy(board->inputs[i].settings);
	settings_destroy(board->output);
	free(board->path);
	free(board);
}

struct board *board_find_by_overlay(const char *overlay)
{
	char **names = library_list(LIBRARY_BOARDS);
	struct board *board = NULL;

	for (size_t i = 0; names && names[i] && !board; i++) {
		if (board_load(names[i], &board, NULL) == 0 &&
		    !board_lines_have(&board->replaces, overlay)) {
			board_destroy(board);
			board = NULL;
		}
	}
	panel_list_free(names);
	return board;
}
