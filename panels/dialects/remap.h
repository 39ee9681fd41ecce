/*
 * What Solomon Systech's colour and grey OLED controllers share. They open a window with
 * commands 15 and 75, and one register, "remap", holds their mirroring and colour order.
 */
#pragma once

#include "panels/dialects/builder.h"

#define REMAP_WRITE 0x5c
/* The `features` of a grey controller; a colour one adds DIALECT_SWAPS_COLORS. */
#define REMAP_FEATURES (DIALECT_MIRRORS | DIALECT_INVERTS)

struct remap_register {
	/* The parameters to start from if the init sequence does not set the register. */
	uint8_t usual[2], size;
	/* Bits of the first parameter. displayd clears `owned`, then sets those that apply. */
	uint8_t owned, always, mirror_x, unmirrored_x, mirror_y, bgr;
	/* The command that ends inversion. */
	uint8_t normal_display;
};

/* The bits of both colour controllers. Bit 0 would write column by column, and 0x40 is RGB565. */
#define COLOR_REMAP_BITS \
	.usual = { 0x20 }, .size = 1, .owned = 0xd7, .always = 0x40, .mirror_x = 0x02, \
	.mirror_y = 0x10, .bgr = 0x04

/* The fields of `struct dialect_ops` that these dialects share. */
#define REMAP_FIELDS \
	SSD_FIELDS, .row_step = 1, .window = remap_window, .setup = remap_setup, \
		    .read_setup = remap_read_setup

/* The operations of a dialect whose table has a `remap`. */
void remap_setup(const struct panel *panel, enum wire_format format, struct dialect_commands *out);
void remap_read_setup(struct panel *panel, const struct panel_sequence *init);
void remap_window(const struct panel *panel, struct dialect_span columns, struct dialect_span rows,
		  struct dialect_commands *out);
