/* Turns the transfers of a serial or parallel bus into timed signals for a simulated panel. */
#include "backends/sim/sim_transport.h"

#include <errno.h>

#include "backends/sim/random.h"
#include "common/clock.h"
#include "panels/dialect.h"

/* How far the panel may be fed ahead of the clock. */
#define MAX_LEAD (100 * NS_PER_MS)
/* With the address byte, and the acknowledgement of each. */
#define I2C_CLOCKS(size) (9 * ((size) + 1))
/* A Raspberry Pi Zero 2 W lowers its core clock from 400 to 250 MHz when idle. */
#define SLOW_CLOCK_SHARE 0.625

static struct sim_transport *sim_transport_of(struct transport *transport)
{
	return CONTAINER_OF(transport, struct sim_transport, base);
}

void sim_transport_begin(struct sim_transport *sim)
{
	sim->time = clock_now();
}

int sim_transport_end(struct sim_transport *sim, int result)
{
	clock_wait_exactly(sim->time);
	return result;
}

static int64_t wait_until(struct transport *transport, int64_t time)
{
	struct sim_transport *sim = sim_transport_of(transport);

	if (time > sim->time) {
		clock_wait_exactly(time);
		sim->time = clock_now();
	}
	return sim->time;
}

/* Returns when the clocks began. */
static int64_t spend_clocks(struct sim_transport *sim, size_t clocks, uint32_t hz)
{
	int64_t start = sim->time;

	if (sim_panel_has_fault(sim->panel, start, SIM_FAULT_SLOW_CLOCK))
		hz = (uint32_t)(hz * SLOW_CLOCK_SHARE);
	sim->time += DIV_ROUND_UP((int64_t)clocks * NS_PER_S, hz);
	return start;
}

/* False if a fault is to cut the transfer short. */
static bool make_call(struct sim_transport *sim)
{
	if (sim->time - clock_now() > MAX_LEAD)
		clock_wait_exactly(sim->time - MAX_LEAD / 2);
	sim->time += sim->call_time;
	return !sim_panel_has_fault(sim->panel, sim->time, SIM_FAULT_BUS_ERROR);
}

static void clock_spi(struct sim_transport *sim, struct sim_spi_transfer transfer, uint32_t hz)
{
	size_t n_words = transfer.bits_per_word > 8 ? transfer.size / 2 : transfer.size;

	transfer.start = spend_clocks(sim, n_words * transfer.bits_per_word, hz);
	transfer.end = sim->time;
	if (n_words)
		sim_panel_spi(sim->panel, &transfer);
}

static uint8_t read_unwired(struct sim_transport *sim)
{
	if (sim->miso == SIM_MISO_NOISE)
		return random_up_to(&sim->random, UINT8_MAX);
	return sim->miso == SIM_MISO_LOW ? 0x00 : 0xff;
}

static void transfer_spi(struct sim_transport *sim, const struct transfer *transfer)
{
	clock_spi(sim,
		  (struct sim_spi_transfer){ .dc = transfer->dc,
					     .bits_per_word = transfer->bits_per_word,
					     .tx = transfer->tx,
					     .size = transfer->size },
		  transfer->hz);
	clock_spi(sim,
		  (struct sim_spi_transfer){ .dc = transfer->dc,
					     .bits_per_word = 8,
					     .rx = transfer->rx,
					     .size = transfer->rx_size,
					     .is_half_duplex = transfer->is_half_duplex },
		  transfer->hz);
	sim_panel_deselect(sim->panel);
	for (size_t i = 0; i < transfer->rx_size && sim->miso != SIM_MISO_WIRED; i++)
		transfer->rx[i] = read_unwired(sim);
}

static bool transfer_i2c(struct sim_transport *sim, const struct transfer *transfer)
{
	int64_t start;

	if (transfer->size) {
		start = spend_clocks(sim, I2C_CLOCKS(transfer->size), transfer->hz);
		if (!sim_panel_i2c_write(sim->panel, start, sim->time, transfer->tx,
					 transfer->size))
			return false;
	}
	if (!transfer->rx_size)
		return true;
	start = spend_clocks(sim, I2C_CLOCKS(transfer->rx_size), transfer->hz);
	return sim_panel_i2c_read(sim->panel, start, transfer->rx, transfer->rx_size);
}

static int transfer_serial(struct transport *transport, struct transfer *transfer)
{
	struct sim_transport *sim = sim_transport_of(transport);
	struct transfer sent = *transfer;
	int result = 0;

	if (transfer->dc != sim->dc)
		sim->time += sim->call_time;
	sim->dc = transfer->dc;
	if (!make_call(sim)) {
		sent.size = transfer->size / 4 * 2;
		sent.rx_size = 0;
		result = -EIO;
	}
	transfer->start = sim->time;
	if (transport->chosen.interface != PANEL_I2C)
		transfer_spi(sim, &sent);
	else if (!transfer_i2c(sim, &sent))
		result = -ENXIO;
	transfer->end = sim->time;
	return result;
}

