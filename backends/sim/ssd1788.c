/* The SSD1788, whose column addresses each hold two 12-bit pixels. */
#include "backends/sim/chip.h"

enum {
	SET_COLUMNS = 0x15,
	WRITE = 0x5c,
	SET_PAGES = 0x75,
	WAKE = 0x94,
	SLEEP = 0x95,
	NORMAL = 0xa6,
	INVERSE = 0xa7,
	DISPLAY_OFF = 0xae,
	DISPLAY_ON = 0xaf,
};

static size_t ssd1788_needs(uint16_t command)
{
	return command == SET_COLUMNS || command == SET_PAGES ? 2 : 0;
}

static void begin(struct chip *chip, uint16_t command)
{
	/* Zero words pad a packed 9-bit transfer. */
	if (command)
		chip_check_waits(chip, &chip->model.waits, command == WAKE, command == SLEEP);
	if (command == WAKE || command == SLEEP)
		chip_set_awake(chip, command == WAKE);
	else if (command == DISPLAY_ON || command == DISPLAY_OFF)
		chip_set_display(chip, command == DISPLAY_ON);
	else if (command == NORMAL || command == INVERSE)
		chip->state.inverted = command == INVERSE;
	else if (command == WRITE)
		gram_begin_write(chip, chip->state.columns.first, chip->state.rows.first);
}

static void ssd1788_execute(struct chip *chip, uint16_t command, const uint8_t *ends, size_t size)
{
	if (size == 0)
		begin(chip, command);
	else if (size == 2 && command == SET_COLUMNS)
		chip->state.columns = (struct span){ 2 * ends[0], 2 * ends[1] + 1 };
	else if (size == 2 && command == SET_PAGES)
		chip->state.rows = (struct span){ ends[0], ends[1] };
	else if (size == 3 && ssd1788_needs(command))
		chip_violation(chip, "command %02X got more than its 2 parameter bytes", command);
}

static void ssd1788_boot(struct chip *chip)
{
	chip->state.inverted = chip->needs.invert;
}

const struct chip_dialect ssd1788_dialect = {
	.boot = ssd1788_boot,
	.needs = ssd1788_needs,
	.execute = ssd1788_execute,
};
