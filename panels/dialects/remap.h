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

/* The operations of a dialect whose table has a `remap`. */
void remap_setup(const struct panel *panel, enum wire_format format, struct dialect_commands *out);
void remap_read_setup(struct panel *panel, const struct panel_sequence *init);
void remap_window(const struct panel *panel, struct dialect_span columns, struct dialect_span rows,
		  struct dialect_commands *out);
