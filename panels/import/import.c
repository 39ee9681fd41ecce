#include "panels/import.h"

#include <stdlib.h>
#include <string.h>

#include "common/text.h"
#include "panels/import/draft.h"
#include "panels/import/scan.h"
#include "panels/storage.h"

#define COMPILED_TREE_MAGIC "\xd0\x0d\xfe\xed"

static bool mentions_any(const char *text, const char *const *words)
{
	while (*words && !strcasestr(text, *words))
		words++;
	return *words;
}

/* Whether a line gives `init` a list of cells. */
static bool has_init_cells(const char *text)
{
	for (const char *at = text; *at; at = strchrnul(at, '\n')) {
		struct cursor cursor = { at };

		scan_skip(&cursor, "/");
		at = cursor.at;
		if (strncasecmp(at, "init", strlen("init")) != 0)
			continue;
		cursor.at += strlen("init");
		if (scan_skip(&cursor, "=") == '<')
			return true;
	}
	return false;
}

static enum import_source recognise(const char *text)
{
	static const char *const tree[] = { "/dts-v1/", "panel-init-sequence", "qcom,mdss", NULL };
	static const char *const python[] = { "b\"\\x", "b'\\x", "init_sequence", NULL };

	if (starts_as_mipi_dbi(text))
		return IMPORT_MIPI_DBI;
	if (mentions_any(text, tree) || has_init_cells(text))
		return IMPORT_DEVICE_TREE;
	if (has_fbtft_list(text) && !strstr(text, "\\x"))
		return IMPORT_FBTFT;
	if (mentions_any(text, python))
		return IMPORT_CIRCUITPYTHON;
	if (strcasestr(text, "command 0x"))
		return IMPORT_MIPI_DBI;
	/* A kernel driver's C has these too, but as the member of a struct. */
	if (strstr(text, "compatible") && strstr(text, "};") && !strstr(text, ".compatible"))
		return IMPORT_DEVICE_TREE;
	return IMPORT_AUTO;
}

static int explain_unknown(struct draft *draft, const char *text)
{
	struct cursor cursor = { text };

	while (scan_skip(&cursor, "") == '#')
		cursor.at = strchrnul(cursor.at, '\n');
	if (!*cursor.at)
		return refuse(draft,
			      "the file holds no init sequence: it is empty, or all comments");
	if (strcasestr(text, "[panel]"))
		return refuse(draft, "this is a panel file already; try 'displayctl panel check'");
	return refuse(draft,
		      "no init sequence of a known format is here. These are read: "
		      "panel-mipi-dbi text and firmware, fbtft, Rockchip and Qualcomm device "
		      "trees, fbtft's -1/-2/-3 lists, and CircuitPython bytes. Copy the bytes of "
		      "any other into a panel file's [init]");
}

static int read_text(struct draft *draft, const char *text)
{
	static int (*const readers[])(struct draft *, char *) = {
		[IMPORT_MIPI_DBI] = read_mipi_dbi,
		[IMPORT_DEVICE_TREE] = read_device_tree,
		[IMPORT_FBTFT] = read_fbtft_list,
		[IMPORT_CIRCUITPYTHON] = read_circuitpython,
	};
	enum import_source source =
		draft->options->source ? draft->options->source : recognise(text);

	if (!readers[source])
		return explain_unknown(draft, text);
	char *copy = strdup(text);
	int result = copy ? readers[source](draft, copy) : error_no_memory(draft->error);

	free(copy);
	return result;
}

/* @text stays NULL for firmware. */
static int read_source(struct draft *draft, const void *data, size_t size, char **text)
{
	enum import_source source = draft->options->source;
	struct error cause;

	if (size > IMPORT_MAX_FILE_SIZE)
		return refuse(draft, "the file is larger than the limit of %zu bytes",
			      IMPORT_MAX_FILE_SIZE);
	if (source == IMPORT_MIPI_DBI_BINARY || (!source && is_mipi_dbi_binary(data, size)))
		return read_mipi_dbi_binary(draft, data, size);
	if (size >= 4 && memcmp(data, COMPILED_TREE_MAGIC, 4) == 0)
		return refuse(draft, "this is a compiled device tree; import what "
				     "'dtc -I dtb -O dts' makes of it");
	if (text_decode(data, size, text, &cause) < 0)
		return refuse(draft, "it lacks the magic 'MIPI DBI' of firmware, and %s",
			      cause.text);
	return read_text(draft, *text);
}

static int convert(struct draft *draft, const void *data, size_t size)
{
	char *text = NULL;
	int result = draft->options->extends ? draft_extend(draft, draft->options->extends) : 0;

	fputs("# Unverified on glass.\n", draft->out);
	if (result == 0)
		result = read_source(draft, data, size, &text);
	if (result == 0)
		result = draft_flush(draft);
	if (result == 0)
		result = draft_settle(draft, text);
	if (result == 0)
		draft_print(draft);
	free(text);
	return result;
}

static int verify(struct draft *draft, const char *text)
{
	struct panel *panel;
	struct error fault;

	if (strlen(text) > PANEL_MAX_FILE_SIZE)
		return refuse(draft, "the panel file would be larger than the limit of %zu bytes",
			      PANEL_MAX_FILE_SIZE);
	if (panel_parse("the result", text, &panel, &fault) < 0)
		return refuse(draft, "this does not make a valid panel: %s", fault.text);
	panel_destroy(panel);
	return 0;
}

static void finish(struct draft *draft)
{
	for (size_t i = 0; i < N_SEQUENCES; i++)
		free(draft->panel.sequences[i].steps);
	storage_free(draft->panel.blocks);
	panel_destroy(draft->parent);
}

int panel_import(const char *path, const void *data, size_t size,
		 const struct import_options *options, char **text, struct error *error)
{
	struct draft draft = { path, options, error };
	size_t text_size;

	*text = NULL;
	draft.panel.timing.bits_per_pixel = 24;
	draft.sequence = &draft.panel.sequences[SEQUENCE_INIT];
	draft.out = open_memstream(text, &text_size);
	if (!draft.out)
		return error_no_memory(error);
	int result = convert(&draft, data, size);

	if (ferror(draft.out) | fclose(draft.out))
		result = error_no_memory(error);
	if (result == 0)
		result = verify(&draft, *text);
	finish(&draft);
	if (result < 0) {
		free(*text);
		*text = NULL;
	}
	return result;
}
