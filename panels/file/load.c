/* Reads a panel file on top of the files that it extends. */
#include <ctype.h>
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/ini_file.h"
#include "common/text.h"
#include "common/utf8.h"
#include "panels/dialect.h"
#include "panels/file/reader.h"
#include "panels/library.h"
#include "panels/storage.h"

#define FORMAT_VERSION 1
#define MAX_FILES 8

/* A file, and those of its keys that decide how the rest is read. */
struct file {
	const char *path, *text;
	char *owned_text, *extends;
	int64_t version;
	int version_line, extends_line;
	bool has_panel_section;
	int mode, dialect;
};

void report(struct reader *reader, struct place place, bool is_warning, const char *format, ...)
{
	struct error message;
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(message.text, sizeof(message.text), format, arguments);
	va_end(arguments);
	utf8_make_printable(message.text);
	reader->n_faults += !is_warning;
	reader->listener->found(
		reader->listener->data,
		&(struct panel_finding){ is_warning, place.path, place.line, message.text });
}

static int word_of(const char *name, const char *value)
{
	const struct key *key = panel_keys;

	while (strcmp(key->name, name) != 0)
		key++;
	return find_word(key->words, value);
}

static void preview_entry(void *data, const struct ini_entry *entry)
{
	struct file *file = data;

	if (!text_same_name(entry->section, "panel"))
		return;
	file->has_panel_section = true;
	if (!entry->key)
		return;
	if (text_same_name(entry->key, "version")) {
		file->version_line = entry->line;
		if (!text_to_integer(entry->value, &file->version))
			file->version = -1;
	} else if (text_same_name(entry->key, "extends")) {
		free(file->extends);
		file->extends = strdup(entry->value);
		file->extends_line = entry->line;
	} else if (text_same_name(entry->key, "mode")) {
		file->mode = word_of("mode", entry->value);
	} else if (text_same_name(entry->key, "dialect")) {
		file->dialect = find_dialect(entry->value);
	}
}

/* Reads the version, parent, mode and dialect. False if the rest cannot be read. */
static bool preview(struct reader *reader, struct file *file)
{
	file->mode = file->dialect = -1;
	ini_file_parse(file->text, &(struct ini_visitor){ preview_entry, NULL, file });
	struct place place = { file->path, file->version_line };

	if (!file->has_panel_section) {
		fault_at(reader, place,
			 "this is not a panel file: it has no [panel] section. "
			 "'displayctl panel import FILE' converts a vendor's init sequence");
		return false;
	}
	if (file->version > FORMAT_VERSION) {
		fault_at(reader, place,
			 "this file has version %lld, but this displayd reads only "
			 "version %d; update displayd",
			 (long long)file->version, FORMAT_VERSION);
		return false;
	}
	if (file->version != FORMAT_VERSION)
		fault_at(reader, place, "[panel] needs 'version = %d'", FORMAT_VERSION);
	return true;
}

static const char *keep_path(struct reader *reader, const char *path)
{
	const char *kept = storage_keep(&reader->panel->blocks, path, strlen(path) + 1);

	if (!kept)
		fault_no_memory(reader);
	return kept;
}

static bool open_file(struct reader *reader, const char *name, const struct file *child,
		      struct file *file)
{
	struct place place = { child ? child->path : NULL, child ? child->extends_line : 0 };
	char path[PATH_MAX];
	struct error error;

	if (library_find(LIBRARY_PANELS, name, place.path, path, &error) < 0 ||
	    text_read(path, PANEL_MAX_FILE_SIZE, &file->owned_text, &error) < 0) {
		fault_at(reader, place, "%s", error.text);
		return false;
	}
	file->text = file->owned_text;
	file->path = keep_path(reader, path);
	return file->path;
}

/* Opens the parents of files[0]. Returns how many files there are, or 0 after a fault. */
static int open_parents(struct reader *reader, struct file files[MAX_FILES])
{
	for (int count = 1;; count++) {
		struct file *last = &files[count - 1];

		if (!preview(reader, last))
			return 0;
		if (!last->extends)
			return count;
		if (count == MAX_FILES) {
			fault_at(reader, ((struct place){ files[0].path, files[0].extends_line }),
				 "these files extend each other in a circle, or more than %d deep",
				 MAX_FILES);
			return 0;
		}
		if (!open_file(reader, last->extends, last, &files[count]))
			return 0;
	}
}

