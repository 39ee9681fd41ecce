/* Decodes SPI, I2C and parallel signals into commands and data, and clocks answers out. */
#include "backends/sim/signals.h"

#include <string.h>

#define START_BYTE_DATA 0x02
#define START_BYTE_READ 0x01
#define I2C_ONE_BYTE 0x80
#define I2C_DATA 0x40
/* What the host reads from a pin on which the controller does not answer. */
#define UNDRIVEN UINT32_MAX

/* When something began and ended. */
struct moment {
	int64_t start, end;
};

static void flush(struct signals *signals)
{
	signals->queue.bytes = signals->queued;
	chip_data(signals->chip, signals->queue);
	signals->queue.size = 0;
}

static void take_data(struct signals *signals, uint8_t byte, struct moment moment)
{
	if (signals->queue.size == 0)
		signals->queue.start = moment.start;
	signals->queue.end = moment.end;
	signals->queued[signals->queue.size++] = byte;
	if (signals->queue.size == sizeof(signals->queued))
		flush(signals);
}

static void take_command(struct signals *signals, uint16_t command, struct moment moment)
{
	struct chip *chip = signals->chip;

	flush(signals);
	chip->now = MAX(chip->now, moment.start);
	signals->selection.has_command = true;
	signals->has_high_byte = signals->has_high_word = signals->has_read_dummy = false;
	if (chip->dialect->is_wide)
		chip_command(chip, command);
	else
		chip_command_byte(chip, command & 0xff);
}

static void take_byte(struct signals *signals, bool is_data, uint8_t byte, struct moment moment)
{
	if (is_data) {
		take_data(signals, byte, moment);
	} else if (!signals->chip->dialect->is_wide) {
		take_command(signals, byte, moment);
	} else if (signals->has_high_byte) {
		take_command(signals, signals->high << 8 | byte, moment);
	} else {
		signals->has_high_byte = true;
		signals->high = byte;
	}
}

static void take_18_bits(struct signals *signals, uint32_t pixel, struct moment moment)
{
	for (int shift = 12; shift >= 0; shift -= 6)
		take_data(signals, pixel >> shift << 2 & 0xff, moment);
}

/* One strobe of a bus of @lines. Only pixels, and 16-bit registers, use more than the low 8. */
static void take_strobe(struct signals *signals, int lines, bool dc, uint32_t word,
			struct moment moment)
{
	struct chip *chip = signals->chip;
	bool is_pixel = dc && chip->state.takes_pixels;

	if (lines == 8 || (!is_pixel && (lines == 9 || !chip->dialect->is_wide))) {
		take_byte(signals, dc, word & 0xff, moment);
	} else if (!dc) {
		take_command(signals, word & 0xffff, moment);
	} else if (lines == 16 || !is_pixel) {
		take_data(signals, word >> 8 & 0xff, moment);
		take_data(signals, word & 0xff, moment);
	} else if (lines == 18) {
		take_18_bits(signals, word, moment);
	} else {
		if (signals->has_high_word)
			take_18_bits(signals, signals->high << 9 | (word & 0x1ff), moment);
		signals->has_high_word = !signals->has_high_word;
		signals->high = word & 0x1ff;
	}
}

static void take_start_byte(struct signals *signals, uint8_t byte)
{
	struct selection *selection = &signals->selection;
	struct chip *chip = signals->chip;
	int expected = chip->model.start_byte ? chip->model.start_byte : 0x70;

	selection->has_start_byte = true;
	selection->is_data = byte & START_BYTE_DATA;
	selection->is_reading = byte & START_BYTE_READ;
	selection->is_ignored = (byte & ~(START_BYTE_DATA | START_BYTE_READ)) != expected;
	if (selection->is_ignored)
		chip_violation(chip, "a transfer began with %02X, and its start byte is %02X", byte,
			       expected);
}

