/* The layout of pixels on an 8-bit bus. Each name gives the bits in the order they are sent. */
#pragma once

#include <stddef.h>

#include "common/format.h"

enum wire_format {
	WIRE_RGB565,
	WIRE_BGR565,
	/* Low byte first. */
	WIRE_RGB565_LE,
	WIRE_BGR565_LE,
	/* A byte a channel, padded below; and padded above. */
	WIRE_RGB666,
	WIRE_RGB666_LOW,
	WIRE_RGB888,
	/* Two pixels in three bytes; and the same with each byte's nibbles exchanged. */
	WIRE_RGB444,
	WIRE_RGB444_SWAPPED,
	WIRE_RGB332,
	WIRE_BGR233,
	/* A byte is eight rows of one column, the top one in bit 0. */
	WIRE_MONO,
	/* Two pixels of 16 greys in a byte, the left one in the high four bits. */
	WIRE_GREY4,
	N_WIRE_FORMATS,
};

struct wire_formats {
	enum wire_format list[N_WIRE_FORMATS];
	size_t count;
};

struct wire_format_info {
	const char *name;
	/* What to compose into. Its bytes are the wire's, except for RGB444, mono and grey. */
	enum pixel_format composed;
	/* On the wire, padding included. */
	uint8_t bits;
	/* The parameter of the DCS command that selects it. */
	uint8_t colmod;
};

const struct wire_format_info *wire_format_info(enum wire_format format);
bool wire_format_from_name(const char *name, enum wire_format *format);
bool wire_formats_have(const struct wire_formats *formats, enum wire_format format);
