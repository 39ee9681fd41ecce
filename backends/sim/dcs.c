/* Controllers that speak the MIPI Display Command Set. */
#include <math.h>
#include <string.h>

#include "backends/sim/chip.h"
#include "common/clock.h"

enum {
	NOP = 0x00,
	SOFT_RESET = 0x01,
	GET_ID = 0x04,
	GET_STATUS = 0x09,
	GET_POWER_MODE = 0x0a,
	GET_ADDRESS_MODE = 0x0b,
	GET_PIXEL_FORMAT = 0x0c,
	GET_DISPLAY_MODE = 0x0d,
	GET_SIGNAL_MODE = 0x0e,
	GET_DIAGNOSIS = 0x0f,
	ENTER_SLEEP = 0x10,
	EXIT_SLEEP = 0x11,
	ENTER_PARTIAL = 0x12,
	ENTER_NORMAL = 0x13,
	EXIT_INVERT = 0x20,
	ENTER_INVERT = 0x21,
	DISPLAY_OFF = 0x28,
	DISPLAY_ON = 0x29,
	SET_COLUMNS = 0x2a,
	SET_ROWS = 0x2b,
	WRITE_START = 0x2c,
	SET_PARTIAL_ROWS = 0x30,
	SET_SCROLL_AREA = 0x33,
	TEAR_OFF = 0x34,
	TEAR_ON = 0x35,
	SET_ADDRESS_MODE = 0x36,
	SET_SCROLL_START = 0x37,
	EXIT_IDLE = 0x38,
	ENTER_IDLE = 0x39,
	SET_PIXEL_FORMAT = 0x3a,
	WRITE_CONTINUE = 0x3c,
	SET_TEAR_LINE = 0x44,
	GET_SCANLINE = 0x45,
	SET_BRIGHTNESS = 0x51,
	GET_BRIGHTNESS = 0x52,
	FIRST_VENDOR_COMMAND = 0xb0,
	GET_ID_1 = 0xda,
	GET_ID_3 = 0xdc,
};

/* Every such controller needs these, with or without a model. */
#define SHORT_WAIT (5 * NS_PER_MS)
#define LONG_WAIT (120 * NS_PER_MS)
#define FORMAT_AFTER_RESET 0x66

static void check_waits(struct chip *chip, uint16_t command)
{
	struct panel_waits waits = chip->model.waits;

	waits.after_reset = MAX(waits.after_reset, SHORT_WAIT);
	waits.after_wake = MAX(waits.after_wake, SHORT_WAIT);
	if (chip->file->mode == PANEL_COMMAND_MODE) {
		waits.reset_to_wake = MAX(waits.reset_to_wake, LONG_WAIT);
		waits.wake_to_sleep = MAX(waits.wake_to_sleep, LONG_WAIT);
	}
	chip_check_waits(chip, &waits, command == EXIT_SLEEP, command == ENTER_SLEEP);
	if (command >= ENTER_SLEEP && command < FIRST_VENDOR_COMMAND && command != GET_SCANLINE &&
	    command != GET_BRIGHTNESS)
		chip_check_wait(chip, chip->state.read_at, waits.after_read, "a read");
}

static void set_address_mode(struct chip *chip, uint8_t mode)
{
	struct chip_state *state = &chip->state;
	uint8_t flips = mode ^ chip->needs.flips;

	state->mirror_y = mode & 0x80;
	state->mirror_x = mode & 0x40;
	state->exchanged = mode & 0x20;
	state->scan_reversed = mode & 0x10;
	state->bgr = mode & 0x08;
	state->flip_x = flips & 0x02;
	state->flip_y = flips & 0x01;
}

static const int depths[8] = { 0, 3, 8, 12, 0, 16, 18, 24 };

static void dcs_reset(struct chip *chip)
{
	chip->state.depth = depths[FORMAT_AFTER_RESET & 7];
	chip->scan.te_enabled = false;
	set_address_mode(chip, 0);
}

static void send(struct chip *chip, uint16_t command, uint8_t parameter)
{
	chip_command(chip, command);
	chip_data(chip, (struct burst){ &parameter, 1, chip->now, chip->now });
}

static void dcs_boot(struct chip *chip)
{
	const struct sim_glass *needs = &chip->needs;

	send(chip, SET_ADDRESS_MODE,
	     needs->mirror_y << 7 | needs->mirror_x << 6 | needs->mirror_y << 4 | needs->bgr << 3 |
		     needs->flips);
	for (int code = 0; code < 8 && chip_formats(chip)->count; code++)
		if (depths[code] == pixels_depth(chip_formats(chip)->list[0]))
			send(chip, SET_PIXEL_FORMAT, code * 0x11);
	chip->state.inverted = needs->invert;
}

