/* The commands of MIPI DCS (Display Command Set), which most colour LCD controllers use. */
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

enum madctl_bit {
	MADCTL_MY = 0x80,
	MADCTL_MX = 0x40,
	MADCTL_MV = 0x20,
	MADCTL_ML = 0x10,
	MADCTL_BGR = 0x08,
	MADCTL_EXTRA = 0x07,
};

/* The parameter of DCS_MADCTL that displayd sends. */
uint8_t dialect_madctl(const struct panel *panel);
/* For other drivers: the value, without ML, that makes the controller do the default rotation. */
uint8_t dialect_turned_madctl(const struct panel *panel);
