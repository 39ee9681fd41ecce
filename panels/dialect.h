/* Says things to a controller in its own commands. Nothing here allocates or fails. */
#pragma once

#include "panels/panel.h"

enum dcs_command {
	DCS_NOP = 0x00,
	DCS_SOFT_RESET = 0x01,
	DCS_READ_ID = 0x04,
	DCS_READ_POWER_MODE = 0x0a,
	DCS_SLEEP_IN = 0x10,
	DCS_SLEEP_OUT = 0x11,
	DCS_PARTIAL_MODE = 0x12,
	DCS_NORMAL_MODE = 0x13,
	DCS_INVERSION_OFF = 0x20,
	DCS_INVERSION_ON = 0x21,
	DCS_DISPLAY_OFF = 0x28,
	DCS_DISPLAY_ON = 0x29,
	DCS_COLUMNS = 0x2a,
	DCS_ROWS = 0x2b,
	DCS_WRITE = 0x2c,
	DCS_PARTIAL_ROWS = 0x30,
	DCS_SCROLL_AREA = 0x33,
	DCS_TE_OFF = 0x34,
	DCS_TE_ON = 0x35,
	DCS_MADCTL = 0x36,
	DCS_SCROLL_START = 0x37,
	DCS_COLMOD = 0x3a,
	DCS_TE_LINE = 0x44,
	DCS_READ_SCANLINE = 0x45,
};

enum ssd_command {
	SSD1788_COLUMNS = 0x15,
	SSD1788_ROWS = 0x75,
	SSD1788_WRITE = 0x5c,
	SSD1788_SLEEP_OUT = 0x94,
	SSD1788_SLEEP_IN = 0x95,

	SSD1306_ADDRESSING = 0x20,
	SSD1306_COLUMNS = 0x21,
	SSD1306_PAGES = 0x22,
	SSD1306_COLUMNS_FORWARD = 0xa0,
	SSD1306_COLUMNS_MIRRORED = 0xa1,
	SSD1306_DRIVEN_ROWS = 0xa8,
	SSD1306_ROWS_FORWARD = 0xc0,
	SSD1306_ROWS_MIRRORED = 0xc8,
	SSD1306_NOP = 0xe3,

	SSD_INVERSION_OFF = 0xa6,
	SSD_INVERSION_ON = 0xa7,
	SSD_DISPLAY_OFF = 0xae,
	SSD_DISPLAY_ON = 0xaf,
};

enum madctl_bit {
	MADCTL_MY = 0x80,
	MADCTL_MX = 0x40,
	MADCTL_MV = 0x20,
	MADCTL_ML = 0x10,
	MADCTL_BGR = 0x08,
	MADCTL_EXTRA = 0x07,
};

#define DIALECT_NO_COMMAND (-1)

struct dialect_info {
	const char *name;
	/* Of a command, and of each parameter. */
	uint8_t word_size;
	/* Parameters travel with D/C low, as commands do. Only pixels are data. */
	bool parameters_are_commands;
	/* The commands that `struct panel_waits` speaks of, or DIALECT_NO_COMMAND. */
	int32_t soft_reset, sleep_in, sleep_out;
	int32_t display_on, display_off;
};

const struct dialect_info *dialect_info(enum panel_dialect dialect);

#define DIALECT_MAX_PARAMETERS (2 * PANEL_MAX_CONTROL_VALUES + 16)
#define DIALECT_MAX_COMMANDS 6

struct dialect_command {
	uint16_t command;
	uint8_t size;
	uint8_t data[DIALECT_MAX_PARAMETERS];
};

/* Each function below replaces the contents, perhaps with nothing. */
struct dialect_commands {
	size_t count;
	struct dialect_command list[DIALECT_MAX_COMMANDS];
};

/* Follows init: orientation, colour order, format, inversion, TE at the blanking, no scroll. */
void dialect_setup(const struct panel *panel, enum wire_format format,
		   struct dialect_commands *out);

/*
 * Opens @window, an aligned rectangle of the glass. Commands that would repeat what
 * the @previous window set are left out; pass NULL when that is unknown. The whole
 * window's pixels must follow, as the data of dialect_write_command().
 */
void dialect_window(const struct panel *panel, struct rect window, const struct rect *previous,
		    struct dialect_commands *out);
/* The SSD1306 has none, and gets its no-operation command. */
uint16_t dialect_write_command(const struct panel *panel);

/* Lights only the rows of @rows; an empty rectangle returns to normal mode. */
void dialect_partial(const struct panel *panel, struct rect rows, struct dialect_commands *out);
void dialect_rate(const struct panel *panel, const struct panel_rate *rate,
		  struct dialect_commands *out);
void dialect_backlight(const struct panel *panel, uint8_t level, struct dialect_commands *out);
/* @values are control->count numbers. One that is out of range is clamped. */
void dialect_control(const struct panel *panel, const struct panel_control *control,
		     const int32_t *values, struct dialect_commands *out);

/* What the health register should read in the given state. */
struct panel_reading dialect_health(const struct panel *panel, bool display_on, bool partial);
/* The clocks between @command and an answer of @size bytes, on a serial bus. */
int dialect_dummy_bits(const struct panel *panel, uint16_t command, size_t size);
uint8_t dialect_madctl(const struct panel *panel);
/* For other drivers: the value, without ML, that makes the controller do the default rotation. */
uint8_t dialect_turned_madctl(const struct panel *panel);