static size_t dcs_needs(uint16_t command)
{
	if (command == SET_COLUMNS || command == SET_ROWS || command == SET_PARTIAL_ROWS)
		return 4;
	if (command == SET_SCROLL_AREA)
		return 6;
	if (command == SET_TEAR_LINE || command == SET_SCROLL_START)
		return 2;
	return command == SET_ADDRESS_MODE || command == SET_PIXEL_FORMAT;
}

static int read_word(const uint8_t *bytes)
{
	return bytes[0] << 8 | bytes[1];
}

static struct span read_span(const uint8_t *bytes)
{
	return (struct span){ read_word(bytes), read_word(bytes + 2) };
}

/* A controller that needs both halves of a window ignores one that comes alone. */
static void begin_write(struct chip *chip)
{
	struct chip_state *state = &chip->state;

	if (chip->model.needs_whole_window && state->has_new_columns != state->has_new_rows) {
		chip_violation(chip, "it needs both 2A and 2B whenever either changes");
	} else {
		if (state->has_new_columns)
			state->columns = read_span(chip_register(chip, SET_COLUMNS));
		if (state->has_new_rows)
			state->rows = read_span(chip_register(chip, SET_ROWS));
	}
	state->has_new_columns = state->has_new_rows = false;
	gram_begin_write(chip, state->columns.first, state->rows.first);
}

static void begin(struct chip *chip, uint16_t command)
{
	struct chip_state *state = &chip->state;

	switch (command) {
	case SOFT_RESET:
		chip->report.resets++;
		chip->is_excused = false;
		chip_reset(chip);
		state->command = SOFT_RESET;
		break;
	case ENTER_SLEEP:
	case EXIT_SLEEP:
		chip_set_awake(chip, command == EXIT_SLEEP);
		break;
	case ENTER_PARTIAL:
	case ENTER_NORMAL:
		state->partial = command == ENTER_PARTIAL;
		scroll_leave(chip);
		chip_check_noise(chip);
		break;
	case ENTER_INVERT:
	case EXIT_INVERT:
		state->inverted = command == ENTER_INVERT;
		break;
	case DISPLAY_ON:
	case DISPLAY_OFF:
		chip_set_display(chip, command == DISPLAY_ON);
		break;
	case TEAR_ON:
	case TEAR_OFF:
		chip->scan.te_enabled = command == TEAR_ON && chip->model.has_te;
		break;
	case ENTER_IDLE:
	case EXIT_IDLE:
		state->idle = command == ENTER_IDLE;
		break;
	case WRITE_START:
		begin_write(chip);
		break;
	case WRITE_CONTINUE:
		if (state->room < 0)
			chip_violation(chip, "command 3C came after a new window or address mode, "
					     "which needs 2C");
		state->takes_pixels = true;
		break;
	default:
		break;
	}
}

static void set_partial_rows(struct chip *chip, struct span lines)
{
	if (MAX(lines.first, lines.last) >= chip->height)
		chip_violation(chip, "partial rows %d-%d are not inside GRAM", lines.first,
			       lines.last);
	chip->state.partial_lines = lines;
	chip_check_noise(chip);
}

static void apply(struct chip *chip, uint16_t command, const uint8_t *parameters)
{
	struct chip_state *state = &chip->state;

	/* A write cannot be continued in another window, or under another mapping. */
	if (command == SET_COLUMNS || command == SET_ROWS || command == SET_ADDRESS_MODE)
		state->room = -1;
	if (command == SET_COLUMNS)
		state->has_new_columns = true;
	else if (command == SET_ROWS)
		state->has_new_rows = true;
	else if (command == SET_PARTIAL_ROWS)
		set_partial_rows(chip, read_span(parameters));
	else if (command == SET_ADDRESS_MODE)
		set_address_mode(chip, parameters[0]);
	else if (command == SET_PIXEL_FORMAT)
		state->depth = depths[parameters[0] & 7];
	else if (command == SET_SCROLL_AREA)
		scroll_set_area(chip, read_word(parameters), read_word(parameters + 2),
				read_word(parameters + 4));
	else if (command == SET_SCROLL_START)
		scroll_set_start(chip, read_word(parameters));
	else
		chip->scan.te_line = read_word(parameters);
}

static void dcs_execute(struct chip *chip, uint16_t command, const uint8_t *parameters, size_t size)
{
	size_t needed = dcs_needs(command);

	if (size == 0 && command != NOP) {
		check_waits(chip, command);
		begin(chip, command);
	} else if (size && size == needed) {
		apply(chip, command, parameters);
	} else if (size == 5 && needed == 4) {
		chip_violation(chip, "command %02X got more than its 4 parameter bytes", command);
	} else if (size == 1 && command == NOP) {
		chip_violation(chip, "data followed a no-operation command");
	}
}