static int word_length(const struct chip *chip)
{
	enum sim_interface interface = chip->options.interface;

	return interface == SIM_SPI_3_WIRE ? 9 : interface == SIM_SPI_16_BIT ? 16 : 8;
}

static void take_word(struct signals *signals, bool dc, uint32_t word, struct moment moment)
{
	const struct selection *selection = &signals->selection;

	switch (signals->chip->options.interface) {
	case SIM_SPI_3_WIRE:
		take_byte(signals, word >> 8 & 1, word & 0xff, moment);
		break;
	case SIM_SPI_16_BIT:
		take_strobe(signals, 16, dc, word, moment);
		break;
	case SIM_SPI_START_BYTE:
		if (!selection->has_start_byte)
			take_start_byte(signals, word & 0xff);
		else if (!selection->is_ignored)
			take_byte(signals, selection->is_data, word & 0xff, moment);
		break;
	default:
		take_byte(signals, dc, word & 0xff, moment);
	}
}

/* After a command, the controller has the bus for as long as the host listens. */
static bool is_answering(const struct signals *signals, const struct sim_spi_transfer *transfer)
{
	const struct selection *selection = &signals->selection;
	enum sim_interface interface = signals->chip->options.interface;

	if (interface == SIM_SPI_START_BYTE)
		return selection->is_reading && !selection->is_ignored;
	return transfer->rx && selection->has_command && interface != SIM_SPI_16_BIT;
}

static uint32_t answer(struct signals *signals, const struct sim_spi_transfer *transfer)
{
	struct chip *chip = signals->chip;
	bool is_first = !signals->selection.has_answered;
	uint32_t bits = chip_read(chip, transfer->bits_per_word);

	signals->selection.has_answered = true;
	if (transfer->is_half_duplex == chip->options.answers_on_sda)
		return bits;
	if (chip->options.answers_on_sda && is_first && chip_is_powered(chip))
		chip_violation(chip,
			       "two drivers on SDA: the host kept driving it during the answer to "
			       "command %02X. Set miso=sda or miso=no",
			       chip->state.command);
	return UNDRIVEN;
}

static uint32_t exchange(struct signals *signals, const struct sim_spi_transfer *transfer,
			 uint32_t word, struct moment moment)
{
	struct selection *selection = &signals->selection;
	int length = word_length(signals->chip);

	if (is_answering(signals, transfer))
		return answer(signals, transfer);
	selection->bits = selection->bits << transfer->bits_per_word |
			  (word & ((1U << transfer->bits_per_word) - 1));
	for (selection->n_bits += transfer->bits_per_word; selection->n_bits >= length;) {
		selection->n_bits -= length;
		take_word(signals, transfer->dc, selection->bits >> selection->n_bits, moment);
	}
	return 0;
}

/* Whether the rest of the transfer is data, byte for byte. */
static bool is_plain_data(const struct signals *signals, const struct sim_spi_transfer *transfer)
{
	const struct selection *selection = &signals->selection;

	if (!transfer->tx || transfer->rx || transfer->bits_per_word != 8 || selection->n_bits)
		return false;
	if (signals->chip->options.interface == SIM_SPI_START_BYTE)
		return selection->is_data && !selection->is_ignored && !selection->is_reading;
	return signals->chip->options.interface == SIM_SPI_4_WIRE && transfer->dc;
}

