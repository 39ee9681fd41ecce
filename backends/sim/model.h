/*
 * What the simulator knows of controllers and modules, apart from any panel file.
 *
 * To add a controller, write an array of models in a file under models/, with the source of
 * each fact beside it. Then declare the array below, and list it in model.c.
 */
#pragma once

#include "backends/sim/sim_panel.h"
#include "panels/panel.h"

#define SIM_MAX_IDS 2

struct chip;

/* A register that identifies the controller, without dummy bits. There is none if `size` is 0. */
struct sim_id {
	uint16_t command;
	size_t size;
	uint8_t bytes[PANEL_MAX_ID_BYTES];
};

/* The glass of one kind of module, given as what a driver must send for a true picture. */
struct sim_glass {
	/* The shipped panel that is meant for it. Empty for a variant that has none. */
	const char *name;
	/* The addresses of the picture, while the mirroring below is in force. */
	struct rect area;
	bool mirror_x, mirror_y, bgr, invert;
	/* MADCTL's two flip bits. */
	uint8_t flips;
	/* Only where the module's pins choose another GRAM size than the model's. */
	int gram_width, gram_height;
};

/* A field that is left zero is taken from the panel file, because no source gave it. */
struct sim_model {
	/* What a panel file's `controller` starts with. */
	const char *name;
	int gram_width, gram_height;
	/* Lines between two scans, after reset: before V-sync, and from V-sync on. */
	int front_porch, back_porch;
	/* The first of each depth is the byte order. Serial means 3- and 4-wire SPI, and I2C. */
	struct wire_formats formats, serial_formats;
	/* Windows start and end on multiples of these, counted on the glass. */
	int align_x, align_y;

	/* On SPI, a register in `serial_ids` answers in place of the same one in `ids`. */
	struct sim_id ids[SIM_MAX_IDS], serial_ids[SIM_MAX_IDS];
	/* On SPI, `ids[0]` comes a byte at a time: byte N after this command with 0x10 + N. */
	int index_command;
	/* Clocks before a serial answer of more than one byte, and before that of command 45. */
	int dummy_bits, scanline_dummy_bits;
	bool has_te, has_scanline;
	/* With RS and R/W clear. */
	int start_byte;
	struct panel_registers registers;
	/* The panel file can only lengthen these. */
	struct panel_waits waits;

	/* A new window takes effect only if both its columns and its rows are sent. */
	bool needs_whole_window;
	/* Command 0C gives only the low three bits of the pixel format. */
	bool hides_rgb_format;
	/* In the index dialect: the registers with the entry mode, and with sleep and standby. */
	uint16_t entry_register, power_register;
	/* Optional. Runs after each parameter, to follow the frame rate and porch registers. */
	void (*follow_timing)(struct chip *chip, uint16_t command, const uint8_t *parameters,
			      size_t size);

	/* The modules that are known, the usual one of each size first. Ends with a NULL name. */
	const struct sim_glass *glasses;
};

#define SIM_FORMATS(...) \
	{ \
		{ __VA_ARGS__ }, \
			sizeof((enum wire_format[]){ __VA_ARGS__ }) / sizeof(enum wire_format) \
	}

/* Each ends with a NULL name. */
extern const struct sim_model himax_models[], ilitek_models[], mono_models[], oled_models[],
	other_models[], sitronix_models[];

/* What is plugged in: a model and a glass, with every field filled in. */
struct sim_module {
	struct sim_model model;
	struct sim_glass glass;
	/* The glass is one that the simulator knows, and the panel file does not describe it. */
	bool contradicts_file;
};

/* docs/simulator.md says how the choice is made. */
struct sim_module sim_module_choose(const struct sim_options *options);
