/* The interface circuit of a simulated controller: from bits on wires to commands and data. */
#pragma once

#include "backends/sim/chip.h"

struct signals {
	struct chip *chip;

	/* Since chip select became active. */
	struct selection {
		bool has_command, has_start_byte, is_data, is_reading, is_ignored, has_answered;
		/* Bits of a word that is not yet whole, the newest lowest. */
		uint32_t bits;
		int n_bits;
	} selection;

	/* The first half of a 16-bit index, and of a pixel on nine lines. */
	bool has_high_byte, has_high_word;
	uint32_t high;
	bool has_read_dummy;

	/* Data bytes on their way to the chip, which takes them faster in bulk. */
	uint8_t queued[1024];
	struct burst queue;
};

void signals_spi(struct signals *signals, const struct sim_spi_transfer *transfer);
void signals_deselect(struct signals *signals);
void signals_i2c_write(struct signals *signals, struct burst message);
void signals_i2c_read(struct signals *signals, uint8_t *data, size_t size);
void signals_parallel_write(struct signals *signals, int64_t start, int64_t end, bool dc,
			    const uint32_t *words, size_t n_words);
uint32_t signals_parallel_read(struct signals *signals);
