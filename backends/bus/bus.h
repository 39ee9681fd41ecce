/*
 * A way to reach a panel's controller: commands, pixels, reads and pins. Bytes
 * are as the controller understands them. The bus adds what its wires need:
 * D/C, ninth bits, widening, start bytes, chunking and slower clocks.
 *
 * Operations block, and belong to the bus's worker unless they say otherwise.
 */
#pragma once

#include "common/error.h"
#include "common/image.h"
#include "common/settings.h"

struct dbi_bus;
struct panel;
struct trace;

/* One command with its parameters or pixels. */
struct dbi_write {
	uint16_t command;
	/* The data goes to GRAM, at full speed; otherwise it is parameters. */
	bool is_pixels;
	/* `n_rows` runs of `row_size` bytes, `stride` apart. Parameters are one run, or none. */
	const uint8_t *data;
	size_t row_size, n_rows, stride;
	/* The bus holds the write back until then; 0 for no wait. */
	int64_t not_before;
	/* A little later is as good, so the bus sleeps until then and does not spin. */
	bool may_be_late;
	/* Set by the bus: when the command began, and when the last byte had gone. */
	int64_t started, ended;
	/* These pixels need no command, and `command` has no effect. The bus may leave it out. */
	bool omits_command;
};

enum dbi_pin {
	/* Active means held in reset. */
	DBI_PIN_RESET,
	DBI_PIN_SUPPLY,
	DBI_PIN_ENABLE,
	N_DBI_PINS,
};

/* The `miso` key: on which wire the controller answers. */
enum dbi_miso {
	/* Not known. Reading may harm the module, so the engine tests it first. */
	DBI_MISO_AUTO,
	DBI_MISO_YES,
	DBI_MISO_NO,
	/* On the wire that it also receives on. The engine tests that too. */
	DBI_MISO_SDA,
};

/* Valid after connect(). */
struct dbi_bus_info {
	/* Data lines: 1 for a serial bus, else 8, 9, 16 or 18. */
	int width;
	uint32_t clock_hz;
	/* Clock cycles for one byte of pixels, such as 9 on 3-wire SPI. */
	double clocks_per_byte;
	/* Pixels go out in pieces of at most this size, each at the cost of a call. */
	size_t chunk_size;
	/* A first guess at what one call costs, until it has been measured. */
	int64_t call_time;
	/*
	 * Whether the bus can read. An unwired MISO still gives 00, FF or noise, so the engine
	 * clears this until the module has answered.
	 */
	bool can_read;
	/* Only an SPI bus has DBI_MISO_AUTO or DBI_MISO_SDA. */
	enum dbi_miso miso;
	bool is_spi;
	/* SPI mode 2 or 3, which modules without chip select need. */
	bool clock_idles_high;
	bool has_te;
	bool has_pin[N_DBI_PINS];
	/* Shift registers stand in front of a 16-bit bus, so the parallel pixel formats work. */
	bool is_widened;
};

struct dbi_bus_ops {
	/*
	 * Opens the device and its lines for @panel, without disturbing a panel that is
	 * running. May be called again at any time, for any panel. Lines stay held until
	 * disconnect(), even after a failure: on many boards a released one floats.
	 */
	int (*connect)(struct dbi_bus *bus, const struct panel *panel, struct error *error);
	/* Harmless if nothing is open. */
	void (*disconnect)(struct dbi_bus *bus);
	/* Sends @writes in order. 0 or a negative errno, after which any part may have gone. */
	int (*write)(struct dbi_bus *bus, struct dbi_write *writes, size_t n_writes);
	/*
	 * Reads @size bytes of @command's answer, without the dummy bits that precede it.
	 * -EOPNOTSUPP if the bus cannot read, or cannot on the wire that `reads_sda` selects.
	 */
	int (*read)(struct dbi_bus *bus, uint16_t command, uint8_t *data, size_t size);
	int (*set_pin)(struct dbi_bus *bus, enum dbi_pin pin, bool active);
	/* Optional. Whether a wired pin is active, perhaps since before displayd started. */
	bool (*is_pin_active)(struct dbi_bus *bus, enum dbi_pin pin);
	/*
	 * Takes the times of the TE edges that have queued up, oldest first, without
	 * waiting. The queue keeps only the newest few. Returns how many, or a negative errno.
	 */
	int (*take_te)(struct dbi_bus *bus, int64_t *times, size_t capacity);
	/* Optional, for a simulated panel, whose backlight is part of it. */
	void (*set_backlight)(struct dbi_bus *bus, uint8_t level);
	/* Optional, for a simulated panel: the writes in between are one update, to be judged. */
	void (*begin_update)(struct dbi_bus *bus);
	void (*end_update)(struct dbi_bus *bus);
	/* Optional, for a simulated panel, from any thread. */
	int (*read_glass)(struct dbi_bus *bus, const struct image *into);
	void (*get_verdict)(struct dbi_bus *bus, uint64_t *torn_frames, uint64_t *violations);
	/* On the loop's thread, once the worker has let go. */
	void (*destroy)(struct dbi_bus *bus);
};

struct dbi_bus {
	const struct dbi_bus_ops *ops;
	struct dbi_bus_info info;
	/* Buses with equal names are the same physical bus, with one worker. Set by create(). */
	char shared_name[96];
	/* Buses with equal, non-empty names here share that pin. Set by connect(). */
	char pin_names[N_DBI_PINS][96];
	/* Names the module itself, the same in every run of displayd. Set by create(), or empty. */
	char device_name[96];
	/* Reads are half-duplex, on SDA. Starts as `miso` says; the engine may change it. */
	bool reads_sda;
	/* Bytes clocked so far, commands and widening included. */
	uint64_t bytes_sent;
};

struct dbi_bus_setup {
	const char *output_name;
	const struct settings *settings;
	/* The configured panel, or the first candidate. It outlives the bus. */
	const struct panel *panel;
	/* May be NULL. The bus logs cmd, data, read, reset, te and blank lines. */
	struct trace *trace;
};

/* Runs on the loop's thread, does no device I/O, and fails only for a mistake in the settings. */
typedef int dbi_bus_constructor(const struct dbi_bus_setup *setup, struct dbi_bus **bus,
				struct error *error);
