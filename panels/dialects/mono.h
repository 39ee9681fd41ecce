/* What monochrome controllers share. A data byte holds eight rows (a page) of one column. */
#pragma once

#include "panels/dialects/builder.h"

#define MONO_PAGE_ROWS 8
#define MONO_NOP 0xe3

/* The fields of `struct dialect_ops` that the monochrome dialects share. */
#define MONO_FIELDS \
	SSD_FIELDS, .parameters_are_commands = true, .write = MONO_NOP, .nop = MONO_NOP, \
		    .features = DIALECT_MIRRORS | DIALECT_INVERTS, .pixel_bits = 1, \
		    .column_step = 1, .row_step = MONO_PAGE_ROWS, .read_setup = mono_read_setup, \
		    .defaults = SSD_DEFAULTS \
		    "[panel]\n formats = mono\n align = 1x8\n [bus]\n i2c-address = 3C\n"

/* The `setup` and `read_setup` operations for mirroring and inversion. */
void mono_setup(const struct panel *panel, enum wire_format format, struct dialect_commands *out);
void mono_read_setup(struct panel *panel, const struct panel_sequence *init);
