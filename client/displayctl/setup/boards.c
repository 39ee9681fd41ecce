/* Loads the boards that setup works with, and plans the copies of a user's own board. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "client/displayctl/board/daemon_check.h"
#include "client/displayctl/setup/setup.h"
#include "common/ini_file.h"
#include "common/text.h"
#include "panels/library.h"

#define NAME_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._+-"

struct key_search {
	const char *key;
	char value[PATH_MAX];
};

bool setup_is_plain_name(const char *name)
{
	return *name && !name[strspn(name, NAME_CHARACTERS)];
}

static struct board *load_under_root(struct setup *setup, const char *path)
{
	char resolved[PATH_MAX];
	struct board *board = NULL;

	if (changes_resolve(&setup->changes, path, resolved, &setup->error) == 0)
		board_load(resolved, &board, &setup->error);
	return board;
}

struct board *setup_load_board(struct setup *setup, const char *name, bool is_from_config)
{
	char path[PATH_MAX];
	struct board *board;

	snprintf(path, sizeof(path), "%s/boards/%.128s.board", setup->config_folder, name);
	if (is_from_config && *name == '/')
		return load_under_root(setup, name);
	if (!setup_is_plain_name(name) || !changes_path_exists(&setup->changes, path)) {
		board_load(name, &board, &setup->error);
		return board;
	}
	board = load_under_root(setup, path);
	/* The file may be a link to one with another name. */
	if (board)
		snprintf(board->name, sizeof(board->name), "%s", name);
	return board;
}

bool setup_check_board(struct setup *setup)
{
	const char *splash = settings_text(setup->board->output, "splash");
	bool is_in_image = splash && *splash == '/' && setup->changes.root[0];
	char resolved[PATH_MAX];

	if (is_in_image && changes_resolve(&setup->changes, splash, resolved, &setup->error) < 0)
		return false;
	if (daemon_accepts_board(setup->board, is_in_image ? resolved : NULL))
		return true;
	error_format(&setup->error, "nothing was changed. Correct the board file, and try again.");
	return false;
}

static void note_value(void *data, const struct ini_entry *entry)
{
	struct key_search *search = data;

	if (entry->key && text_same_name(entry->key, search->key))
		snprintf(search->value, sizeof(search->value), "%s", entry->value);
}

static bool find_value(const char *path, struct key_search *search)
{
	char *text;

	search->value[0] = '\0';
	if (text_read(path, PANEL_MAX_FILE_SIZE, &text, NULL) == 0)
		ini_file_parse(text, &(struct ini_visitor){ note_value, NULL, search });
	free(text);
	return search->value[0];
}

/* The service's sandbox hides home folders and /tmp. */
static bool service_finds(const struct changes *changes, const char *path)
{
	static const char *const hidden[] = { "/home/", "/root/", "/tmp/" };

	for (size_t i = 0; i < ARRAY_SIZE(hidden); i++) {
		if (strncmp(path, hidden[i], strlen(hidden[i])) == 0)
			return false;
	}
	return changes_path_exists(changes, path);
}

static void replace_base_name(char path[PATH_MAX], const char *name)
{
	size_t kept = *name == '/' ? 0 : text_base_name(path) - path;

	snprintf(path + kept, PATH_MAX - kept, "%s", name);
}

/* Copies the board's panel file and the files that it extends, as far as they lie beside it. */
static bool copy_panels(struct setup *setup, char to[PATH_MAX])
{
	struct key_search search = { "panel" };
	char from[PATH_MAX], found[PATH_MAX];
	const char *name = search.value;

	snprintf(from, sizeof(from), "%s", setup->board->path);
	for (; find_value(from, &search); search.key = "extends") {
		size_t beside = text_base_name(from) - from;

		if (*name == '/' || strstr(name, "../")) {
			replace_base_name(to, name);
			if (service_finds(&setup->changes, to))
				return true;
			error_format(&setup->error,
				     "%.200s: the service will not find the panel file %.200s. "
				     "Move it beside the board file, and give only its name.",
				     from, name);
			return false;
		}
		if (library_find(LIBRARY_PANELS, name, from, found, NULL) < 0 ||
		    strncmp(found, from, beside) != 0 ||
		    strncmp(found + beside, name, strlen(name)) != 0)
			break;
		replace_base_name(to, found + beside);
		if (!setup_copy(setup, found, to,
				"A copy of the board's panel file, for the service."))
			return false;
		memcpy(from, found, sizeof(from));
	}
	return true;
}

bool setup_own_board(struct setup *setup)
{
	const struct board *board = setup->board;
	const char *panel_name = settings_text(board->output, "panel");
	bool has_panel = strcasecmp(panel_name, "auto") != 0;
	struct panel *panel;
	char path[PATH_MAX];

	if (board_is_shipped(board))
		return true;
	if (has_panel && panel_load(panel_name, &panel, &setup->error) < 0)
		return false;
	if (has_panel)
		panel_destroy(panel);
	snprintf(path, sizeof(path), "%s/boards/%s.board", setup->config_folder, board->name);
	return setup_copy(setup, board->path, path,
			  "A copy of your board file, for the service.") &&
	       (!has_panel || copy_panels(setup, path));
}
