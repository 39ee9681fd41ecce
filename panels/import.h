/* Turns a vendor's init sequence into a panel file. */
#pragma once

#include "panels/panel.h"

#define IMPORT_MAX_FILE_SIZE ((size_t)2 << 20)

#define IMPORT_MAX_HEADERS 16

/* A file that the source includes. @text is decoded, as by text_read(). */
struct import_header {
	const char *path, *text;
};

/* These override the source, except for its video timings. Zero means "not given". */
struct import_options {
	/* The name of an importer, or NULL to detect the format. */
	const char *from;
	/* Size and offset are as the sequence's author saw them; GRAM is the controller's own. */
	int32_t width, height;
	int32_t offset_x, offset_y;
	int32_t gram_width, gram_height;
	enum wire_format format;
	bool bgr;
	bool has_offset, has_format, has_color_order;
	/* The panel that the result is to extend, and the device tree node to read. */
	const char *extends, *node;
	/* The names of the sequences to take, in order, separated by commas. */
	const char *sequences;
	/* Read before the file, in order. At most IMPORT_MAX_HEADERS. */
	const struct import_header *headers;
	size_t n_headers;
	/* Each is NAME or NAME=VALUE. */
	const char *const *defines;
	size_t n_defines;

	/* Optional. Called for each thing that was assumed or left out. */
	void (*note)(void *data, const char *text);
	void *data;
};

/* The names that `from` takes, by @index from 0. NULL after the last. */
const char *panel_importer_name(size_t index);

/*
 * Gives the text of a valid panel file, to free(); for config.txt, [output] sections instead.
 * @path is for messages, which name the flag of 'displayctl panel import' that is missing.
 */
int panel_import(const char *path, const void *data, size_t size,
		 const struct import_options *options, char **text, struct error *error);
