/*
 * A simulated panel: a strict controller that is driven only by signals. It has no thread and
 * no clock. Each call gives the time, and the panel catches up to it; an earlier time than the
 * last one counts as the last one. Any thread may call.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "common/error.h"
#include "common/image.h"

struct panel;
struct sim_panel;
struct trace;

/* How the module's interface pins are strapped, in the order of enum panel_interface. */
enum sim_interface {
	SIM_SPI_4_WIRE,
	SIM_SPI_3_WIRE,
	/* Shift registers in front of a 16-bit bus. */
	SIM_SPI_16_BIT,
	SIM_SPI_START_BYTE,
	SIM_I2C,
	SIM_PARALLEL_8,
	SIM_PARALLEL_9,
	SIM_PARALLEL_16,
	SIM_PARALLEL_18,
};

struct sim_options {
	/* For messages. */
	const char *name;
	/* Names the controller and size, and gives what no model knows. Outlives the panel. */
	const struct panel *module;
	/* `module` is on trial: the glass and ID are those of a known module like it, if any. */
	bool prefers_known_module;
	enum sim_interface interface;
	/* Without a backlight to switch, the glass is visible whenever the display is on. */
	bool has_backlight;
	/* On SPI. The module has no chip-select pin, so the controller is always selected. */
	bool lacks_chip_select;
	/* On SPI. The controller answers on SDA, the pin that it also receives on. */
	bool answers_on_sda;
	/* As a bootloader leaves it: initialised, lit, and showing black. */
	bool running;
	/* The oscillator runs this much fast, and wanders by up to so much around that. */
	int32_t drift_ppm, wander_ppm;
	/* TE edges are stamped up to this much late. */
	int64_t te_jitter;
	uint64_t seed;
	/* Gets the `blank` lines; may be NULL. */
	struct trace *trace;
};

/* The supply is on and reset released since long before @now. */
int sim_panel_create(const struct sim_options *options, int64_t now, struct sim_panel **panel,
		     struct error *error);
void sim_panel_destroy(struct sim_panel *panel);

/* Signals. What is sent is spread evenly from `start` to `end`. */

struct sim_spi_transfer {
	int64_t start, end;
	/* The D/C pin's level, where there is one. */
	bool dc;
	/* 8, or 9 or 16 for words in host-order uint16_t, as spidev takes them. */
	int bits_per_word;
	/* `size` bytes each. Without `tx`, zeros are sent; `rx` may be NULL too. */
	const void *tx;
	void *rx;
	size_t size;
	/* The host has let go of SDA, and reads `rx` from it and not from MISO. */
	bool is_half_duplex;
};

/* Chip select is active from a transfer until sim_panel_deselect(). */
void sim_panel_spi(struct sim_panel *panel, const struct sim_spi_transfer *transfer);
void sim_panel_deselect(struct sim_panel *panel);

/* One I2C message each, without its address byte. False if it was not acknowledged. */
bool sim_panel_i2c_write(struct sim_panel *panel, int64_t start, int64_t end, const uint8_t *data,
			 size_t size);
bool sim_panel_i2c_read(struct sim_panel *panel, int64_t now, uint8_t *data, size_t size);

/* Strobes of a parallel bus; bit 0 of a word is D0. Only 16-bit registers are read
 * without a dummy word first. */
void sim_panel_parallel_write(struct sim_panel *panel, int64_t start, int64_t end, bool dc,
			      const uint32_t *words, size_t n_words);
uint32_t sim_panel_parallel_read(struct sim_panel *panel, int64_t now);

void sim_panel_set_reset(struct sim_panel *panel, int64_t now, bool held);
void sim_panel_set_supply(struct sim_panel *panel, int64_t now, bool on);
void sim_panel_set_backlight(struct sim_panel *panel, int64_t now, uint8_t level);

/* Takes the newest rising edges of TE up to @now, oldest first. At most 16 are kept. */
size_t sim_panel_take_te(struct sim_panel *panel, int64_t now, int64_t *times, size_t capacity);
/* When blanking next begins, or TIME_NEVER while the panel does not scan. */
int64_t sim_panel_next_blank(struct sim_panel *panel, int64_t now);

/* Verdicts. */

/* The pixels and the scrolling that are sent in between are one update, which is torn or not. */
void sim_panel_begin_update(struct sim_panel *panel);
void sim_panel_end_update(struct sim_panel *panel);

struct sim_report {
	uint64_t updates, torn_updates;
	/* Each is logged too, up to a limit. What follows from an injected fault is not counted. */
	uint64_t violations;
	char last_violation[160];
	/* By pin, by command and by fault. */
	uint64_t resets;
	bool powered, awake, display_on, partial;
	/* The display is on and so is its light. */
	bool lit;
	uint8_t backlight;
	/* The true one, drift included; 0 while the panel does not scan. */
	int64_t period;
};

void sim_panel_report(struct sim_panel *panel, int64_t now, struct sim_report *report);

/*
 * What the glass shows, whatever the backlight, into an XRGB8888 image of its size:
 * black while the display is off, and scrolled as the next scan will be. 0, or -EINVAL for another
 * image.
 */
int sim_panel_read_glass(struct sim_panel *panel, int64_t now, const struct image *into);

/* Copies the parameters that @command last got since reset, up to 16. Returns how many. */
size_t sim_panel_get_register(struct sim_panel *panel, uint16_t command, uint8_t *data,
			      size_t capacity);

/* Faults. */

enum sim_fault {
	/* Registers return to their defaults; GRAM survives. Takes no duration. */
	SIM_FAULT_RESET_GLITCH,
	/* No reaction for the duration, and then as at power-up. */
	SIM_FAULT_POWER_LOSS,
	/* The same, but the cable is out: I2C is not acknowledged, and MISO reads FF. */
	SIM_FAULT_UNPLUGGED,
	/* No edges. A hardware reset ends it early. */
	SIM_FAULT_TE_STUCK,
	/* One edge in three is lost; comes up to 3 ms late; is followed by false ones. */
	SIM_FAULT_TE_MISSING,
	SIM_FAULT_TE_LATE,
	SIM_FAULT_TE_BOUNCING,
	/* Transfers of a simulated bus fail with EIO, after some of their bytes. */
	SIM_FAULT_BUS_ERROR,
	/* A simulated bus runs at 62.5 % of its clock, as a Raspberry Pi's does when idle. */
	SIM_FAULT_SLOW_CLOCK,
	N_SIM_FAULTS,
};

/* From @time, which may lie ahead, for @duration or TIME_NEVER. -ENOSPC beyond 32 that wait. */
int sim_panel_inject(struct sim_panel *panel, enum sim_fault fault, int64_t time, int64_t duration);
/* Ends all faults, and forgets those that wait. */
void sim_panel_heal(struct sim_panel *panel, int64_t now);
bool sim_panel_has_fault(struct sim_panel *panel, int64_t now, enum sim_fault fault);
