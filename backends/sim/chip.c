/* What controllers of all dialects share: power, waits, registers and reads. */
#include "backends/sim/chip.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "common/clock.h"
#include "common/log.h"

#define MAX_LOGGED_VIOLATIONS 10

void chip_violation(struct chip *chip, const char *format, ...)
{
	struct sim_report *report = &chip->report;
	va_list arguments;

	if (chip->is_excused || chip->was_cut_short || chip->is_booting)
		return;
	va_start(arguments, format);
	vsnprintf(report->last_violation, sizeof(report->last_violation), format, arguments);
	va_end(arguments);
	if (++report->violations <= MAX_LOGGED_VIOLATIONS)
		log_warning("%s: the simulated panel objects: %s", chip->options.name,
			    report->last_violation);
}

bool chip_is_powered(const struct chip *chip)
{
	return chip->has_supply && !faults_hold(&chip->faults, SIM_FAULT_POWER_LOSS, chip->now) &&
	       !faults_hold(&chip->faults, SIM_FAULT_UNPLUGGED, chip->now);
}

bool chip_is_showing(const struct chip *chip)
{
	return chip->state.awake && chip->state.display_on;
}

bool chip_is_lit(const struct chip *chip)
{
	return chip_is_showing(chip) && (chip->backlight || !chip->options.has_backlight);
}

bool chip_drives_row(const struct chip *chip, int y)
{
	struct span lines = chip->state.partial_lines;
	int line = chip_gate_line(chip, y);

	if (!chip->state.partial)
		return true;
	return lines.first <= lines.last ? line >= lines.first && line <= lines.last
					 : line >= lines.first || line <= lines.last;
}

void chip_check_noise(struct chip *chip)
{
	bool has_lit_noise = chip_is_lit(chip) && chip->file->mode == PANEL_COMMAND_MODE &&
			     gram_shows_noise(chip);

	if (has_lit_noise && !chip->has_lit_noise)
		chip_violation(chip, "the glass was lit before all of it had been written");
	chip->has_lit_noise = has_lit_noise;
}

static void check_dark(struct chip *chip, const char *what)
{
	if (chip_is_showing(chip) && chip->options.has_backlight && chip->backlight)
		chip_violation(chip, "%s while the backlight was on", what);
}

void chip_check_wait(struct chip *chip, int64_t since, int64_t wait, const char *what)
{
	if (chip->now - since < wait)
		chip_violation(chip, "command %02X came %.3f ms after %s, which needs %g ms",
			       chip->state.command, (double)(chip->now - since) / NS_PER_MS, what,
			       (double)wait / NS_PER_MS);
}

void chip_check_reset_wait(struct chip *chip)
{
	chip_check_wait(chip, chip->reset_at, chip->model.waits.after_reset, "reset");
}

void chip_check_waits(struct chip *chip, const struct panel_waits *waits, bool wakes, bool sleeps)
{
	chip_check_wait(chip, chip->reset_at,
			MAX(waits->after_reset, wakes ? waits->reset_to_wake : 0), "reset");
	chip_check_wait(chip, chip->state.woke_at,
			MAX(waits->after_wake, sleeps ? waits->wake_to_sleep : 0), "sleep-out");
	chip_check_wait(chip, chip->state.slept_at,
			MAX(waits->after_sleep, wakes ? waits->sleep_to_wake : 0), "sleep-in");
}

void chip_set_awake(struct chip *chip, bool awake)
{
	if (awake != chip->state.awake)
		*(awake ? &chip->state.woke_at : &chip->state.slept_at) = chip->now;
	if (awake) {
		scan_start(&chip->scan, chip->now);
	} else {
		check_dark(chip, "put to sleep");
		scan_stop(&chip->scan, chip->now);
	}
	chip->state.awake = awake;
	chip_check_noise(chip);
}

