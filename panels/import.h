/* Turns a vendor's init sequence into a panel file. */
#pragma once

#include "panels/panel.h"

#define IMPORT_MAX_FILE_SIZE ((size_t)2 << 20)
#define IMPORT_SOURCE_NAMES "auto|mipi-dbi|mipi-dbi-binary|device-tree|fbtft|circuitpython"

enum import_source {
	IMPORT_AUTO,
	IMPORT_MIPI_DBI,
	IMPORT_MIPI_DBI_BINARY,
	/* fbtft, Rockchip and Qualcomm. */
	IMPORT_DEVICE_TREE,
	/* The old form, with -1, -2 and -3. */
	IMPORT_FBTFT,
	IMPORT_CIRCUITPYTHON,
};

/* What is given here wins over the source, except over video timings. All zeros gives nothing. */
struct import_options {
	enum import_source source;
	/* Size and offset are as the sequence's author saw them; GRAM is the controller's own. */
	int32_t width, height;
	int32_t offset_x, offset_y;
	int32_t gram_width, gram_height;
	enum wire_format format;
	bool bgr;
	bool has_offset, has_format, has_color_order;
	/* The panel that the result is to extend, and the device tree node to read. */
	const char *extends, *node;

	/* Optional. Hears of each thing that was assumed or left out. */
	void (*note)(void *data, const char *text);
	void *data;
};

/*
 * Gives the text of a panel file that loads, to free(). @path is for messages,
 * which name the flag of 'displayctl panel import' that supplies what is missing.
 */
int panel_import(const char *path, const void *data, size_t size,
		 const struct import_options *options, char **text, struct error *error);
