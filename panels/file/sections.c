/* Passes each line of a panel file to the reader of its key or sequence. */
#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "common/ini_file.h"
#include "common/text.h"
#include "panels/file/reader.h"

#define CONTROL "control"
#define MAX_FAULTS 1000

struct place place_of(const struct reader *reader, const char *section, const char *name)
{
	for (const struct key *key = panel_keys; key->name; key++) {
		struct place place = reader->given[key - panel_keys];

		if (place.line && strcmp(key->section, section) == 0 &&
		    strcmp(key->name, name) == 0)
			return place;
	}
	return (struct place){ reader->place.path };
}

static bool is_control_name(const char *name)
{
	for (const char *at = name; *at; at++) {
		if (!isalnum((unsigned char)*at) && !strchr("-_", *at))
			return false;
	}
	return *name;
}

static void begin_control(struct reader *reader, const char *name)
{
	struct panel *panel = reader->panel;
	const struct panel_control *known = panel_find_control(panel, name);
	size_t index = known ? (size_t)(known - panel->controls) : panel->n_controls;

	if (!is_control_name(name)) {
		fault(reader, "a control needs a name of letters, digits and dashes, "
			      "as in [control contrast]");
	} else if (index == PANEL_MAX_CONTROLS) {
		fault(reader, "this is more than the limit of %d controls", PANEL_MAX_CONTROLS);
	} else if (reader->controls_given[index].path == reader->place.path) {
		fault(reader, "the control %s stands on line %d already", name,
		      reader->controls_given[index].line);
	} else {
		panel->n_controls += !known;
		reader->controls_given[index] = reader->place;
		reader->section = CONTROL;
		reader->control = &panel->controls[index];
		*reader->control = (struct panel_control){ .command = -1, .count = 1, .max = -1 };
		for (size_t i = 0; name[i]; i++)
			reader->control->name[i] = tolower((unsigned char)name[i]);
	}
}

static void begin_section(struct reader *reader, const char *name)
{
	struct suggestion suggestion = { .typed = name };
	size_t first_word = strcspn(name, " \t:");

	sequence_end(reader);
	reader->section = NULL;
	reader->control = NULL;
	if (first_word == strlen(CONTROL) && strncasecmp(name, CONTROL, first_word) == 0) {
		begin_control(reader, name + first_word + strspn(name + first_word, " \t:"));
		return;
	}
	for (enum panel_sequence_kind kind = 0; kind < N_SEQUENCES; kind++) {
		if (text_same_name(name, panel_sequence_name(kind))) {
			reader->section = panel_sequence_name(kind);
			sequence_begin(reader, kind);
			return;
		}
		suggestion_consider(&suggestion, panel_sequence_name(kind));
	}
	for (const struct key *key = panel_keys; key->name; key++) {
		if (text_same_name(name, key->section)) {
			reader->section = key->section;
			return;
		}
		suggestion_consider(&suggestion, key->section);
	}
	fault(reader, "there is no section [%s]; the nearest is [%s]", name, suggestion.best);
}

static void explain_unknown_key(struct reader *reader, const char *name)
{
	struct suggestion suggestion = { .typed = name };

	for (const struct key *key = panel_keys; key->name; key++) {
		if (text_same_name(name, key->name)) {
			fault(reader, "%s belongs in [%s], not in [%s]", key->name, key->section,
			      reader->section);
			return;
		}
		if (strcmp(key->section, reader->section) == 0)
			suggestion_consider(&suggestion, key->name);
	}
	fault(reader, "[%s] has no key '%s'; the nearest is '%s'", reader->section, name,
	      suggestion.best);
}

static void read_key(struct reader *reader, const struct key *key, const char *value)
{
	struct place *given = &reader->given[key - panel_keys];
	const struct panel_control *control = reader->control;
	int section_line =
		control ? reader->controls_given[control - reader->panel->controls].line : 0;
	char *base = control ? (char *)reader->control : (char *)reader->panel;

	reader->is_repeated = given->path == reader->place.path && given->line > section_line;
	if (reader->is_repeated && key->read != read_rate && key->read != read_level)
		fault(reader, "%s is set on line %d already; remove one", key->name, given->line);
	*given = reader->place;
	if (key->read)
		key->read(reader, key, value, base + key->offset);
}

static void read_entry(struct reader *reader, const char *name, const char *value)
{
	for (const struct key *key = panel_keys; key->name; key++) {
		if (strcmp(key->section, reader->section) == 0 && text_same_name(name, key->name)) {
			read_key(reader, key, value);
			return;
		}
	}
	explain_unknown_key(reader, name);
}

/* False once there are so many faults that the file cannot be meant as a panel. */
static bool begin_line(struct reader *reader, int line)
{
	reader->place.line = line;
	if (reader->n_faults == MAX_FAULTS)
		fault(reader, "after %d faults, the rest is not read", MAX_FAULTS);
	return reader->n_faults < MAX_FAULTS;
}

static void on_entry(void *data, const struct ini_entry *entry)
{
	struct reader *reader = data;

	if (!begin_line(reader, entry->line))
		return;
	if (!entry->key)
		begin_section(reader, entry->section);
	else if (!entry->section[0])
		fault(reader, "%s stands before any section; begin with [panel]", entry->key);
	else if (reader->section && reader->sequence)
		sequence_read(reader, entry->key, entry->value);
	else if (reader->section)
		read_entry(reader, entry->key, entry->value);
}

static void on_fault(void *data, int line, const char *message)
{
	struct reader *reader = data;

	if (begin_line(reader, line))
		fault(reader, "%s", message);
}

void read_sections(struct reader *reader, const char *path, const char *text)
{
	reader->place = (struct place){ path };
	reader->section = NULL;
	reader->panel->is_template = false;
	ini_file_parse(text, &(struct ini_visitor){ on_entry, on_fault, reader });
	sequence_end(reader);
	reader->place.line = 0;
}
