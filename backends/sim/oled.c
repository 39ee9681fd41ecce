/* Solomon Systech's OLED controllers in colour (SSD1351, SSD1331) and grey (SSD1322, SSD1327). */
#include <string.h>

#include "backends/sim/chip.h"

enum {
	SET_COLUMNS = 0x15,
	WRITE = 0x5c,
	SET_ROWS = 0x75,
	REMAP = 0xa0,
	/* The first of four display modes, whose order differs between the chips. */
	FIRST_MODE = 0xa4,
	ALL_ON = 0xa5,
	INVERSE = 0xa7,
	DISPLAY_OFF = 0xae,
	DISPLAY_ON = 0xaf,
	LOCK = 0xfd,
};

#define REMAP_FLIP_Y 0x10
#define LOCK_SOME 0xb0
#define UNLOCK_ALL 0xb1

/* Moves the address to the start of the range, as the chips do. */
static void set_range(struct span *span, int *address, const uint8_t *ends, int pixels)
{
	*span = (struct span){ ends[0] * pixels, (ends[1] + 1) * pixels - 1 };
	*address = span->first;
}

static void execute(struct chip *chip, uint16_t command, const uint8_t *values, size_t size,
		    int pixels_per_column)
{
	struct chip_state *state = &chip->state;
	bool has_write_command = !chip->dialect->take_data;
	/* A6 on the chips with a write command, and A4 on the others. The other one blanks. */
	int normal = has_write_command ? FIRST_MODE + 2 : FIRST_MODE;

	if (!size)
		chip_check_reset_wait(chip);
	if (command == SET_COLUMNS && size == 2) {
		set_range(&state->columns, &state->column, values, pixels_per_column);
	} else if (command == SET_ROWS && size == 2) {
		set_range(&state->rows, &state->row, values, 1);
	} else if (command == REMAP && size == 1) {
		state->flip_y = values[0] & REMAP_FLIP_Y;
	} else if (size) {
		return;
	} else if (command == DISPLAY_ON || command == DISPLAY_OFF) {
		chip_set_awake(chip, command == DISPLAY_ON);
		chip_set_display(chip, command == DISPLAY_ON);
	} else if ((command & ~3) == FIRST_MODE) {
		state->inverted = command == INVERSE;
		state->all_on = command == ALL_ON;
		state->all_off = command == (normal ^ 2);
	} else if (command == WRITE && has_write_command) {
		gram_begin_write(chip, state->column, state->row);
	}
}

/* The bits are those of Linux fb_ssd1351.c. */
static void color_execute(struct chip *chip, uint16_t command, const uint8_t *values, size_t size)
{
	static const int depths[] = { 8, 16, 18, 18 };

	execute(chip, command, values, size, 1);
	if (command != REMAP || size != 1)
		return;
	chip->state.rows_first = values[0] & 0x01;
	chip->state.mirror_x = values[0] & 0x02;
	chip->state.bgr = values[0] & 0x04;
	chip->state.depth = depths[values[0] >> 6];
}

/* luma.oled names the commands that a reset locks. FD 12 and FD 16 leave that lock as it is. */
static void ssd1351_execute(struct chip *chip, uint16_t command, const uint8_t *values, size_t size)
{
	static const uint8_t locked[] = { 0xa2, 0xb1, 0xb3, 0xbb, 0xbe, 0xc1 };

	if (command == LOCK && size == 1 && (values[0] == LOCK_SOME || values[0] == UNLOCK_ALL))
		chip->state.is_unlocked = values[0] == UNLOCK_ALL;
	if (!size && memchr(locked, command, sizeof(locked)) && !chip->state.is_unlocked)
		chip_violation(chip, "command %02X is locked until FD B1 is sent", command);
	color_execute(chip, command, values, size);
}

/* U8g2 sends 14 and 06 for the two orientations, with the left pixel in the high bits. */
static void ssd1322_execute(struct chip *chip, uint16_t command, const uint8_t *values, size_t size)
{
	execute(chip, command, values, size, 4);
	if (command != REMAP || size != 1)
		return;
	chip->state.mirror_x = values[0] & 0x02;
	chip->state.low_nibble_first = !(values[0] & 0x04);
}

