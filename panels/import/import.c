/* Chooses the importer for a file, runs it, and checks the result. */
#include "panels/import.h"

#include <stdlib.h>
#include <string.h>

#include "common/text.h"
#include "panels/import/importer.h"
#include "panels/import/scan.h"
#include "panels/storage.h"

#define COMPILED_TREE_MAGIC "\xd0\x0d\xfe\xed"

static const struct importer *const importers[] = {
	&mipi_dbi_importer, &mipi_dbi_binary_importer, &device_tree_importer,
	&fbtft_importer,    &circuitpython_importer,
};

const char *panel_importer_name(size_t index)
{
	return index < ARRAY_SIZE(importers) ? importers[index]->name : NULL;
}

/* The importer that --from names, or else the one with the best probe. NULL if there is none. */
static const struct importer *choose(const struct import *import, const struct import_input *input)
{
	const char *from = import->options->from;
	const struct importer *best = NULL;
	enum probe_score best_score = PROBE_NO;

	for (size_t i = 0; i < ARRAY_SIZE(importers); i++) {
		if (importers[i]->is_binary != !input->text)
			continue;
		if (from && strcmp(from, importers[i]->name) == 0)
			return importers[i];
		enum probe_score score = from ? PROBE_NO : importers[i]->probe(input);

		if (score > best_score) {
			best = importers[i];
			best_score = score;
		}
	}
	return best;
}

static int explain_unknown(struct import *import, const char *text)
{
	struct cursor cursor = { text };

	while (scan_skip(&cursor, "") == '#')
		cursor.at = strchrnul(cursor.at, '\n');
	if (!*cursor.at)
		return refuse(import,
			      "the file holds no init sequence: it is empty, or all comments");
	if (strcasestr(text, "[panel]"))
		return refuse(import, "this is a panel file already; try 'displayctl panel check'");
	return refuse(import,
		      "no init sequence of a known format is here. These are read: "
		      "panel-mipi-dbi text and firmware, fbtft, Rockchip and Qualcomm device "
		      "trees, fbtft's -1/-2/-3 lists, and CircuitPython bytes. Copy the bytes of "
		      "any other into a panel file's [init]");
}

static int read_text(struct import *import, struct import_input *input, const char *text)
{
	input->text = strdup(text);
	if (!input->text)
		return error_no_memory(import->error);
	const struct importer *importer = choose(import, input);
	int result = importer ? importer->read(import, input) : explain_unknown(import, text);

	free(input->text);
	return result;
}

/* @text stays NULL for a binary format. */
static int read_source(struct import *import, const void *data, size_t size, char **text)
{
	struct import_input input = { data, size };
	struct error cause;

	if (size > IMPORT_MAX_FILE_SIZE)
		return refuse(import, "the file is larger than the limit of %zu bytes",
			      IMPORT_MAX_FILE_SIZE);
	const struct importer *importer = choose(import, &input);

	if (importer)
		return importer->read(import, &input);
	if (size >= 4 && memcmp(data, COMPILED_TREE_MAGIC, 4) == 0)
		return refuse(import, "this is a compiled device tree; import what "
				      "'dtc -I dtb -O dts' makes of it");
	if (text_decode(data, size, text, &cause) < 0)
		return refuse(import, "it lacks the magic 'MIPI DBI' of firmware, and %s",
			      cause.text);
	return read_text(import, &input, *text);
}

static int convert(struct import *import, const void *data, size_t size)
{
	char *text = NULL;
	int result = import->options->extends ? import_extend(import, import->options->extends) : 0;

	fputs("# Unverified on glass.\n", import->out);
	if (result == 0)
		result = read_source(import, data, size, &text);
	if (result == 0)
		result = import_flush(import);
	if (result == 0)
		result = import_infer(import, text);
	if (result == 0)
		import_print(import);
	free(text);
	return result;
}

static int verify(struct import *import, const char *text)
{
	struct panel *panel;
	struct error fault;

	if (strlen(text) > PANEL_MAX_FILE_SIZE)
		return refuse(import, "the panel file would be larger than the limit of %zu bytes",
			      PANEL_MAX_FILE_SIZE);
	if (panel_parse("the result", text, &panel, &fault) < 0)
		return refuse(import, "this does not make a valid panel: %s", fault.text);
	panel_destroy(panel);
	return 0;
}

static void import_finish(struct import *import)
{
	for (size_t i = 0; i < N_SEQUENCES; i++)
		free(import->panel.sequences[i].steps);
	storage_free(import->panel.blocks);
	panel_destroy(import->parent);
}

int panel_import(const char *path, const void *data, size_t size,
		 const struct import_options *options, char **text, struct error *error)
{
	struct import import = { path, options, error };
	size_t text_size;

	*text = NULL;
	import.panel.timing.bits_per_pixel = 24;
	import.sequence = &import.panel.sequences[SEQUENCE_INIT];
	import.out = open_memstream(text, &text_size);
	if (!import.out)
		return error_no_memory(error);
	int result = convert(&import, data, size);

	if (ferror(import.out) | fclose(import.out))
		result = error_no_memory(error);
	if (result == 0)
		result = verify(&import, *text);
	import_finish(&import);
	if (result < 0) {
		free(*text);
		*text = NULL;
	}
	return result;
}
