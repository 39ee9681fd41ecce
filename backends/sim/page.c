/* The SH1106, SH1107, ST7567 and UC1701, which have a page and a column address but no window. */
#include "backends/sim/chip.h"

enum {
	/* The low four bits of these three are their value. */
	COLUMN_LOW = 0x00,
	COLUMN_HIGH = 0x10,
	PAGE = 0xb0,
	/* The lowest bit of these four turns them on. */
	SEGMENT_REMAP = 0xa0,
	ALL_ON = 0xa4,
	INVERT = 0xa6,
	DISPLAY = 0xae,
	COM_FORWARD = 0xc0,
	COM_REVERSED = 0xc8,
};

/* From Linux fb_sh1106.c and fb_uc1701.c, and luma's sequences. No two chips disagree. */
static size_t page_needs(uint16_t command)
{
	static const uint8_t counts[256] = {
		[0x81] = 1, [0xa8] = 1, [0xad] = 1, [0xd3] = 1, [0xd5] = 1, [0xd9] = 1,
		[0xda] = 1, [0xdb] = 1, [0xdc] = 1, [0xf8] = 1, [0xfa] = 1,
	};

	return counts[command & 0xff];
}

void page_boot(struct chip *chip)
{
	chip->state.mirror_x = chip->needs.mirror_x;
	chip->state.flip_y = chip->needs.mirror_y;
	chip->state.inverted = chip->needs.invert;
}

bool page_switch(struct chip *chip, uint16_t command)
{
	struct chip_state *state = &chip->state;
	bool is_on = command & 1;

	if ((command & ~1) == DISPLAY) {
		chip_set_awake(chip, is_on);
		chip_set_display(chip, is_on);
	} else if ((command & ~1) == SEGMENT_REMAP) {
		state->mirror_x = is_on;
	} else if ((command & ~1) == ALL_ON) {
		state->all_on = is_on;
	} else if ((command & ~1) == INVERT) {
		state->inverted = is_on;
	} else if (command == COM_FORWARD || command == COM_REVERSED) {
		state->flip_y = command == COM_REVERSED;
	} else {
		return false;
	}
	return true;
}

void page_move(struct chip_state *state, uint16_t command, int n_pages)
{
	if ((command & 0xf0) == COLUMN_LOW)
		state->column = (state->column & 0xf0) | (command & 0x0f);
	else if ((command & 0xf0) == COLUMN_HIGH)
		state->column = (state->column & 0x0f) | (command & 0x0f) << 4;
	else if (command >= PAGE && command < PAGE + n_pages)
		state->row = command - PAGE;
}

bool page_put(struct chip *chip, uint8_t byte, int64_t time)
{
	const struct chip_state *state = &chip->state;

	if (state->column >= chip->width || 8 * state->row >= chip->height) {
		chip_violation(chip, "column %d of page %d is not inside GRAM", state->column,
			       state->row);
		return false;
	}
	for (int bit = 0; bit < 8; bit++)
		gram_put(chip, state->column, 8 * state->row + bit,
			 byte >> bit & 1 ? UINT32_MAX : GRAM_WRITTEN, time);
	return true;
}

static void page_execute(struct chip *chip, uint16_t command, const uint8_t *values, size_t size)
{
	if (size)
		return;
	chip_check_reset_wait(chip);
	if (!page_switch(chip, command))
		page_move(&chip->state, command, 16);
}

/* The column never carries over into the next page. */
static void page_take_data(struct chip *chip, struct burst burst)
{
	for (size_t i = 0; i < burst.size; i++, chip->state.column++)
		if (!page_put(chip, burst.bytes[i], burst_time(burst, i)))
			return;
}

const struct chip_dialect page_dialect = {
	.boot = page_boot,
	.needs = page_needs,
	.execute = page_execute,
	.take_data = page_take_data,
};
