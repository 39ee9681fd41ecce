/* Steps through power and command sequences, and tracks the waits between commands. */
#include "backends/controller/sequencer.h"

#include "backends/controller/shared_lines.h"
#include "common/clock.h"

enum power_up_step {
	HOLD_RESET_EARLY,
	SWITCH_SUPPLY,
	SWITCH_ENABLE,
	HOLD_RESET,
	RELEASE_RESET,
	RESET_BY_COMMAND,
	N_POWER_UP_STEPS,
};

static const enum dbi_pin power_down_order[] = { DBI_PIN_RESET, DBI_PIN_ENABLE, DBI_PIN_SUPPLY };

static void pause_for(struct sequencer *sequencer, int64_t duration)
{
	int64_t until = clock_now() + duration;

	sequencer->due = MAX(sequencer->due, until);
}

static void note_reset(struct sequencer *sequencer)
{
	pause_for(sequencer, sequencer->panel->waits.after_reset);
	sequencer->wake_at = clock_now() + sequencer->panel->waits.reset_to_wake;
}

static void note_command(struct sequencer *sequencer, int32_t command)
{
	const struct dialect_ops *dialect = dialect_info(sequencer->panel->dialect);
	const struct panel_waits *waits = &sequencer->panel->waits;

	if (command == dialect->soft_reset) {
		note_reset(sequencer);
	} else if (command == dialect->sleep_out) {
		pause_for(sequencer, waits->after_wake);
		sequencer_assume_awake(sequencer);
	} else if (command == dialect->sleep_in) {
		pause_for(sequencer, waits->after_sleep);
		sequencer->wake_at = clock_now() + waits->sleep_to_wake;
	}
}

void sequencer_assume_awake(struct sequencer *sequencer)
{
	sequencer->sleep_at = clock_now() + sequencer->panel->waits.wake_to_sleep;
}

int sequencer_send(struct sequencer *sequencer, uint16_t command, const uint8_t *data, size_t size)
{
	struct dbi_write write = { command, false, data, size, size > 0, size };
	int result = sequencer->bus->ops->write(sequencer->bus, &write, 1);

	/* A command that failed may have arrived all the same. */
	note_command(sequencer, command);
	return result;
}

int sequencer_send_all(struct sequencer *sequencer, const struct dialect_commands *commands)
{
	int result = 0;

	for (size_t i = 0; i < commands->count && result == 0; i++) {
		const struct dialect_command *command = &commands->list[i];

		result = sequencer_send(sequencer, command->command, command->data, command->size);
	}
	return result;
}

static int set_pin(struct sequencer *sequencer, enum dbi_pin pin, bool active, int64_t wait)
{
	struct dbi_bus *bus = sequencer->bus;
	int result;

	if (!bus->info.has_pin[pin])
		return 0;
	result = sequencer->lines ? shared_lines_set(sequencer->lines, pin, active)
				  : bus->ops->set_pin(bus, pin, active);
	pause_for(sequencer, wait);
	return result;
}

static int power_up(struct sequencer *sequencer, enum power_up_step step)
{
	const struct panel_power *power = &sequencer->panel->power;
	int32_t soft_reset = dialect_info(sequencer->panel->dialect)->soft_reset;
	bool pulses = sequencer->job == JOB_POWER_UP && sequencer->bus->info.has_pin[DBI_PIN_RESET];
	int result = 0;

	switch (step) {
	case HOLD_RESET_EARLY:
		return pulses && power->reset_first ? set_pin(sequencer, DBI_PIN_RESET, true, 0)
						    : 0;
	case SWITCH_SUPPLY:
		return set_pin(sequencer, DBI_PIN_SUPPLY, true, power->supply_wait);
	case SWITCH_ENABLE:
		return set_pin(sequencer, DBI_PIN_ENABLE, true, power->enable_wait);
	case HOLD_RESET:
		return pulses ? set_pin(sequencer, DBI_PIN_RESET, true, power->reset_pulse) : 0;
	case RELEASE_RESET:
		/* Even without our pulse, power-on or another panel's may have just reset it. */
		if (pulses)
			result = set_pin(sequencer, DBI_PIN_RESET, false, 0);
		pause_for(sequencer, power->reset_wait);
		note_reset(sequencer);
		return result;
	default:
		if (pulses || soft_reset == DIALECT_NO_COMMAND)
			return 0;
		result = sequencer_send(sequencer, soft_reset, NULL, 0);
		/* If it was awake, the reset takes the longer time. */
		pause_for(sequencer, sequencer->panel->waits.reset_to_wake);
		return result;
	}
}

static int power_down(struct sequencer *sequencer, enum dbi_pin pin)
{
	int result = set_pin(sequencer, pin, pin == DBI_PIN_RESET, 0);

	sequencer->supply_at = clock_now() + sequencer->panel->power.off_wait;
	return result;
}

static int play(struct sequencer *sequencer, const struct panel_step *step)
{
	int result = 0;

	if (step->has_command)
		result = sequencer_send(sequencer, step->command, step->data, step->size);
	pause_for(sequencer, step->delay_ms * NS_PER_MS);
	return result;
}

static size_t count_steps(const struct sequencer *sequencer)
{
	if (sequencer->job < JOB_POWER_UP)
		return sequencer->panel->sequences[sequencer->job].count;
	return sequencer->job == JOB_POWER_DOWN ? ARRAY_SIZE(power_down_order) : N_POWER_UP_STEPS;
}

static const struct panel_step *next_step(const struct sequencer *sequencer)
{
	return &sequencer->panel->sequences[sequencer->job].steps[sequencer->position];
}

static int64_t next_step_allowed_at(const struct sequencer *sequencer)
{
	const struct dialect_ops *dialect = dialect_info(sequencer->panel->dialect);
	const struct panel_step *step;

	/*
	 * Datasheets allow commands 5 ms after sleep-out, but a cold module has lost a MADCTL sent
	 * after 20 ms (MarlinFirmware/Marlin PR 28555). So what follows init gets the longer wait.
	 */
	if (sequencer->position == count_steps(sequencer))
		return sequencer->job == JOB_INIT ? sequencer->sleep_at : 0;
	/* The controller must have finished going to sleep before its supply is cut. */
	if (sequencer->job >= JOB_POWER_UP)
		return sequencer->job == JOB_POWER_DOWN ? sequencer->wake_at : sequencer->supply_at;
	step = next_step(sequencer);
	if (step->has_command && step->command == dialect->sleep_out)
		return sequencer->wake_at;
	return step->has_command && step->command == dialect->sleep_in ? sequencer->sleep_at : 0;
}

static int take_step(struct sequencer *sequencer)
{
	if (sequencer->job < JOB_POWER_UP)
		return play(sequencer, next_step(sequencer));
	if (sequencer->job == JOB_POWER_DOWN)
		return power_down(sequencer, power_down_order[sequencer->position]);
	return power_up(sequencer, (enum power_up_step)sequencer->position);
}

void sequencer_begin(struct sequencer *sequencer, enum sequencer_job job)
{
	sequencer->job = job;
	sequencer->position = 0;
}

int sequencer_run(struct sequencer *sequencer)
{
	for (;; sequencer->position++) {
		int result;

		sequencer->due = MAX(sequencer->due, next_step_allowed_at(sequencer));
		if (clock_now() < sequencer->due)
			return SEQUENCER_WAITS;
		if (sequencer->position == count_steps(sequencer))
			return 0;
		result = take_step(sequencer);
		if (result < 0)
			return result;
	}
}
