/* Chooses the importer for a file, runs it, and checks the result. */
#include "panels/import.h"

#include <stdlib.h>
#include <string.h>

#include "common/text.h"
#include "panels/check.h"
#include "panels/import/controller.h"
#include "panels/import/importer.h"
#include "panels/import/scan.h"
#include "panels/storage.h"

static const struct importer *const importers[] = {
	&mipi_dbi_importer, &mipi_dbi_binary_importer, &device_tree_importer,
	&dtb_importer,	    &esphome_importer,	       &config_txt_importer,
	&fbtft_importer,    &source_importer,	       &circuitpython_importer,
};

const char *panel_importer_name(size_t index)
{
	return index < ARRAY_SIZE(importers) ? importers[index]->name : NULL;
}

static int run_importer(struct import *import, const struct importer *importer,
			struct import_input input)
{
	if (input.text && !(input.text = strdup(input.text)))
		return error_no_memory(import->error);
	int result = importer->read(import, &input);

	free(input.text);
	return result;
}

/* Runs the importer that --from names, or else each by its score, until one does not decline. */
static int run_importers(struct import *import, const struct import_input *input)
{
	const char *from = import->options->from;
	enum probe_score scores[ARRAY_SIZE(importers)] = { 0 };
	int result = IMPORTER_DECLINES;

	for (size_t i = 0; i < ARRAY_SIZE(importers); i++) {
		if (importers[i]->is_binary != !input->text)
			continue;
		if (!from)
			scores[i] = importers[i]->probe(input);
		else if (strcmp(from, importers[i]->name) == 0)
			scores[i] = PROBE_CERTAIN;
	}
	for (enum probe_score score = PROBE_CERTAIN; score > PROBE_NO; score--) {
		for (size_t i = 0; result == IMPORTER_DECLINES && i < ARRAY_SIZE(importers); i++) {
			if (scores[i] == score)
				result = run_importer(import, importers[i], *input);
		}
	}
	return result;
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
		return refuse(import,
			      "this is a panel file already; try 'displayctl panel check FILE'");
	return refuse(
		import,
		"no init sequence of a known format is here. These are read: C, C++ and "
		"Python source; panel-mipi-dbi text and firmware; fbtft, Rockchip and "
		"Qualcomm device trees; ESPHome's YAML; and config.txt. If the sequence is in "
		"a file that this one includes, import that");
}

/* @text stays NULL for a binary format. */
static int read_source(struct import *import, const void *data, size_t size, char **text)
{
	struct import_input input = { data, size };
	struct error cause;

	if (size > IMPORT_MAX_FILE_SIZE)
		return refuse(import, "the file is larger than the limit of %zu bytes",
			      IMPORT_MAX_FILE_SIZE);
	int result = run_importers(import, &input);

	if (result != IMPORTER_DECLINES)
		return result;
	if (text_decode(data, size, text, &cause) < 0)
		return refuse(import, "it lacks the magic 'MIPI DBI' of firmware, and %s",
			      cause.text);
	input.text = *text;
	result = run_importers(import, &input);
	return result == IMPORTER_DECLINES ? explain_unknown(import, *text) : result;
}

static int print_panel_file(struct import *import, const char *text)
{
	if (import_flush(import) < 0 || import_detect_controller(import, text) < 0 ||
	    import_infer(import, text) < 0)
		return -EINVAL;
	import_print(import);
	return 0;
}

static int convert(struct import *import, const void *data, size_t size)
{
	char *text = NULL;
	int result = import->options->extends ? import_extend(import, import->options->extends) : 0;

	fputs("# Unverified on glass.\n", import->out);
	if (result == 0)
		result = read_source(import, data, size, &text);
	if (result == 0 && !import->is_printed)
		result = print_panel_file(import, text);
	free(text);
	return result;
}

static void keep_first_fault(void *data, const struct panel_finding *finding)
{
	struct error *fault = data;

	if (!finding->is_warning && !fault->text[0])
		error_format(fault, "the result:%d: %s", finding->line, finding->message);
}

static int verify(struct import *import, const char *text)
{
	struct error fault = { "" };

	if (strlen(text) > PANEL_MAX_FILE_SIZE)
		return refuse(import, "the panel file would be larger than the limit of %zu bytes",
			      PANEL_MAX_FILE_SIZE);
	struct panel *panel = panel_check("the result", text,
					  &(struct panel_listener){ keep_first_fault, &fault });

	if (!panel)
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
	free(import->parent_name);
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
	if (result == 0 && !import.is_printed)
		result = verify(&import, *text);
	import_finish(&import);
	if (result < 0) {
		free(*text);
		*text = NULL;
	}
	return result;
}
