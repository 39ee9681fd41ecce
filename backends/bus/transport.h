/*
 * The code that all buses share: it cuts writes into pieces, has a framing turn
 * those into transfers, and traces them. A bus supplies only the transfer itself.
 */
#pragma once

#include "backends/bus/bus.h"
#include "panels/panel.h"

#define TRANSPORT_MIN_MESSAGE 32
#define TRANSPORT_MAX_READ 256
#define TRANSPORT_USUAL_SPI_HZ 32000000
/* The bits of an SPI mode. */
#define TRANSPORT_MODE_LATE_PHASE 1
#define TRANSPORT_MODE_IDLE_HIGH 2

/* One transfer with chip select active: `size` bytes out, and then `rx_size` bytes in. */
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
	/* The host lets go of MOSI for the answer, and reads it there (SPI_3WIRE). */
	bool is_half_duplex;
};

/* As much of a write as one transfer can hold. Pixels never share a piece with their command. */
struct piece {
	uint16_t command;
	bool has_command, is_pixels;
	const uint8_t *data;
	size_t size;
};

struct transport;

struct framing {
	/* How many bytes of a piece fit a message of @limit bytes. */
	size_t (*capacity)(size_t limit, bool is_pixels);
	int (*send)(struct transport *transport, const struct piece *piece);
	/* NULL if nothing can come back. */
	int (*read)(struct transport *transport, uint16_t command, uint8_t *data, size_t size);
	double clocks_per_byte;
};

struct transport_ops {
	int (*transfer)(struct transport *transport, struct transfer *transfer);
	/* Optional, for a bus that keeps time itself. Returns the time after the wait. */
	int64_t (*wait_until)(struct transport *transport, int64_t time);
};

struct transport {
	struct dbi_bus bus;
	const struct transport_ops *ops;
	struct trace *trace;

	/* As configured; -1 or 0 leaves the choice to the panel file. */
	struct transport_choices {
		int interface, mode;
		uint32_t pixel_hz, command_hz, read_hz;
	} asked, chosen;
	uint32_t usual_hz;
	bool always_packs;
	enum dbi_miso miso;

	const struct panel *panel;
	/* From transport_start(). */
	const struct framing *framing;
	size_t parameter_capacity;
	/* Rows that are apart in memory are gathered here, so that a message is one run. */
	uint8_t *gathered;
	/* For the framing: a message's worth. */
	void *encoded;
	/* Of the transfers since the present piece began. */
	int64_t piece_start, piece_end;
};

static inline struct transport *transport_of(struct dbi_bus *bus)
{
	return CONTAINER_OF(bus, struct transport, bus);
}

/* Reads spi_keys, if the settings have them. */
void transport_init(struct transport *transport, const struct transport_ops *ops,
		    const struct dbi_bus_setup *setup, uint32_t usual_hz);
/* The first step of connecting: fills `chosen` for @panel. */
void transport_choose(struct transport *transport, const struct panel *panel);
/* The same for a bus that is SPI, whichever way the module is usually wired. */
void transport_choose_spi(struct transport *transport, const struct panel *panel);
/* Fills in what bus.info says of SPI and of reading, for a bus that @can_read as far as it knows.
 */
void transport_describe_wiring(struct transport *transport, bool can_read);
/* For a bus that cannot release MOSI. Fails if the settings ask for it, and adds @fix. */
int transport_refuse_sda(const struct settings *settings, const char *fix, struct error *error);
/* The last step, once the bus knows that its messages hold @limit bytes. Fills bus.info. */
int transport_start(struct transport *transport, const struct framing *framing, size_t limit,
		    struct error *error);
void transport_stop(struct transport *transport);

/*
 * Call this before reset is released. A controller raises the clock for mode 2 or 3 only at
 * its first transfer, and a module without chip select would count that edge as a bit.
 */
void transport_rest_clock(struct transport *transport);

/* For dbi_bus_ops. */
int transport_write(struct dbi_bus *bus, struct dbi_write *writes, size_t n_writes);
int transport_read(struct dbi_bus *bus, uint16_t command, uint8_t *data, size_t size);

/* For framings. */
int transport_transfer(struct transport *transport, struct transfer transfer);
/* Writes @command's one or two bytes, and returns how many. */
size_t transport_command_bytes(const struct transport *transport, uint16_t command, uint8_t *bytes);
/* The D/C level of a piece's data: an SSD1306 takes its parameters as commands. */
bool transport_data_level(const struct transport *transport, const struct piece *piece);

/* Whether the first word that a parallel bus reads is a dummy. Index registers answer at once. */
bool transport_reads_dummy_word(const struct transport *transport);
/* With its low two bits clear. */
uint8_t transport_start_byte(const struct transport *transport);
/* A command without effect. */
uint16_t transport_nop(const struct transport *transport);

static inline uint32_t transport_speed(const struct transport *transport, const struct piece *piece)
{
	return piece->is_pixels ? transport->chosen.pixel_hz : transport->chosen.command_hz;
}

/* The framing for the chosen SPI interface, on a controller that has 9-bit words or not. */
const struct framing *spi_framing(const struct transport *transport, bool has_nine_bits);
extern const struct framing i2c_framing;