static uint8_t pixel_format(struct chip *chip)
{
	uint8_t format = chip->state.register_sizes[SET_PIXEL_FORMAT]
				 ? chip_register(chip, SET_PIXEL_FORMAT)[0]
				 : FORMAT_AFTER_RESET;

	return chip->model.hides_rgb_format ? format & 0x07 : format;
}

static size_t answer_status(struct chip *chip, uint8_t *answer)
{
	const struct chip_state *state = &chip->state;

	answer[0] = state->awake << 7 | (chip_register(chip, SET_ADDRESS_MODE)[0] >> 1 & 0x7e);
	answer[1] = (pixel_format(chip) & 7) << 4 | state->idle << 3 | state->partial << 2 |
		    state->awake << 1 | !state->partial;
	answer[2] = scroll_wanted(chip).is_on << 7 | state->inverted << 5 | state->display_on << 2 |
		    chip->scan.te_enabled << 1;
	return 4;
}

static size_t answer_scanline(struct chip *chip, uint8_t *answer)
{
	double position = chip->state.awake ? scan_position(&chip->scan, chip->now) : 0;
	int lines = chip->scan.lines;
	/* Line 0 is the first of V-sync: the ILI9341's description of command 45. */
	int line = ((int)((position - floor(position)) * lines) + lines - chip->scan.front_porch) %
		   lines;

	if (chip->model.has_scanline) {
		answer[0] = line >> 8;
		answer[1] = line;
	}
	chip->state.answer_dummy_bits = chip->model.scanline_dummy_bits;
	return 2;
}

/* What @command reads on the chip's interface, if it is an ID register. */
static const struct sim_id *find_id(const struct chip *chip, uint16_t command)
{
	const struct sim_model *model = &chip->model;

	for (size_t i = 0; i < SIM_MAX_IDS && chip_is_spi(chip); i++)
		if (model->serial_ids[i].size && model->serial_ids[i].command == command)
			return &model->serial_ids[i];
	for (size_t i = 0; i < SIM_MAX_IDS; i++)
		if (model->ids[i].size && model->ids[i].command == command)
			return &model->ids[i];
	return NULL;
}

/* Some give their ID on SPI a byte at a time, counting a parallel bus's dummy byte as 0. */
static size_t answer_id(struct chip *chip, const struct sim_id *id, uint8_t *answer)
{
	int selector = chip->model.index_command;
	size_t index = (uint8_t)(chip_register(chip, selector)[0] - 0x11);

	if (selector && chip_is_spi(chip) && id == chip->model.ids) {
		answer[0] = index < id->size ? id->bytes[index] : 0;
		return 1;
	}
	memcpy(answer, id->bytes, id->size);
	return id->size;
}

/* The answer to a command that reads one byte, or -1. */
static int answer_byte(struct chip *chip, uint16_t command)
{
	const struct chip_state *state = &chip->state;
	const struct sim_id *id = find_id(chip, GET_ID);

	switch (command) {
	case GET_POWER_MODE:
		return state->awake * 0x90 | state->idle << 6 | (state->partial ? 0x20 : 0x08) |
		       state->display_on << 2;
	case GET_ADDRESS_MODE:
		return chip_register(chip, SET_ADDRESS_MODE)[0];
	case GET_PIXEL_FORMAT:
		return pixel_format(chip);
	case GET_DISPLAY_MODE:
		return scroll_wanted(chip).is_on << 7 | state->inverted << 5;
	case GET_SIGNAL_MODE:
		return chip->scan.te_enabled << 7;
	case GET_DIAGNOSIS:
		return state->awake * 0xc0;
	case GET_BRIGHTNESS:
		return chip_register(chip, SET_BRIGHTNESS)[0];
	default:
		if (command < GET_ID_1 || command > GET_ID_3)
			return -1;
		return id ? id->bytes[command - GET_ID_1] : 0;
	}
}

static size_t dcs_answer(struct chip *chip, uint16_t command, uint8_t *answer)
{
	const struct sim_id *id = find_id(chip, command);
	int byte = answer_byte(chip, command);

	if (id)
		return answer_id(chip, id, answer);
	if (command == GET_STATUS)
		return answer_status(chip, answer);
	if (command == GET_SCANLINE)
		return answer_scanline(chip, answer);
	if (byte >= 0) {
		answer[0] = byte;
		return 1;
	}
	memcpy(answer, chip_register(chip, command), CHIP_REGISTER_SIZE);
	return chip->state.register_sizes[command % CHIP_REGISTERS];
}

const struct chip_dialect dcs_dialect = {
	.reset = dcs_reset,
	.boot = dcs_boot,
	.needs = dcs_needs,
	.execute = dcs_execute,
	.answer = dcs_answer,
};
