/*
 * What all our own buses share: it cuts writes into pieces, has a framing turn
 * those into transfers, and traces them. A bus supplies only the transfer itself.
 */
#pragma once

#include "backends/bus/bus.h"
#include "panels/panel.h"

/* In the order of enum panel_interface. */
#define LINK_SPI_WORDS "4-wire|3-wire|16-bit|start-byte"
#define LINK_INTERFACE_WORDS LINK_SPI_WORDS "|i2c|parallel-8|parallel-9|parallel-16|parallel-18"
#define LINK_MIN_MESSAGE 32
#define LINK_MAX_READ 256
#define LINK_USUAL_SPI_HZ 32000000
/* The bits of an SPI mode. */
#define LINK_MODE_LATE_PHASE 1
#define LINK_MODE_IDLE_HIGH 2

/* One selection of the panel: `size` bytes out, and then `rx_size` bytes in. */
struct transfer {
	bool dc;
	/* 8, or 9 for words in uint16_t. */
	int bits_per_word;
	uint32_t hz;
	const void *tx;
	size_t size;
	uint8_t *rx;
	size_t rx_size;
	/* Set by the bus. */
	int64_t start, end;
};

/* As much of a write as one transfer can hold. Pixels never share a piece with their command. */
struct piece {
	uint16_t command;
	bool has_command, is_pixels;
	const uint8_t *data;
	size_t size;
};

struct link;

struct framing {
	/* How many bytes of a piece fit a message of @limit bytes. */
	size_t (*capacity)(size_t limit, bool is_pixels);
	int (*send)(struct link *link, const struct piece *piece);
	/* NULL if nothing can come back. */
	int (*read)(struct link *link, uint16_t command, uint8_t *data, size_t size);
	double clocks_per_byte;
};

struct link_ops {
	int (*transfer)(struct link *link, struct transfer *transfer);
	/* Optional, for a bus that keeps time itself. Returns the time after the wait. */
	int64_t (*wait_until)(struct link *link, int64_t time);
};

struct link {
	struct dbi_bus bus;
	const struct link_ops *ops;
	struct trace *trace;

	/* As configured; -1 or 0 leaves the choice to the panel file. */
	struct link_choices {
		int interface, mode;
		uint32_t pixel_hz, command_hz, read_hz;
	} asked, chosen;
	uint32_t usual_hz;
	bool always_packs, has_miso;

	const struct panel *panel;
	/* From link_start(). */
	const struct framing *framing;
	size_t parameter_capacity;
	/* Rows that are apart in memory are gathered here, so that a message is one run. */
	uint8_t *gathered;
	/* For the framing: a message's worth. */
	void *encoded;
	/* Of the transfers since the present piece began. */
	int64_t piece_start, piece_end;
};

static inline struct link *link_of(struct dbi_bus *bus)
{
	return CONTAINER_OF(bus, struct link, bus);
}

/* Reads spi_keys, if the settings have them. */
void link_init(struct link *link, const struct link_ops *ops, const struct dbi_bus_setup *setup,
	       uint32_t usual_hz);
/* The first step of connecting: fills `chosen` for @panel. */
void link_choose(struct link *link, const struct panel *panel);
/* The same for a bus that is SPI, whichever way the module is usually wired. */
void link_choose_spi(struct link *link, const struct panel *panel);
/* The last step, once the bus knows that its messages hold @limit bytes. Fills bus.info. */
int link_start(struct link *link, const struct framing *framing, size_t limit, struct error *error);
void link_stop(struct link *link);

/*
 * Call this before reset is released. A controller raises the clock for mode 2 or 3 only at
 * its first transfer, and a module without chip select would count that edge as a bit.
 */
void link_rest_clock(struct link *link);

/* For dbi_bus_ops. */
int link_write(struct dbi_bus *bus, struct dbi_write *writes, size_t n_writes);
int link_read(struct dbi_bus *bus, uint16_t command, uint8_t *data, size_t size);

/* For framings. */
int link_transfer(struct link *link, struct transfer transfer);
/* Writes @command's one or two bytes, and returns how many. */
size_t link_command_bytes(const struct link *link, uint16_t command, uint8_t *bytes);
/* The D/C level of a piece's data: an SSD1306 takes its parameters as commands. */
bool link_data_level(const struct link *link, const struct piece *piece);

/* Whether the first word that a parallel bus reads is a dummy. Index registers answer at once. */
bool link_reads_dummy_word(const struct link *link);
/* With its low two bits clear. */
uint8_t link_start_byte(const struct link *link);
/* A command without effect. */
uint16_t link_nop(const struct link *link);

static inline uint32_t link_speed(const struct link *link, const struct piece *piece)
{
	return piece->is_pixels ? link->chosen.pixel_hz : link->chosen.command_hz;
}

/* The framing for the chosen SPI interface, on a controller that has 9-bit words or not. */
const struct framing *spi_framing(const struct link *link, bool has_nine_bits);
extern const struct framing i2c_framing;
