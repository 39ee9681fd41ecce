/*
 * The inside of a simulated panel. signals.c turns wires into commands and data, a dialect
 * carries them out, gram.c stores the pixels, and tearing.c judges each update.
 * It uses the types of panels/, and none of its code.
 */
#pragma once

#include "backends/sim/model.h"
#include "backends/sim/scan.h"

#define CHIP_REGISTERS 1024
#define CHIP_REGISTER_SIZE 16
/* Enough changes of scrolling to know each scan that one update overlaps. */
#define SCROLL_HISTORY 8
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

extern const struct chip_dialect dcs_dialect, index_dialect, ssd1788_dialect, ssd1306_dialect,
	page_dialect, ssd1351_dialect, ssd1331_dialect, ssd1322_dialect, ssd1327_dialect;

/* A range of addresses, ends included. */
struct span {
	int first, last;
};

/* In gate lines: the top fixed area, the scrolling area, and the row that it shows first. */
struct scroll {
	bool is_on;
	int top, height, start;
};

struct scroll_change {
	struct scroll scroll;
	int64_t first_scan;
};

struct tearing_row {
	/* Whether the update changed it, when, as positions of the scan, and what it held before.
	 */
	bool is_changed;
	double first, last;
	uint64_t old_hash;
	/* Of what it holds now. This is kept from one update to the next, until a write. */
	bool has_hash;
	uint64_t hash;
};

struct tearing {
	bool is_updating;
	/* The scans that the update overlaps. */
	int64_t first_scan, last_scan;
	/* The scrolling that belongs to the frame before the update. */
	struct scroll_change old;
	/* One for each row of GRAM. */
	struct tearing_row *rows;
};

/* The state that a reset clears. */
struct chip_state {
	bool awake, display_on, partial, idle, inverted, all_on, all_off;
	/* How addresses map to GRAM, and the order in which it is scanned. */
	bool mirror_x, mirror_y, exchanged, scan_reversed;
	/* How GRAM maps to the glass. */
	bool bgr, flip_x, flip_y;
	struct span columns, rows, partial_lines;
	/* Which halves of the window have been sent since the last write. */
	bool has_new_columns, has_new_rows;
	/* The newest is last. */
	struct scroll_change scroll_changes[SCROLL_HISTORY];
	bool has_unchecked_scroll;
	/* Bits of colour in a pixel. */
	int depth;
	/* Of two grey pixels in a byte, the left one is in the low bits. */
	bool low_nibble_first;
	/* The SSD1351 takes the commands that a reset locks. */
	bool is_unlocked;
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

	int64_t woke_at, slept_at, read_at;
	uint8_t register_sizes[CHIP_REGISTERS];
};

struct chip {
	struct sim_options options;
	/* Only for what no model says: the mode, the init sequence and the table of rates. */
	const struct panel *file;
	struct sim_model model;
	/* What the glass needs for a true picture. */
	struct sim_glass needs;
	/* The user is told so once, when the display first comes on. */
	bool contradicts_file;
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

	struct tearing tearing;

	/* An injected fault has changed the state, so the host is not blamed for violations. */
	bool is_excused;
	/* The same, but only for the command that a bus error cut short. */
	bool was_cut_short;
	/* The simulated bootloader is sending, and it keeps no waits. */
	bool is_booting;
	struct sim_report report;
};

/* chip.c */

void chip_violation(struct chip *chip, const char *format, ...) PRINTF_LIKE(2, 3);
bool chip_is_powered(const struct chip *chip);
bool chip_is_showing(const struct chip *chip);
bool chip_is_lit(const struct chip *chip);
/* False for a row outside the area of partial mode. */
bool chip_drives_row(const struct chip *chip, int y);
void chip_reset(struct chip *chip);
void chip_boot(struct chip *chip);
/* These count a violation if the present command comes too soon. */
void chip_check_wait(struct chip *chip, int64_t since, int64_t wait, const char *what);
void chip_check_reset_wait(struct chip *chip);
void chip_check_waits(struct chip *chip, const struct panel_waits *waits, bool wakes, bool sleeps);
void chip_set_awake(struct chip *chip, bool awake);
void chip_set_display(struct chip *chip, bool on);
/* Lines between two scans: before V-sync, and from V-sync on. */
void chip_set_porches(struct chip *chip, int front, int back);
/* Counts a violation if the glass is visible and some of it has never been written. */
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

/* The place of GRAM row @y in the order of the scan, and the reverse. */
static inline int chip_gate_line(const struct chip *chip, int y)
{
	return chip->state.scan_reversed ? chip->height - 1 - y : y;
}

/* The formats that the module takes over its interface. */
static inline const struct wire_formats *chip_formats(const struct chip *chip)
{
	enum sim_interface interface = chip->options.interface;

	return interface <= SIM_I2C && interface != SIM_SPI_16_BIT ? &chip->model.serial_formats
								   : &chip->model.formats;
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

/* page.c. The SSD1306 has these commands too. */

void page_boot(struct chip *chip);
/* Follows display on and off, mirroring and inversion. False for any other command. */
bool page_switch(struct chip *chip, uint16_t command);
/* Follows the commands that set the column and one of @n_pages. */
void page_move(struct chip_state *state, uint16_t command, int n_pages);
/* Stores eight rows at the present address. False, after a violation, if that is outside GRAM. */
bool page_put(struct chip *chip, uint8_t byte, int64_t time);

/* pixels.c */

int pixels_depth(enum wire_format format);
void pixels_take(struct chip *chip, struct burst burst);
/* Counts a violation if the last pixel is incomplete. */
void pixels_end(struct chip *chip);

/* gram.c */

/* Checks the window, and starts a write at @column and @row. */
void gram_begin_write(struct chip *chip, int column, int row);
/* Stores pixels that arrive evenly from @start to @end. May reorder them. */
void gram_write(struct chip *chip, uint32_t *pixels, size_t count, int64_t start, int64_t end);
/* Stores one pixel by its address, without regard to the window. */
void gram_put(struct chip *chip, int column, int row, uint32_t pixel, int64_t time);
/* Sets every pixel to GRAM_WRITTEN, which is black, or to 0, which is noise. */
void gram_fill(struct chip *chip, uint32_t pixel);
bool gram_shows_noise(struct chip *chip);
void gram_read_glass(const struct chip *chip, const struct image *into);

/* scroll.c. Each change takes effect with the next scan. */

void scroll_reset(struct chip *chip);
void scroll_set_area(struct chip *chip, int top, int height, int bottom);
void scroll_set_start(struct chip *chip, int start);
void scroll_leave(struct chip *chip);
/* Counts a violation if a scan has begun with the pointer outside its area. */
void scroll_check(struct chip *chip);
/* At the end of an update. Its scroll may show rows that had no glass, and were not written. */
void scroll_check_noise(struct chip *chip);
/* What the host last asked for, and what scan number @scan uses. */
struct scroll scroll_wanted(const struct chip *chip);
struct scroll scroll_in_scan(const struct chip *chip, int64_t scan);
/* The row of GRAM that is shown in the place of row @y. */
int scroll_row(const struct chip *chip, struct scroll scroll, int y);

/* tearing.c */

void tearing_begin(struct chip *chip);
/* Call this before a pixel of row @y changes, for the first and the last pixel of a run. */
void tearing_note_write(struct chip *chip, int y, int64_t time);
/* Call this whenever row @y has been written, in an update or not. */
void tearing_forget_row(struct chip *chip, int y);
void tearing_note_scroll(struct chip *chip, int64_t first_scan);
/* Whether the update was torn. */
bool tearing_end(struct chip *chip);
