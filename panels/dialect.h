/* Builds a controller's commands in its dialect (command set). Nothing here allocates or fails. */
#pragma once

#include "panels/dialects/dcs.h"
#include "panels/panel.h"

#define DIALECT_NO_COMMAND (-1)
#define DIALECT_MAX_PARAMETERS (2 * PANEL_MAX_CONTROL_VALUES + 16)
#define DIALECT_MAX_COMMANDS 6

struct dialect_command {
	uint16_t command;
	uint8_t size;
	uint8_t data[DIALECT_MAX_PARAMETERS];
};

struct dialect_commands {
	size_t count;
	struct dialect_command list[DIALECT_MAX_COMMANDS];
};

/* The [panel] keys that a dialect has commands for. */
enum dialect_feature {
	DIALECT_MIRRORS = 1 << 0,
	DIALECT_INVERTS = 1 << 1,
	DIALECT_SWAPS_COLORS = 1 << 2,
	/* madctl-extra, scanline and partial-mode. */
	DIALECT_DCS_EXTRAS = 1 << 3,
};

/* A range of GRAM columns or rows, in pixels, with both ends included. */
struct dialect_span {
	uint32_t first, last;
	/* False if the previous window had the same range. */
	bool is_new;
};

struct remap_register;

/* All that differs between dialects. Each has a file in dialects/. */
struct dialect_ops {
	/* The value of the `dialect` key. */
	const char *name;
	/* The size in bytes of a command, and of each parameter. */
	uint8_t word_size;
	/* Parameters are sent with D/C low, as commands are. Only pixels are data. */
	bool parameters_are_commands;
	/* The commands that `struct panel_waits` refers to, or DIALECT_NO_COMMAND. */
	int32_t soft_reset, sleep_in, sleep_out;
	int32_t display_on, display_off;
	/* The command that pixels follow, and a command without effect. */
	uint16_t write, nop;
	/* Pixels may follow the window directly; `write` is then only for buses that need one. */
	bool omits_write;

	/* A set of `enum dialect_feature`. */
	unsigned int features;
	/* The `bits` of the wire formats that it can send, or 0 for any colour format. */
	uint8_t pixel_bits;
	/* How many columns and rows its addresses reach, and how many one address covers. */
	int32_t max_width, max_height;
	int32_t column_step, row_step;
	/* If not 0, a window must lie within one band of this many rows. */
	int32_t rows_per_write;
	/* For the dialects that are built on dialects/remap.h. */
	const struct remap_register *remap;
	/* Panel file text that every command-mode panel extends, and every video-mode one. */
	const char *defaults, *video_defaults;

	/* Required. Adds the commands that open a window. */
	void (*window)(const struct panel *panel, struct dialect_span columns,
		       struct dialect_span rows, struct dialect_commands *out);
	/* Optional. Adds the commands of dialect_setup(). */
	void (*setup)(const struct panel *panel, enum wire_format format,
		      struct dialect_commands *out);
	/* Optional. Does the work of dialect_read_setup(). */
	void (*read_setup)(struct panel *panel, const struct panel_sequence *init);
	/* Optional. Whether an init step, other than `display_on`, is for displayd to send. */
	bool (*skips_in_init)(const struct panel *panel, const struct panel_step *step);
};

const struct dialect_ops *dialect_info(enum panel_dialect dialect);

/* Each function with an @out replaces its contents, perhaps with no commands. */

/* Follows init: orientation, colour order, format, inversion, TE at the blanking, no scroll. */
void dialect_setup(const struct panel *panel, enum wire_format format,
		   struct dialect_commands *out);
/*
 * The reverse, for importers: sets the inversion, mirroring and colour order of @panel to
 * what @init leaves. For DCS it sets only the inversion, because MADCTL may also rotate.
 */
void dialect_read_setup(struct panel *panel, const struct panel_sequence *init);

/*
 * Opens @window, an aligned rectangle of the glass. Commands that would repeat what
 * the @previous window set are left out; pass NULL when that is unknown. The whole
 * window's pixels must follow, as the data of dialect_write_command().
 */
void dialect_window(const struct panel *panel, struct rect window, const struct rect *previous,
		    struct dialect_commands *out);
/* A controller without a write command, such as the SSD1306, gets its no-operation command. */
uint16_t dialect_write_command(const struct panel *panel);

/* Lights only the rows of @rows; an empty rectangle returns to normal mode. */
void dialect_partial(const struct panel *panel, struct rect rows, struct dialect_commands *out);
void dialect_rate(const struct panel *panel, const struct panel_rate *rate,
		  struct dialect_commands *out);
void dialect_backlight(const struct panel *panel, uint8_t level, struct dialect_commands *out);
/*
 * The same for a panel whose backlight is a control. @full are the parameters that the control's
 * command has at level 255, or NULL for those of the init sequence.
 */
void dialect_contrast(const struct panel *panel, const uint8_t *full, uint8_t level,
		      struct dialect_commands *out);
/* @values are control->count numbers. One that is out of range is clamped. */
void dialect_control(const struct panel *panel, const struct panel_control *control,
		     const int32_t *values, struct dialect_commands *out);

/* What the health register should read in the given state. */
struct panel_reading dialect_health(const struct panel *panel, bool display_on, bool partial);
/* The clocks between @command and an answer of @size bytes, on a serial bus. */
int dialect_dummy_bits(const struct panel *panel, uint16_t command, size_t size);