void signals_spi(struct signals *signals, const struct sim_spi_transfer *transfer)
{
	struct burst all = { transfer->tx, transfer->size, transfer->start, transfer->end };
	size_t step = transfer->bits_per_word > 8 ? 2 : 1, at = 0;
	struct moment moment = { .end = transfer->start };

	if (signals->chip->state.has_lost_bit_count) {
		if (transfer->rx)
			memset(transfer->rx, (uint8_t)UNDRIVEN, transfer->size);
		return;
	}
	for (; at + step <= all.size && !is_plain_data(signals, transfer); at += step) {
		uint16_t word = all.bytes && step == 1 ? all.bytes[at] : 0;

		if (all.bytes && step == 2)
			memcpy(&word, all.bytes + at, 2);
		moment = (struct moment){ moment.end, burst_time(all, at + step) };
		word = exchange(signals, transfer, word, moment);
		if (transfer->rx && step == 2)
			memcpy((uint8_t *)transfer->rx + at, &word, 2);
		else if (transfer->rx)
			((uint8_t *)transfer->rx)[at] = word;
	}
	flush(signals);
	if (is_plain_data(signals, transfer))
		chip_data(signals->chip, burst_part(all, at, all.size - at));
}

void signals_deselect(struct signals *signals)
{
	struct chip *chip = signals->chip;

	/* Only a rising chip select ends a read, or drops part of a word (ST7735R, 9.4.2). */
	if (chip->options.lacks_chip_select && chip_is_spi(chip) && !chip->is_held_in_reset &&
	    (signals->selection.has_answered || signals->selection.n_bits)) {
		chip->state.has_lost_bit_count = true;
		signals->selection.n_bits = 0;
	}
	if (signals->selection.n_bits)
		chip_violation(signals->chip, "chip select ended %d bits into a word",
			       signals->selection.n_bits);
	signals->selection = (struct selection){ 0 };
	signals->has_high_byte = false;
}

static struct moment moment_of(struct burst burst, size_t index)
{
	return (struct moment){ burst_time(burst, index), burst_time(burst, index + 1) };
}

/* A control byte says what follows it: one byte and another control byte, or all the rest. */
static void take_controlled(struct signals *signals, struct burst message)
{
	for (size_t at = 0; at < message.size;) {
		uint8_t control = message.bytes[at++];
		size_t end = control & I2C_ONE_BYTE ? MIN(at + 1, message.size) : message.size;

		if (control & ~(I2C_ONE_BYTE | I2C_DATA))
			chip_violation(signals->chip, "%02X is no control byte", control);
		for (; at < end; at++)
			take_byte(signals, control & I2C_DATA, message.bytes[at],
				  moment_of(message, at));
	}
}

void signals_i2c_write(struct signals *signals, struct burst message)
{
	size_t command_size = signals->chip->dialect->is_wide ? 2 : 1;

	if (signals->chip->dialect->take_data)
		take_controlled(signals, message);
	else
		for (size_t at = 0; at < message.size; at++)
			take_byte(signals, at >= command_size, message.bytes[at],
				  moment_of(message, at));
	flush(signals);
	signals_deselect(signals);
}

void signals_i2c_read(struct signals *signals, uint8_t *data, size_t size)
{
	signals->chip->state.answered_bits = 0;
	for (size_t i = 0; i < size; i++)
		data[i] = chip_read(signals->chip, 8);
}

static int parallel_lines(const struct chip *chip)
{
	static const int lines[] = { [SIM_PARALLEL_8] = 8,
				     [SIM_PARALLEL_9] = 9,
				     [SIM_PARALLEL_16] = 16,
				     [SIM_PARALLEL_18] = 18 };

	return MAX(lines[chip->options.interface], 8);
}

void signals_parallel_write(struct signals *signals, int64_t start, int64_t end, bool dc,
			    const uint32_t *words, size_t n_words)
{
	struct burst times = { NULL, n_words, start, end };

	for (size_t i = 0; i < n_words; i++)
		take_strobe(signals, parallel_lines(signals->chip), dc, words[i],
			    moment_of(times, i));
	flush(signals);
}

uint32_t signals_parallel_read(struct signals *signals)
{
	struct chip *chip = signals->chip;
	bool is_dummy = !signals->has_read_dummy && !chip->dialect->is_wide;

	signals->has_read_dummy = true;
	if (is_dummy)
		return 0;
	return chip_read(chip, chip->dialect->is_wide && parallel_lines(chip) >= 16 ? 16 : 8);
}