/* U8g2 sends 51 and 42 with the left pixel in the high bits, and luma.oled 53 with it below. */
static void ssd1327_execute(struct chip *chip, uint16_t command, const uint8_t *values, size_t size)
{
	execute(chip, command, values, size, 2);
	if (command != REMAP || size != 1)
		return;
	chip->state.mirror_x = values[0] & 0x01;
	chip->state.low_nibble_first = !(values[0] & 0x01) == !(values[0] & 0x02);
}

static void grey_reset(struct chip *chip)
{
	chip->state.low_nibble_first = true;
}

static void oled_boot(struct chip *chip)
{
	chip->state.mirror_x = chip->needs.mirror_x;
	chip->state.flip_y = chip->needs.mirror_y;
	chip->state.bgr = chip->needs.bgr;
	chip->state.inverted = chip->needs.invert;
	chip->state.low_nibble_first = false;
}

/* Where parameters are commands, any data is pixels for the present address. */
static void take_pixels(struct chip *chip, struct burst burst)
{
	if (!chip->state.takes_pixels)
		gram_begin_write(chip, chip->state.column, chip->state.row);
	pixels_take(chip, burst);
}

static size_t ssd1351_needs(uint16_t command)
{
	static const uint8_t counts[256] = {
		[SET_COLUMNS] = 2, [SET_ROWS] = 2, [REMAP] = 1, [0xb4] = 3, [0xc1] = 3, [0xc7] = 1,
	};

	return counts[command & 0xff];
}

static size_t ssd1322_needs(uint16_t command)
{
	static const uint8_t counts[256] = {
		[SET_COLUMNS] = 2, [SET_ROWS] = 2, [REMAP] = 2, [0xb4] = 2, [0xc1] = 1, [0xc7] = 1,
	};

	return counts[command & 0xff];
}

/* These two tables come from luma.oled's sequences, and the SSD1327's B8 from Adafruit's driver. */
static size_t ssd1331_needs(uint16_t command)
{
	static const uint8_t counts[256] = {
		[SET_COLUMNS] = 2, [SET_ROWS] = 2, [REMAP] = 1, [LOCK] = 1, [0x81] = 1,
		[0x82] = 1,	   [0x83] = 1,	   [0x87] = 1,	[0x8a] = 1, [0x8b] = 1,
		[0x8c] = 1,	   [0xa1] = 1,	   [0xa2] = 1,	[0xa8] = 1, [0xad] = 1,
		[0xb0] = 1,	   [0xb1] = 1,	   [0xb3] = 1,	[0xbb] = 1, [0xbe] = 1,
	};

	return counts[command & 0xff];
}

static size_t ssd1327_needs(uint16_t command)
{
	static const uint8_t counts[256] = {
		[SET_COLUMNS] = 2, [SET_ROWS] = 2, [REMAP] = 1, [LOCK] = 1,  [0x81] = 1, [0xa1] = 1,
		[0xa2] = 1,	   [0xa8] = 1,	   [0xab] = 1,	[0xb1] = 1,  [0xb3] = 1, [0xb6] = 1,
		[0xbc] = 1,	   [0xbe] = 1,	   [0xd5] = 1,	[0xb8] = 15,
	};

	return counts[command & 0xff];
}

const struct chip_dialect ssd1351_dialect = {
	.boot = oled_boot,
	.needs = ssd1351_needs,
	.execute = ssd1351_execute,
};

const struct chip_dialect ssd1331_dialect = {
	.boot = oled_boot,
	.needs = ssd1331_needs,
	.execute = color_execute,
	.take_data = take_pixels,
};

const struct chip_dialect ssd1322_dialect = {
	.reset = grey_reset,
	.boot = oled_boot,
	.needs = ssd1322_needs,
	.execute = ssd1322_execute,
};

const struct chip_dialect ssd1327_dialect = {
	.reset = grey_reset,
	.boot = oled_boot,
	.needs = ssd1327_needs,
	.execute = ssd1327_execute,
	.take_data = take_pixels,
};
