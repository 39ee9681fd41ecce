/* Imports a piece of C or Python source, and checks the result. */
#include "tests/unit/panels/import_example.h"

#include <check.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tests/unit/panels/spell.h"

static char notes[4096];

static void keep_note(void *data, const char *text)
{
	snprintf(notes + strlen(notes), sizeof(notes) - strlen(notes), "%s\n", text);
}

const char *import_notes(void)
{
	return notes;
}

struct panel *import(const char *source, struct import_options options, struct error *error)
{
	struct panel *panel = NULL;
	char *text;

	notes[0] = '\0';
	options.note = keep_note;
	if (panel_import("in", source, strlen(source), &options, &text, error) == 0)
		ck_assert_msg(panel_parse("out", text, &panel, error) == 0, "%s", error->text);
	free(text);
	return panel;
}

void check_example(const struct example *example)
{
	struct import_header header = { "in.h", example->header };
	struct import_options options = { .width = 64,
					  .height = 64,
					  .extends = example->extends,
					  .sequences = example->sequences,
					  .headers = &header,
					  .n_headers = example->header != NULL,
					  .defines = &example->define,
					  .n_defines = example->define != NULL };
	struct error error = { "" };
	struct panel *panel = import(example->source, options, &error);

	if (example->result[0] == '!') {
		ck_assert_msg(!panel, "imported as %s", spell_sequence(&panel->written_init));
		ck_assert_msg(strstr(error.text, example->result + 1), "%s", error.text);
		return;
	}
	ck_assert_msg(panel, "%s", error.text);
	ck_assert_str_eq(spell_sequence(&panel->written_init), example->result);
	ck_assert_msg(!example->note || strstr(notes, example->note), "%s", notes);
	panel_destroy(panel);
}
