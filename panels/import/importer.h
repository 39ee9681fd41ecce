/* The interface of an importer, which reads one file format. import.c has the table of them. */
#pragma once

#include "panels/import/context.h"

struct import_input {
	const uint8_t *data;
	size_t size;
	/* The decoded text, which read() may modify. NULL for a binary format. */
	char *text;
};

enum probe_score {
	PROBE_NO,
	PROBE_POSSIBLE,
	PROBE_LIKELY,
	PROBE_CERTAIN,
};

/* read() found nothing of its format and changed nothing. The next best importer gets a try. */
#define IMPORTER_DECLINES 1

struct importer {
	/* The value of --from. */
	const char *name;
	/* Binary formats are probed before the file is decoded as text. */
	bool is_binary;
	/* The highest score wins. Of equal scores, the first in the table wins. */
	enum probe_score (*probe)(const struct import_input *input);
	/* Fills in @import. Returns 0, IMPORTER_DECLINES, or a negative errno that is explained. */
	int (*read)(struct import *import, const struct import_input *input);
};

extern const struct importer mipi_dbi_importer, mipi_dbi_binary_importer, device_tree_importer,
	fbtft_importer, circuitpython_importer, source_importer, esphome_importer, dtb_importer,
	config_txt_importer;