const struct transport_ops sim_transport_ops = { transfer_serial, wait_until };

/* A parallel bus, as a kernel driver would offer it: a call for each piece, a clock a word. */

static int data_lines(const struct transport *transport)
{
	static const int lines[] = { [PANEL_PARALLEL_8] = 8,
				     [PANEL_PARALLEL_9] = 9,
				     [PANEL_PARALLEL_16] = 16,
				     [PANEL_PARALLEL_18] = 18 };

	return lines[transport->chosen.interface];
}

/* How many bytes make a value, which takes one strobe, or two for a pixel on nine lines. */
static size_t value_size(const struct transport *transport, bool is_pixels)
{
	int lines = data_lines(transport);

	if (is_pixels)
		return lines % 9 == 0 ? 3 : lines / 8;
	return lines >= 16 ? dialect_info(transport->panel->dialect)->word_size : 1;
}

static void strobe(struct transport *transport, bool dc, bool is_pixels, const uint8_t *bytes,
		   size_t size)
{
	struct sim_transport *sim = sim_transport_of(transport);
	size_t step = value_size(transport, is_pixels), count = 0;
	uint32_t *words = transport->encoded;
	int bits = step == 3 ? 6 : 8;
	int64_t start;

	for (size_t at = 0; at < size; at += step) {
		uint32_t value = 0;

		for (size_t i = at; i < at + step; i++)
			value = value << bits | (i < size ? bytes[i] >> (8 - bits) : 0);
		if (step == 3 && data_lines(transport) == 9) {
			words[count++] = value >> 9;
			value &= 0x1ff;
		}
		words[count++] = value;
	}
	start = spend_clocks(sim, count,
			     is_pixels ? transport->chosen.pixel_hz : transport->chosen.command_hz);
	sim_panel_parallel_write(sim->panel, start, sim->time, dc, words, count);
	transport->bus.bytes_sent += DIV_ROUND_UP(count * data_lines(transport), 8);
}

static int send_parallel(struct transport *transport, const struct piece *piece)
{
	struct sim_transport *sim = sim_transport_of(transport);
	bool is_whole = make_call(sim);
	uint8_t command[2];

	transport->piece_start = sim->time;
	if (piece->has_command)
		strobe(transport, false, false, command,
		       transport_command_bytes(transport, piece->command, command));
	strobe(transport, transport_data_level(transport, piece), piece->is_pixels, piece->data,
	       is_whole ? piece->size : piece->size / 2);
	transport->piece_end = sim->time;
	return is_whole ? 0 : -EIO;
}

static uint32_t read_word(struct sim_transport *sim)
{
	int64_t start = spend_clocks(sim, 1, sim->base.chosen.read_hz);
	uint32_t word = sim_panel_parallel_read(sim->panel, start);

	return sim->miso == SIM_MISO_WIRED ? word : read_unwired(sim) * 0x0101U;
}

static int read_parallel(struct transport *transport, uint16_t command, uint8_t *data, size_t size)
{
	struct sim_transport *sim = sim_transport_of(transport);
	size_t step = value_size(transport, false);
	int result = send_parallel(transport, &(struct piece){ command, .has_command = true });
	uint32_t word = transport_reads_dummy_word(transport) ? read_word(sim) : 0;

	for (size_t i = 0; i < size; i++) {
		if (i % step == 0)
			word = read_word(sim);
		data[i] = word >> 8 * (step - 1 - i % step) & 0xff;
	}
	transport->piece_end = sim->time;
	transport->bus.bytes_sent += size;
	return result;
}

/* Whole pixels of any size, at a word for each byte at worst. */
static size_t room_for_strobes(size_t limit, bool is_pixels)
{
	return limit / sizeof(uint32_t) / 24 * 24;
}

static int start_parallel(struct transport *transport, size_t limit, struct error *error)
{
	static const struct framing framing = { room_for_strobes, send_parallel, read_parallel };
	int result = transport_start(transport, &framing, limit * sizeof(uint32_t), error);

	transport->bus.info.width = data_lines(transport);
	transport->bus.info.clocks_per_byte =
		(data_lines(transport) == 9 ? 2.0 : 1.0) / (double)value_size(transport, true);
	return result;
}

int sim_transport_start(struct sim_transport *sim, size_t limit, struct error *error)
{
	struct transport *transport = &sim->base;

	if (transport->chosen.interface > PANEL_I2C)
		return start_parallel(transport, limit, error);
	if (transport->chosen.interface == PANEL_I2C)
		return transport_start(transport, &i2c_framing, limit, error);
	return transport_start(transport, spi_framing(transport, true), limit, error);
}
