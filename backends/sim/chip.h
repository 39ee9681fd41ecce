/*
 * The inside of a simulated panel. signals.c turns wires into commands and data,
 * a dialect gives those their meaning, and gram.c keeps and judges the pixels.
 * Of panels/ it uses only the facts of a module, and none of the code.
 */
#pragma once

#include "backends/sim/scan.h"
#include "panels/panel.h"

#define CHIP_REGISTERS 1024
#define CHIP_REGISTER_SIZE 16
#define NO_COMMAND (-1)
#define LONG_AGO (INT64_MIN / 2)
/* Set in every pixel of GRAM that has been written. The others hold noise. */
#define GRAM_WRITTEN UINT32_C(0xff000000)

struct chip;

/* Bytes that arrive evenly from `start` to `end`. */
struct burst {
	const uint8_t *bytes;
	size_t size;
	int64_t start, end;
};

struct chip_dialect {
	/* Commands and register values are 16 bits. */
	bool is_wide;
	/* Optional. Sets what differs from zero after a reset. */
	void (*reset)(struct chip *chip);
	/* Optional. Does what a bootloader would, beyond the module's own sequences. */
	void (*boot)(struct chip *chip);
	/* How many parameters @command cannot do without. */
	size_t (*needs)(uint16_t command);
	/* Runs as the command arrives, and again after each parameter. */
	void (*execute)(struct chip *chip, uint16_t command, const uint8_t *parameters,
			size_t size);
	/* Optional. Returns the length of the answer, which starts out as zeros. */
	size_t (*answer)(struct chip *chip, uint16_t command, uint8_t *answer);
	/* Optional, where parameters travel as commands and all data is pixels. */
	void (*take_data)(struct chip *chip, struct burst burst);
};

extern const struct chip_dialect dcs_dialect, index_dialect, ssd1788_dialect, ssd1306_dialect;

/* A range of addresses, ends included. */
struct span {
	int first, last;
};

/* All that a reset forgets. */
struct chip_state {
	bool awake, display_on, partial, idle, inverted, all_on;
	/* How addresses map to GRAM, and the order in which it is scanned. */
	bool mirror_x, mirror_y, exchanged, scan_reversed;
	/* How GRAM maps to the glass. */
	bool bgr, flip_x, flip_y;
	struct span columns, rows, partial_lines;
	/* Bits of colour in a pixel. */
	int depth;
	/* Where the next pixel goes, which way the address then moves, and how many may follow. */
	int column, row;
	bool leftwards, upwards, rows_first;
	int64_t room;

	/* The command that data belongs to, or NO_COMMAND. */
	int32_t command;
	size_t n_parameters;
	bool takes_pixels, was_read;
	/* The bytes of a pixel that is not yet whole. */
	uint8_t carry[3];
	size_t n_carried;
	/* Bits of the answer that have been clocked out. */
	size_t answered_bits;
	uint8_t answer[CHIP_REGISTER_SIZE];
	int answer_dummy_bits;
	/* A read has ended without chip select, so no later byte is understood. */
	bool has_lost_bit_count;

	int64_t woke_at, slept_at;
	uint8_t register_sizes[CHIP_REGISTERS];
};

struct chip {
	struct sim_options options;
	const struct panel *module;
	const struct chip_dialect *dialect;
	struct faults faults;
	struct scan scan;
	/* The time of the signal that is being handled. */
	int64_t now;

	bool has_supply, is_held_in_reset;
	int64_t reset_at;
	uint8_t backlight;
	struct chip_state state;
	uint8_t registers[CHIP_REGISTERS][CHIP_REGISTER_SIZE];

	int width, height;
	uint32_t *gram;
	/* The part of GRAM that has glass in front of it. */
	struct rect glass;
	bool may_show_noise, has_lit_noise;

	/* The first and last scan that an update's changed pixels just missed. */
	bool is_updating;
	int64_t first_scan, last_scan;

	/* A fault has put the chip where the host cannot know it to be. */
	bool is_excused;
	/* The same, but only for the command that a bus error cut short. */
	bool was_cut_short;
	struct sim_report report;
};

/* chip.c */

void chip_violation(struct chip *chip, const char *format, ...) PRINTF_LIKE(2, 3);
bool chip_is_powered(const struct chip *chip);
bool chip_is_showing(const struct chip *chip);
bool chip_is_lit(const struct chip *chip);
void chip_reset(struct chip *chip);
void chip_boot(struct chip *chip);
/* Both object if the present command comes too soon. */
void chip_check_wait(struct chip *chip, int64_t since, int64_t wait, const char *what);
void chip_check_waits(struct chip *chip, const struct panel_waits *waits, bool wakes, bool sleeps);
void chip_set_awake(struct chip *chip, bool awake);
void chip_set_display(struct chip *chip, bool on);
/* Objects if the glass is visible and some of it has never been written. */
void chip_check_noise(struct chip *chip);
/* The parameters that @command last got, and zeros after them. */
const uint8_t *chip_register(struct chip *chip, uint16_t command);

void chip_command(struct chip *chip, uint16_t command);
/* A byte sent with D/C low, where commands are bytes. */
void chip_command_byte(struct chip *chip, uint8_t byte);
void chip_data(struct chip *chip, struct burst burst);
/* The next @n_bits of the last command's answer. On a serial bus, dummy bits come first. */
uint32_t chip_read(struct chip *chip, int n_bits);

static inline bool chip_is_spi(const struct chip *chip)
{
	return chip->options.interface < SIM_I2C;
}

/* The formats that the module takes over its interface. */
static inline const struct wire_formats *chip_formats(const struct chip *chip)
{
	enum sim_interface interface = chip->options.interface;

	return interface <= SIM_I2C && interface != SIM_SPI_16_BIT ? &chip->module->serial_formats
								   : &chip->module->formats;
}

static inline int64_t burst_time(struct burst burst, size_t offset)
{
	return burst.size ? burst.start + (burst.end - burst.start) * (int64_t)offset /
						  (int64_t)burst.size
			  : burst.start;
}

static inline struct burst burst_part(struct burst burst, size_t offset, size_t size)
{
	return (struct burst){ burst.bytes + offset, size, burst_time(burst, offset),
			       burst_time(burst, offset + size) };
}

/* pixels.c */

int pixels_depth(enum wire_format format);
void pixels_take(struct chip *chip, struct burst burst);
/* Objects if the last pixel is incomplete. */
void pixels_end(struct chip *chip);

/* gram.c */

/* Checks the window, and starts a write at @column and @row. */
void gram_begin_write(struct chip *chip, int column, int row);
/* Stores pixels that arrive evenly from @start to @end. May reorder them. */
void gram_write(struct chip *chip, uint32_t *pixels, size_t count, int64_t start, int64_t end);
/* Stores one pixel by its address, without regard to the window. */
void gram_put(struct chip *chip, int column, int row, uint32_t pixel, int64_t time);
bool gram_shows_noise(struct chip *chip);
void gram_read_glass(const struct chip *chip, const struct image *into);
