/* The SSD1305, SSD1306 and SSD1309. A byte is eight rows of a column; `rows` counts such pages. */
#include "backends/sim/chip.h"

enum {
	SET_MODE = 0x20,
	SET_COLUMNS = 0x21,
	SET_PAGES = 0x22,
	NOP = 0xe3,
};

enum {
	MODE_HORIZONTAL,
	MODE_VERTICAL,
	MODE_PAGE,
};

#define STATUS_OFF 0x40

static size_t ssd1306_needs(uint16_t command)
{
	static const uint8_t counts[256] = {
		[SET_MODE] = 1, [SET_COLUMNS] = 2, [SET_PAGES] = 2, [0x23] = 1, [0x26] = 6,
		[0x27] = 6,	[0x29] = 5,	   [0x2a] = 5,	    [0x81] = 1, [0x82] = 1,
		[0x91] = 4,	[0xfd] = 1,	   [0x8d] = 1,	    [0xa3] = 2, [0xa8] = 1,
		[0xad] = 1,	[0xd3] = 1,	   [0xd5] = 1,	    [0xd6] = 1, [0xd8] = 1,
		[0xd9] = 1,	[0xda] = 1,	   [0xdb] = 1,
	};

	return counts[command & 0xff];
}

static int mode_of(struct chip *chip)
{
	return chip->state.register_sizes[SET_MODE] ? chip_register(chip, SET_MODE)[0] & 3
						    : MODE_PAGE;
}

static void ssd1306_reset(struct chip *chip)
{
	chip->state.rows.last = DIV_ROUND_UP(chip->height, 8) - 1;
}

static void begin(struct chip *chip, uint16_t command)
{
	if (command != NOP)
		chip_check_reset_wait(chip);
	if (!page_switch(chip, command) && mode_of(chip) == MODE_PAGE)
		page_move(&chip->state, command, 8);
}

static void set_range(struct chip *chip, struct span *span, int *address, const uint8_t *ends,
		      int size)
{
	if (ends[0] > ends[1] || ends[1] >= size) {
		chip_violation(chip, "the range %d-%d of command %02X is not inside GRAM", ends[0],
			       ends[1], chip->state.command);
		return;
	}
	*span = (struct span){ ends[0], ends[1] };
	*address = span->first;
}

static void ssd1306_execute(struct chip *chip, uint16_t command, const uint8_t *ends, size_t size)
{
	struct chip_state *state = &chip->state;

	if (size == 0)
		begin(chip, command);
	else if (size == 2 && command == SET_COLUMNS)
		set_range(chip, &state->columns, &state->column, ends, chip->width);
	else if (size == 2 && command == SET_PAGES)
		set_range(chip, &state->rows, &state->row, ends, DIV_ROUND_UP(chip->height, 8));
}

/* Returns whether the address wrapped. */
static bool step(int *address, struct span span)
{
	bool wraps = *address >= span.last;

	*address = wraps ? span.first : *address + 1;
	return wraps;
}

static void ssd1306_take_data(struct chip *chip, struct burst burst)
{
	struct chip_state *state = &chip->state;
	int mode = mode_of(chip);

	for (size_t i = 0; i < burst.size; i++) {
		if (!page_put(chip, burst.bytes[i], burst_time(burst, i)))
			return;
		if (mode == MODE_VERTICAL && step(&state->row, state->rows))
			step(&state->column, state->columns);
		else if (mode != MODE_VERTICAL && step(&state->column, state->columns) &&
			 mode == MODE_HORIZONTAL)
			step(&state->row, state->rows);
	}
}

/* Whatever was last sent, there is only the status byte, and not on SPI. */
static size_t ssd1306_answer(struct chip *chip, uint16_t command, uint8_t *answer)
{
	answer[0] = chip->state.display_on || chip_is_spi(chip) ? 0 : STATUS_OFF;
	return 1;
}

const struct chip_dialect ssd1306_dialect = {
	.reset = ssd1306_reset,
	.boot = page_boot,
	.needs = ssd1306_needs,
	.execute = ssd1306_execute,
	.answer = ssd1306_answer,
	.take_data = ssd1306_take_data,
};