static void read_files(struct reader *reader, const struct file *files, int count)
{
	struct panel *panel = reader->panel;
	enum panel_mode mode = MAX(files[count - 1].mode, 0);
	enum panel_dialect dialect = MAX(files[count - 1].dialect, 0);
	const struct dialect_ops *ops = dialect_info(dialect);

	panel->mode = mode;
	panel->dialect = dialect;
	read_sections(reader, "the defaults",
		      mode == PANEL_COMMAND_MODE ? ops->defaults : ops->video_defaults);
	memset(reader->given, 0, sizeof(reader->given));
	while (count--) {
		read_sections(reader, files[count].path, files[count].text);
		if (panel->mode != mode || panel->dialect != dialect) {
			fault_at(
				reader,
				place_of(reader, "panel", panel->mode != mode ? "mode" : "dialect"),
				"a file keeps the mode and dialect of the one that it extends");
			return;
		}
	}
	finish_panel(reader);
	lint_panel(reader);
}

static void set_names(struct panel *panel, const char *path)
{
	const char *base = text_base_name(path);
	const char *dot = strrchr(base, '.');
	int length = dot && dot != base ? (size_t)(dot - base) : strlen(base);

	snprintf(panel->name, sizeof(panel->name), "%.*s", length, base);
	utf8_make_printable(panel->name);
	for (char *at = panel->controller; *at; at++)
		*at = tolower((unsigned char)*at);
}

static void read_panel(struct reader *reader, const char *name, const char *text)
{
	struct file files[MAX_FILES] = { { .text = text } };

	if (text)
		files[0].path = keep_path(reader, name);
	else
		open_file(reader, name, NULL, &files[0]);
	int count = files[0].path ? open_parents(reader, files) : 0;

	if (count) {
		read_files(reader, files, count);
		set_names(reader->panel, files[0].path);
		reader->panel->path = text ? NULL : realpath(files[0].path, NULL);
	}
	for (int i = 0; i < MAX_FILES; i++) {
		free(files[i].owned_text);
		free(files[i].extends);
	}
}

struct panel *panel_check(const char *name, const char *text, const struct panel_listener *listener)
{
	struct reader reader = { .panel = malloc(sizeof(struct panel)), .listener = listener };

	if (!reader.panel) {
		fault_no_memory(&reader);
		return NULL;
	}
	*reader.panel = (struct panel){
		.align_x = 1,
		.align_y = 1,
		.partial_align = 1,
		.refresh.hz = 60,
		.timing.bits_per_pixel = 24,
	};
	read_panel(&reader, name, text);
	if (reader.n_faults == 0)
		return reader.panel;
	panel_destroy(reader.panel);
	return NULL;
}

static void keep_first_fault(void *data, const struct panel_finding *finding)
{
	struct error *error = data;

	if (finding->is_warning || error->text[0])
		return;
	error_format(error, "%s", finding->message);
	if (finding->line)
		error_prefix(error, "%s:%d: ", finding->path, finding->line);
	else if (finding->path)
		error_prefix(error, "%s: ", finding->path);
}

int panel_parse(const char *name, const char *text, struct panel **panel, struct error *error)
{
	struct error first = { "" };

	*panel = panel_check(name, text, &(struct panel_listener){ keep_first_fault, &first });
	if (!*panel)
		return error_set(error, -EINVAL, "%s", first.text);
	if (!(*panel)->is_template)
		return 0;
	panel_destroy(*panel);
	*panel = NULL;
	return error_set(error, -EINVAL,
			 "the panel '%s' is a template: it lacks values that only its vendor has. "
			 "Extend it in a file of your own, as its comments describe",
			 name);
}

int panel_load(const char *name, struct panel **panel, struct error *error)
{
	return panel_parse(name, NULL, panel, error);
}