void chip_set_display(struct chip *chip, bool on)
{
	if (!on)
		check_dark(chip, "the display was turned off");
	if (on && chip->contradicts_file)
		log_warning("%s: the panel file's offset, mirroring, colour order or inversion is "
			    "not that of the usual %dx%d %s module, which is simulated. If the "
			    "file is right for your module, set sim-module to the file.",
			    chip->options.name, chip->glass.width, chip->glass.height,
			    chip->model.name);
	chip->contradicts_file &= !on;
	chip->state.display_on = on;
	chip_check_noise(chip);
}

void chip_set_porches(struct chip *chip, int front, int back)
{
	chip->scan.front_porch = front;
	chip->scan.lines = chip->height + front + back;
}

void chip_reset(struct chip *chip)
{
	const struct wire_formats *formats = chip_formats(chip);

	scan_stop(&chip->scan, chip->now);
	chip->scan.hz = chip->file->refresh.hz;
	chip_set_porches(chip, chip->model.front_porch, chip->model.back_porch);
	chip->scan.te_enabled = chip->model.has_te;
	chip->scan.te_line = 0;
	chip->reset_at = chip->now;
	chip->has_lit_noise = false;
	chip->state = (struct chip_state){
		.columns = { 0, chip->width - 1 },
		.rows = { 0, chip->height - 1 },
		.partial_lines = { 0, chip->height - 1 },
		.depth = formats->count ? pixels_depth(formats->list[0]) : 0,
		.command = NO_COMMAND,
		.woke_at = LONG_AGO,
		.slept_at = LONG_AGO,
		.read_at = LONG_AGO,
	};
	scroll_reset(chip);
	if (chip->dialect->reset)
		chip->dialect->reset(chip);
}

static void replay(struct chip *chip, const struct panel_sequence *sequence)
{
	for (size_t i = 0; i < sequence->count; i++) {
		const struct panel_step *step = &sequence->steps[i];

		if (!step->has_command)
			continue;
		chip_command(chip, step->command);
		for (size_t n = 0; n < step->size; n++)
			if (chip->dialect->take_data)
				chip_command_byte(chip, step->data[n]);
			else
				chip_data(chip, (struct burst){ &step->data[n], 1, chip->now,
								chip->now });
	}
}

void chip_boot(struct chip *chip)
{
	chip->is_booting = true;
	gram_fill(chip, GRAM_WRITTEN);
	replay(chip, &chip->file->sequences[SEQUENCE_INIT]);
	if (chip->dialect->boot)
		chip->dialect->boot(chip);
	replay(chip, &chip->file->sequences[SEQUENCE_ON]);
	chip->backlight = UINT8_MAX;
	chip->reset_at = chip->state.woke_at = chip->state.slept_at = LONG_AGO;
	chip->report.resets = 0;
	chip->is_booting = false;
}

const uint8_t *chip_register(struct chip *chip, uint16_t command)
{
	size_t slot = command % CHIP_REGISTERS, size = chip->state.register_sizes[slot];

	memset(chip->registers[slot] + size, 0, CHIP_REGISTER_SIZE - size);
	return chip->registers[slot];
}

static bool is_listening(struct chip *chip)
{
	if (!chip_is_powered(chip))
		chip_violation(chip, "the bus was used while the supply was off");
	else if (chip->is_held_in_reset)
		chip_violation(chip, "the bus was used while reset was held");
	else
		return true;
	return false;
}

static bool lacks_parameters(const struct chip *chip)
{
	const struct chip_state *state = &chip->state;

	return state->command != NO_COMMAND && !state->was_read &&
	       state->n_parameters < chip->dialect->needs(state->command);
}

static void end_command(struct chip *chip)
{
	struct chip_state *state = &chip->state;

	if (lacks_parameters(chip))
		chip_violation(chip, "command %02X got %zu of its %zu parameter bytes",
			       state->command, state->n_parameters,
			       chip->dialect->needs(state->command));
	else if (chip->dialect->is_wide && state->n_parameters % 2)
		chip_violation(chip, "register %04X got half a value", state->command);
	pixels_end(chip);
	chip->was_cut_short = faults_hold(&chip->faults, SIM_FAULT_BUS_ERROR, chip->now);
}

