/* The state of one import, which an importer fills in and print.c writes out. */
#pragma once

#include <errno.h>
#include <stdio.h>

#include "panels/import.h"

/* Overlays give absurd clocks to mean "as fast as possible". */
#define MAX_SPI_HZ 200000000

/* Functions that return an int give 0, or a negative errno that `error` explains. */
struct import {
	const char *path;
	const struct import_options *options;
	struct error *error;
	/* The format's name, and the line being read, for messages. */
	const char *kind;
	int line;
	/* The text was made from a binary file, so its lines mean nothing to the user. */
	bool has_no_lines;

	/*
	 * Until import_infer(), size and offset are as the source addresses them.
	 * The size is 0 if unknown, and times that the source does not give are 0.
	 */
	struct panel panel;
	bool has_offset;
	/* The source does not say whether its size is before or after MADCTL's exchange. */
	bool size_may_be_swapped;
	/* The offset was worked out from other code. If it cannot be used, that is only noted. */
	bool offset_is_optional;
	/* The source was written for Linux's panel-mipi-dbi driver. */
	bool is_for_mipi_dbi;
	/* The picture's rotation, in addition to that of the sequence's MADCTL. */
	enum transform rotation;
	/* The panel to extend, or NULL. */
	struct panel *parent;
	char *parent_name;
	/* The init sequence adds to the parent's. */
	bool inherits_init;
	/* How many steps at the end of the init sequence are from import_imply(). */
	size_t n_implied_steps;

	/* The sequence being built, and the command that is still collecting parameters. */
	struct panel_sequence *sequence;
	struct panel_step open;
	uint8_t parameters[PANEL_MAX_PARAMETERS];
	/* The panel file. Notes are written first, as comments. */
	FILE *out;
	/* The importer has written all of it itself, and it is not a panel file. */
	bool is_printed;
};

void import_error(struct import *import, const char *format, ...) PRINTF_LIKE(2, 3);
#define refuse(import, ...) (import_error(import, __VA_ARGS__), -EINVAL)
void import_note(struct import *import, const char *format, ...) PRINTF_LIKE(2, 3);

/* Loads @name as the parent and takes its dialect, unless there is a parent already. */
int import_extend(struct import *import, const char *name);

/* A command ends with the next command, a delay or import_flush(). Values are checked. */
int import_command(struct import *import, uint32_t command);
int import_parameter(struct import *import, uint32_t value);
int import_delay(struct import *import, uint32_t ms);
int import_flush(struct import *import);
/* A command byte and its parameters. @packet_type may be 0. */
int import_write(struct import *import, const uint8_t *bytes, size_t size, uint8_t packet_type);
/* Ends the open command, and sends the next ones to another sequence. */
int import_select(struct import *import, enum panel_sequence_kind kind);

/*
 * Ends the init sequence with what a driver sends after it. These DCS steps only serve
 * import_infer(). They are not printed, since [panel] says the same.
 */
int import_imply(struct import *import, uint8_t madctl, enum wire_format format, bool invert);

/* What the init sequence so far leaves in MADCTL. */
int import_madctl(const struct import *import);
/* Works out geometry, orientation and format. @text, which may be NULL, may name the controller. */
int import_infer(struct import *import, const char *text);
void import_print(const struct import *import);
