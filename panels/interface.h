/* The ways a controller can be wired to its host, and their names in panel and config files. */
#pragma once

#include <stdbool.h>

enum panel_interface {
	PANEL_SPI_4_WIRE,
	PANEL_SPI_3_WIRE,
	/* Shift registers in front of a 16-bit bus. */
	PANEL_SPI_16_BIT,
	PANEL_SPI_START_BYTE,
	PANEL_I2C,
	PANEL_PARALLEL_8,
	PANEL_PARALLEL_9,
	PANEL_PARALLEL_16,
	PANEL_PARALLEL_18,
	/* A video panel whose registers user space cannot reach. */
	PANEL_NO_INTERFACE,
};

/* The names, in the order above. Each list applies @each to every name. */
#define SPI_INTERFACES(each) each("4-wire") each("3-wire") each("16-bit") each("start-byte")
#define PARALLEL_INTERFACES(each) \
	each("parallel-8") each("parallel-9") each("parallel-16") each("parallel-18")
#define BUS_INTERFACES(each) SPI_INTERFACES(each) each("i2c") PARALLEL_INTERFACES(each)

/* Make the `words` of a setting, as in INTERFACE_WORDS(SPI_INTERFACES(INTERFACE_WORD)). */
#define INTERFACE_WORD(name) "|" name
#define INTERFACE_WORDS(words) (&(words)[1])

/* Indexed by `enum panel_interface`, and NULL-terminated. */
extern const char *const panel_interface_names[];

const char *panel_interface_name(enum panel_interface interface);
/* The interface called @name, or -1 if there is none or @name is NULL. */
int panel_interface_from_name(const char *name);
