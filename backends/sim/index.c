/* Controllers with an index register and 16-bit values: HD66773R, HX8306A and ILI9325. */
#include <string.h>

#include "backends/sim/chip.h"

/* Where a model does not say otherwise. */
#define ENTRY_MODE 0x03
#define POWER_CONTROL 0x10
#define DISPLAY_CONTROL 0x07
#define DISPLAY_DRIVEN 0x0003
#define SLEEP_OR_STANDBY 0x0003
#define ENTRY_DOWNWARDS 0x0020
#define ENTRY_RIGHTWARDS 0x0010
#define ENTRY_ROWS_FIRST 0x0008

static int value_of(struct chip *chip, uint16_t index)
{
	const uint8_t *bytes = chip_register(chip, index);

	return bytes[0] << 8 | bytes[1];
}

static void index_reset(struct chip *chip)
{
	if (chip_is_powered(chip) && !chip->is_held_in_reset)
		chip_set_awake(chip, true);
}

static size_t index_needs(uint16_t index)
{
	return 0;
}

static void set_window(struct chip *chip, uint16_t index, int value)
{
	const struct panel_registers *registers = &chip->model.registers;
	struct span *spans[] = { &chip->state.columns, &chip->state.rows };

	for (size_t i = 0; i < registers->n_window; i++) {
		if (index != registers->window[i])
			continue;
		if (registers->n_window == 2)
			*spans[i] = (struct span){ value & 0xff, value >> 8 };
		else
			*(i % 2 ? &spans[i / 2]->last : &spans[i / 2]->first) = value;
	}
}

/* The address counter goes on from where the last write left it, unless it is set. */
static void set_address(struct chip *chip, uint16_t index, int value)
{
	const struct panel_registers *registers = &chip->model.registers;
	bool is_packed = registers->n_address == 1;

	if (index == registers->address[0])
		chip->state.column = is_packed ? value & 0xff : value;
	if (index == registers->address[!is_packed])
		chip->state.row = is_packed ? value >> 8 : value;
}

static void apply(struct chip *chip, uint16_t index, int value)
{
	const struct sim_model *model = &chip->model;
	struct chip_state *state = &chip->state;

	if (index == DISPLAY_CONTROL) {
		chip_set_display(chip, (value & DISPLAY_DRIVEN) == DISPLAY_DRIVEN);
	} else if (index == (model->power_register ? model->power_register : POWER_CONTROL)) {
		chip_set_awake(chip, !(value & SLEEP_OR_STANDBY));
	} else if (index == (model->entry_register ? model->entry_register : ENTRY_MODE)) {
		state->upwards = !(value & ENTRY_DOWNWARDS);
		state->leftwards = !(value & ENTRY_RIGHTWARDS);
		state->rows_first = value & ENTRY_ROWS_FIRST;
	} else {
		state->room = -1;
		set_window(chip, index, value);
		set_address(chip, index, value);
	}
}

static void index_execute(struct chip *chip, uint16_t index, const uint8_t *bytes, size_t size)
{
	if (size == 0)
		chip_check_reset_wait(chip);
	if (size == 2)
		apply(chip, index, value_of(chip, index));
	else if (size == 0 && index == chip->model.registers.data)
		gram_begin_write(chip, chip->state.column, chip->state.row);
}

static size_t index_answer(struct chip *chip, uint16_t index, uint8_t *answer)
{
	const struct sim_id *id = chip->model.ids;

	if (id->size && index == id->command)
		memcpy(answer, id->bytes, id->size);
	else
		memcpy(answer, chip_register(chip, index), 2);
	return 2;
}

const struct chip_dialect index_dialect = {
	.is_wide = true,
	.reset = index_reset,
	.needs = index_needs,
	.execute = index_execute,
	.answer = index_answer,
};