void chip_command(struct chip *chip, uint16_t command)
{
	struct chip_state *state = &chip->state;

	if (!is_listening(chip))
		return;
	end_command(chip);
	state->command = command;
	state->n_parameters = state->answered_bits = 0;
	state->takes_pixels = state->was_read = false;
	chip->dialect->execute(chip, command, chip_register(chip, command), 0);
}

/* For a controller whose model does not know its rate register. */
static void follow_rate(struct chip *chip, const uint8_t *parameters, size_t size)
{
	const struct panel_refresh *refresh = &chip->file->refresh;

	for (const struct panel_rate *rate = refresh->rates;
	     rate < refresh->rates + refresh->n_rates; rate++)
		if (chip->state.command == refresh->command && rate->size == size &&
		    memcmp(rate->data, parameters, size) == 0)
			chip->scan.hz = rate->hz;
}

static void take_parameter(struct chip *chip, uint8_t byte)
{
	struct chip_state *state = &chip->state;
	size_t slot = state->command % CHIP_REGISTERS;
	/* Each value that follows an index replaces the one before. */
	size_t size =
		chip->dialect->is_wide ? state->n_parameters % 2 + 1 : state->n_parameters + 1;

	state->n_parameters++;
	if (size > CHIP_REGISTER_SIZE)
		return;
	chip->registers[slot][size - 1] = byte;
	state->register_sizes[slot] = size;
	if (chip->model.follow_timing)
		chip->model.follow_timing(chip, state->command, chip->registers[slot], size);
	else
		follow_rate(chip, chip->registers[slot], size);
	chip->dialect->execute(chip, state->command, chip->registers[slot], size);
}

void chip_command_byte(struct chip *chip, uint8_t byte)
{
	if (chip->dialect->take_data && lacks_parameters(chip))
		take_parameter(chip, byte);
	else
		chip_command(chip, byte);
}

void chip_data(struct chip *chip, struct burst burst)
{
	if (!burst.size || !is_listening(chip))
		return;
	if (chip->dialect->take_data) {
		/* A pixel may be cut in two by the end of a burst. */
		if (!chip->state.takes_pixels)
			end_command(chip);
		chip->state.command = NO_COMMAND;
		chip->dialect->take_data(chip, burst);
	} else if (chip->state.takes_pixels) {
		pixels_take(chip, burst);
	} else if (chip->state.command == NO_COMMAND) {
		chip_violation(chip, "data came without a command");
	} else {
		for (size_t i = 0; i < burst.size && chip->state.command != NO_COMMAND; i++) {
			chip->now = MAX(chip->now, burst_time(burst, i + 1));
			take_parameter(chip, burst.bytes[i]);
		}
	}
}

static void prepare_answer(struct chip *chip)
{
	struct chip_state *state = &chip->state;
	size_t size = 0;

	state->was_read = true;
	state->read_at = chip->now;
	memset(state->answer, 0, sizeof(state->answer));
	state->answer_dummy_bits = chip->model.dummy_bits;
	if (chip->dialect->answer)
		size = chip->dialect->answer(chip, state->command, state->answer);
	if (size < 2 || !chip_is_spi(chip))
		state->answer_dummy_bits = 0;
}

uint32_t chip_read(struct chip *chip, int n_bits)
{
	struct chip_state *state = &chip->state;
	uint32_t bits = 0;

	if (faults_hold(&chip->faults, SIM_FAULT_UNPLUGGED, chip->now))
		return (UINT32_C(1) << n_bits) - 1;
	if (!is_listening(chip))
		return 0;
	if (state->answered_bits == 0)
		prepare_answer(chip);
	while (n_bits-- > 0) {
		/* During the dummy bits this wraps, to beyond the answer. */
		size_t at = state->answered_bits++ - state->answer_dummy_bits;

		bits = bits << 1 |
		       (at < 8 * sizeof(state->answer) && (state->answer[at / 8] << at % 8 & 0x80));
	}
	return bits;
}
