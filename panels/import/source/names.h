/* What the words in a name say about it, and the names that need no definition. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* Longer names are cut to this. */
#define NAME_MAX_LENGTH 120

enum word {
	/* Set for every name, so that no name has 0. */
	WORD_ANY = 1 << 0,
	/* Has capitals and no small letters, as constants do. */
	WORD_CAPITALS = 1 << 1,
	WORD_COMMAND = 1 << 2,
	WORD_DATA = 1 << 3,
	WORD_DELAY = 1 << 4,
	WORD_WRITE = 1 << 5,
	WORD_READ = 1 << 6,
	/* Pins, clocks, logs and the like, which send nothing to the controller. */
	WORD_HOST = 1 << 7,
	WORD_DRAW = 1 << 8,
	WORD_WINDOW = 1 << 9,
	WORD_INIT = 1 << 10,
	/* Weaker than WORD_INIT: "enable", "config". */
	WORD_START = 1 << 11,
	WORD_SLEEP = 1 << 12,
	/* Other code that is no init sequence: "rotation", "main". */
	WORD_RUNTIME = 1 << 13,
	WORD_END = 1 << 14,
	WORD_COUNT = 1 << 15,
	WORD_8_BIT = 1 << 16,
	WORD_16_BIT = 1 << 17,
	WORD_WIDTH = 1 << 18,
	WORD_HEIGHT = 1 << 19,
	/* With WORD_WIDTH or WORD_HEIGHT, the size of something other than the panel. */
	WORD_OTHER_SIZE = 1 << 20,
	WORD_PAGE = 1 << 21,
	/* Names such as _xstart and X_SHIFT. */
	WORD_X_OFFSET = 1 << 22,
	WORD_Y_OFFSET = 1 << 23,
	/* The pin that tells commands from data, and the levels of a pin. */
	WORD_DC_PIN = 1 << 24,
	WORD_LOW = 1 << 25,
	WORD_HIGH = 1 << 26,
};

/* The bits for all words of @name. @last gets those of its last word. */
uint32_t name_words(const char *name, uint32_t *last);
/* The value of a standard DCS name under any prefix, or of a common library constant. */
bool name_constant(const char *name, int64_t *value);
/* The command that a kernel helper such as mipi_dsi_dcs_set_display_on() sends, or -1. */
int name_dcs_helper(const char *name);
/* The milliseconds per unit that @name states, as in delay_us or delay_10ms; or 0. */
double name_time_unit(const char *name);
